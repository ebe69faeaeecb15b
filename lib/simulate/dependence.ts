import type { DenseMatrix } from '../../types/index.js';
import type { Dependence } from '../../types/simulate.js';
import { invalidOption } from '../core/errors.js';
import { integerOption, knownOptions, numberOption } from '../core/options/check.js';
import { option, text } from '../core/support/message.js';

type ResolvedDependence = Record<keyof Dependence, number>;

export function resolveDependence(given: unknown): ResolvedDependence | undefined {
  if (given === undefined) return undefined;
  const entries = Object.entries(knownOptions(given, ['rows', 'columns', 'correlation'], 'dependence'));
  const options = Object.fromEntries(entries.map(([name, value]) => [`dependence.${name}`, value]));
  const correlation = numberOption(options, 'dependence.correlation', 'from 0 to 1', (x) => x >= 0 && x <= 1);
  if (correlation === undefined) {
    throw invalidOption(text`${option('dependence')} needs ${option('dependence.correlation')}, from 0 to 1.`);
  }
  return {
    rows: integerOption(options, 'dependence.rows', 1) ?? 1,
    columns: integerOption(options, 'dependence.columns', 1) ?? 1,
    correlation,
  };
}

/**
 * Multiplies `count` cells, `step` apart, by the square root of (1 − γ)·I + γ·11ᵀ. That stretches their mean by
 * √(1 + (count − 1)γ) and their deviations from it by √(1 − γ).
 */
function mix(data: Float64Array, start: number, step: number, count: number, correlation: number): void {
  const end = start + count * step;
  let sum = 0;
  for (let k = start; k < end; k += step) sum += data[k];
  const own = Math.sqrt(1 - correlation);
  const shared = ((Math.sqrt(1 + (count - 1) * correlation) - own) * sum) / count;
  for (let k = start; k < end; k += step) data[k] = own * data[k] + shared;
}

/** Replaces N by Σ₁^½ N Σ₂^½. */
export function correlateBlocks({ data, rows, columns }: DenseMatrix, blocks: ResolvedDependence): void {
  for (let top = 0; top < rows; top += blocks.rows) {
    const height = Math.min(blocks.rows, rows - top);
    for (let j = 0; j < columns; j++) mix(data, top * columns + j, columns, height, blocks.correlation);
  }
  for (let i = 0; i < rows; i++) {
    for (let left = 0; left < columns; left += blocks.columns) {
      mix(data, i * columns + left, 1, Math.min(blocks.columns, columns - left), blocks.correlation);
    }
  }
}
