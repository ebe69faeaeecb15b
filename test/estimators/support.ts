import { expect } from 'vitest';
import * as estimators from '../../lib/estimators/index.js';
import { backendInfo, type MatrixInput } from '../../lib/index.js';

export const BACKENDS = backendInfo().backend === 'native' ? (['pure', 'native'] as const) : (['pure'] as const);

type Run = (data: MatrixInput, options?: estimators.EstimatorOptions) => Promise<estimators.Estimate>;

/** Every estimator whose rank does not depend on the data's units, with few draws. */
export const ESTIMATORS: Record<string, Run> = {
  bcf: estimators.bcf,
  gic: estimators.gic,
  act: estimators.act,
  bema0: estimators.bema0,
  bema: (data, options) => estimators.bema(data, { fitDraws: 2, draws: 30, seed: 1, ...options }),
  biwhitening: estimators.biwhitening,
  gavishDonoho: estimators.gavishDonoho,
  horn: (data, options) => estimators.horn(data, { seed: 1, ...options }),
  map: estimators.map,
  kaiser: estimators.kaiser,
  dpa: estimators.dpa,
  ddpa: (data, options) => estimators.dpa(data, { deflate: true, ...options }),
};

export const mapCells = (rows: number[][], change: (value: number, i: number, j: number) => number): number[][] =>
  rows.map((row, i) => row.map((value, j) => change(value, i, j)));

export const expectRefusal = (call: Promise<unknown>, code: string, message: RegExp): Promise<void> =>
  expect(call).rejects.toMatchObject({ name: 'FlipPAError', code, message: expect.stringMatching(message) });

/** Compares every number in `actual` with the one in the same place of `expected`. */
export function expectClose(actual: unknown, expected: unknown, tolerance: number): void {
  if (typeof actual === 'number') {
    expect(Math.abs(actual - Number(expected))).toBeLessThanOrEqual(tolerance * Math.max(1, Math.abs(actual)));
    return;
  }
  if (Array.isArray(actual)) expect(expected).toHaveLength(actual.length);
  for (const [key, value] of Object.entries(actual as object)) {
    expectClose(value, (expected as Record<string, unknown>)[key], tolerance);
  }
}
