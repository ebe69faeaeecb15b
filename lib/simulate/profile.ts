import type { DenseMatrix } from '../../types/index.js';
import type { VarianceProfile } from '../../types/simulate.js';
import { describe, invalidOption, messageOf } from '../core/errors.js';
import { toDense, toSource } from '../core/input/source.js';
import { option, partsOf, type Text, text } from '../core/support/message.js';

/**
 * The paper's uneven noise. In the first 80% of the columns, V is 1 − `delta` in the top half of the rows and
 * 1 + `delta` in the bottom half. Elsewhere it is 1.
 *
 * @example planted({ strengths: [1.5], variance: blockProfile(0.9) });
 */
export function blockProfile(delta: number): VarianceProfile {
  if (typeof delta !== 'number' || !(delta >= 0 && delta <= 1)) {
    throw invalidOption(text`The block profile's ${option('delta')} must be from 0 to 1; got ${describe(delta)}.`);
  }
  return (row, column, rows, columns) => {
    if (5 * column >= 4 * columns) return 1;
    return 2 * row < rows ? 1 - delta : 1 + delta;
  };
}

function readVariances(given: unknown, { rows, columns }: DenseMatrix): Float64Array {
  let found: Text;
  try {
    const source = toSource(given);
    if (source.rows === rows && source.columns === columns) return toDense(source).data;
    found = text`It is ${source.rows}×${source.columns}: set ${option('rows')} and ${option('columns')} to match.`;
  } catch (error) {
    found = error instanceof Error ? partsOf(error) : messageOf(error);
  }
  throw invalidOption(
    text`${option('variance')} must be a number, a function or a ${rows}×${columns} matrix. ${found}`,
  );
}

/** The `variance` option as a function. Its values are checked as they are used. */
export function resolveProfile(given: unknown, matrix: DenseMatrix): VarianceProfile {
  if (given === undefined) return () => 1;
  if (typeof given === 'number') return () => given;
  if (typeof given === 'function') return given as VarianceProfile;
  const variances = readVariances(given, matrix);
  return (row, column) => variances[row * matrix.columns + column];
}
