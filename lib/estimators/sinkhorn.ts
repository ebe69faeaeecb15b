import { addScaled, dot, rowOf, type Rows } from '../core/numerics/rows.js';
import { inSteps, type Work } from '../core/support/work.js';

/** As in the signflip paper; the tolerance is that of KlugerLab/bipca. */
const MAX_ITERATIONS = 1000;
const TOLERANCE = 1e-6;

/** Zeros can make the sums converge only like 1/iterations; this much error hardly moves the spectrum. */
const TOLERANCE_AT_LAST = 1e-2;

export type Scaling = { rowFactors: Float64Array; columnFactors: Float64Array } | { worstRow: number };

/**
 * Factors that give every row and column of a non-negative matrix a mean of 1, or the row that falls most short.
 * Sinkhorn and Knopp's iteration (Pacific Journal of Mathematics 21, 1967).
 */
export function* sinkhorn(matrix: Rows): Work<Scaling> {
  const { count: rows, length: columns } = matrix;
  const rowFactors = new Float64Array(rows);
  let columnFactors = new Float64Array(columns).fill(1);
  let worstRow = 0;
  for (let iteration = 1; ; iteration++) {
    const columnSums = new Float64Array(columns);
    const worst = { row: 0, lowestMean: Infinity, error: 0 };
    // One pass does both halves of the iteration, while each row is in the cache.
    yield* inSteps(rows, 2 * columns, (from, to) => {
      for (let i = from; i < to; i++) {
        const row = rowOf(matrix, i);
        const factor = columns / dot(row, columnFactors);
        const mean = rowFactors[i] / factor;
        worst.error = Math.max(worst.error, Math.abs(mean - 1));
        if (mean < worst.lowestMean) [worst.row, worst.lowestMean] = [i, mean];
        rowFactors[i] = factor;
        addScaled(columnSums, factor, row);
      }
    });
    columnFactors = columnSums.map((sum) => rows / sum);
    if (!columnFactors.every((factor) => factor > 0 && factor < Infinity)) return { worstRow };
    worstRow = worst.row;
    const last = iteration === MAX_ITERATIONS;
    if (worst.error <= (last ? TOLERANCE_AT_LAST : TOLERANCE)) return { rowFactors, columnFactors };
    if (last) return { worstRow };
    yield;
  }
}
