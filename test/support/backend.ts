// For tests that call the TypeScript backend directly.
import { Matrix } from 'ml-matrix';
import { expect } from 'vitest';
import { AS_GIVEN, finish, USUAL_SPECTRUM, USUAL_TRIALS } from '../../bench/support/tasks.js';
import { pureBackend } from '../../lib/backends/pure/backend.js';
import { toSource } from '../../lib/core/input/source.js';
import type { Dataset, Prepared, Source, Storage, TrialsRequest, View } from '../../types/backend.js';
import { random, table, toSparse, transpose } from './matrices.js';
import { prepared as plainPrepared, signs, svd } from './reference.js';

export { AS_GIVEN as PLAIN, finish as run, USUAL_SPECTRUM as SPECTRUM };
export const TRIALS = { ...USUAL_TRIALS, seed: 7, round: 2 };

export const range = (length: number) => Uint32Array.from({ length }, (_, k) => k);
export const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);
export const flat = (vectors: number[][]) => Float64Array.from(vectors.flat());

export function expectClose(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance = 1e-11) {
  const wanted = Array.from(expected);
  expect(actual.length).toBe(wanted.length);
  const scale = wanted.reduce((most, value) => Math.max(most, Math.abs(value)), 1e-300);
  expect(wanted.reduce((most, value, k) => Math.max(most, Math.abs(actual[k] - value)), 0) / scale).toBeLessThan(
    tolerance,
  );
}

/** Small counts, which every storage holds exactly. */
export function counts(rows: number, columns: number, missingShare = 0) {
  const { uniform } = random(rows + columns);
  return table(rows, columns, () => (uniform() < missingShare ? NaN : uniform() < 0.4 ? 0 : Math.ceil(9 * uniform())));
}

export function sourceOf(X: number[][], storage: Storage, columnMajor = false): Source {
  if (storage === 'sparse') return toSource(toSparse(X));
  const lines = (columnMajor ? transpose(X) : X).flat();
  const source = { kind: 'dense' as const, rows: X.length, columns: X[0].length, columnMajor };
  if (storage === 'float64') return { ...source, read: (visit) => visit(Float64Array.from(lines), 0) };
  const missingValue = { float32: undefined, int8: -1, uint8: 255 }[storage];
  const codes = lines.map((value) => (Number.isNaN(value) ? (missingValue ?? NaN) : value));
  const cells = new { float32: Float32Array, int8: Int8Array, uint8: Uint8Array }[storage](codes);
  const read = () => expect.unreachable('Compact cells are never read as float64.');
  return { ...source, read, compact: { storage, missingValue, read: (visit) => visit(cells, 0) } };
}

export const open = (X: number[][], storage: Storage, columnMajor = false) =>
  pureBackend.open(sourceOf(X, storage, columnMajor), 1, false);

/** A prepared dataset, and its cells in working units by plain loops. */
export function prepare(input: number[][], storage: Storage, request = {}) {
  const dataset = open(input, storage);
  const full = { ...AS_GIVEN, ...request };
  const outcome = finish(dataset.prepare(full)) as Prepared;
  const center = full.centerColumns ? (full.centerRows ? 'both' : true) : full.centerRows && 'rows';
  const X = plainPrepared(input, { ...full, center }).X.map((row) => row.map((x) => x / 2 ** outcome.exponent));
  return { dataset, outcome, X };
}

export const readAll = (dataset: Dataset, X: number[][], request = {}) =>
  finish(dataset.read({ rows: range(X.length), columns: range(X[0].length), markMissing: false, ...request }));

export function viewOf(X: number[][], terms: number) {
  const { uniform, normal } = random(terms);
  const [r, c] = [X, X[0]].map((side) => side.map(() => 0.5 + uniform()));
  const [left, right] = [r, c].map((side) => table(terms, side.length, () => 0.1 * normal()));
  const view: View = { rowFactors: flat([r]), columnFactors: flat([c]), left: flat(left), right: flat(right) };
  return {
    view,
    M: table(r.length, c.length, (i, j) => r[i] * X[i][j] * c[j] - sum(left.map((u, l) => u[i] * right[l][j]))),
  };
}

export const basis = (length: number, count: number) =>
  svd(table(length, count, random(length).normal), true)
    .leftSingularVectors.transpose()
    .to2DArray();

export function projected(M: number[][], rowBasis: number[][], columnBasis: number[][]) {
  const [Qr, Qc] = [new Matrix(rowBasis), new Matrix(columnBasis)];
  const A = Matrix.sub(M, Qr.transpose().mmul(Qr.mmul(M)));
  return A.sub(A.mmul(Qc.transpose()).mmul(Qc)).to2DArray();
}

export function flipped(M: number[][], trial: number, key = (i: number, j: number) => [i, j]) {
  const sign = signs(TRIALS.seed, trial, TRIALS.round);
  return M.map((row, i) => row.map((x, j) => x * sign(key(i, j)[0], key(i, j)[1])));
}

export function reportOf(dataset: Dataset, request: Partial<TrialsRequest>) {
  const task = dataset.trials({ ...TRIALS, trials: range(1), ...request });
  finish(task);
  return task.report();
}
