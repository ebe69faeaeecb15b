import type { Balance } from '../../../types/backend.js';
import type { Work } from '../../core/support/work.js';
import { lineSquares } from './measures.js';
import type { Panels } from './panels.js';
import { SparseSquares } from './sparse-squares.js';

/** Sinkhorn's iteration has converged when no factor moves by this share of itself. */
const BALANCED = 1e-10;

/**
 * Half a step for the rows, and the sums for the next half. Each row's sum of squares under `columnFactors` goes to
 * `rowFactorFor`, and `columnSums` gets each column's sum of squares under the factors that came back.
 */
type Sweep = (
  columnFactors: Float64Array,
  rowFactorFor: (row: number, sum: number) => number,
  columnSums: Float64Array,
) => Work<void>;

const sweepOverCells =
  (panels: Panels): Sweep =>
  (columnFactors, rowFactorFor, columnSums) => {
    columnSums.fill(0);
    return panels.forEachRow((i, values, indices) => {
      let sum = 0;
      for (let k = 0; k < values.length; k++) sum += values[k] * values[k] * columnFactors[indices ? indices[k] : k];
      const factor = rowFactorFor(i, sum);
      for (let k = 0; k < values.length; k++) columnSums[indices ? indices[k] : k] += factor * values[k] * values[k];
    });
  };

const countLive = (sums: Float64Array): number => sums.reduce((count, sum) => count + +(sum > 0), 0);

/** Sinkhorn, "A relationship between arbitrary positive matrices and doubly stochastic matrices" (1964). */
export function* balance(panels: Panels, steps: number): Work<Balance> {
  const squares = yield* lineSquares(panels);
  const sparse = yield* SparseSquares.of(panels, squares);
  const sweep: Sweep = sparse ? sparse.sweep.bind(sparse) : sweepOverCells(panels);
  const [liveRows, liveColumns] = [squares.rowSquares, squares.columnSquares].map(countLive);
  const columnSums = squares.columnSquares.slice();
  const rowFactors = new Float64Array(panels.rows).fill(1);
  const columnFactors = new Float64Array(panels.columns).fill(1);
  let moved = true;
  const update = (factors: Float64Array, index: number, count: number, sum: number): number => {
    const factor = sum > 0 ? count / sum : 1;
    moved ||= Math.abs(factor - factors[index]) > BALANCED * factor;
    return (factors[index] = factor);
  };
  for (let step = 0; step < steps && moved; step++) {
    moved = false;
    columnSums.forEach((sum, j) => update(columnFactors, j, liveRows, sum));
    yield* sweep(columnFactors, (i, sum) => update(rowFactors, i, liveColumns, sum), columnSums);
    yield;
  }
  return { rowFactors, columnFactors };
}
