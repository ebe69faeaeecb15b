import type { CutoffEstimate } from '../../types/estimators.js';
import { addScaled, dot, newRows, rowOf, type Rows } from '../core/numerics/rows.js';
import { inSteps, type Work } from '../core/support/work.js';
import { booleanOption } from '../core/options/check.js';
import { SLACK } from '../core/statistics/decision.js';
import { type Estimator, marginOption } from './estimator.js';
import { bisect } from './search.js';
import { countAbove, spectrumOf } from './spectra.js';

/** Where the singular values of noise end, given each column's sum of squares and the ratio of columns to rows. */
function noiseEdge(sums: Float64Array, ratio: number): number {
  const largest = sums.reduce((most, sum) => Math.max(most, sum));
  if (largest === 0) return 0;
  const weight = ratio / sums.length;
  const shares = sums.map((sum) => sum / largest);
  // The squared edge is the least value of 1/u + weight · Σ share/(1 − u·share), which is convex on (0, 1).
  const total = (u: number, squared: boolean): number => {
    let sum = 0;
    for (let j = 0; j < shares.length; j++) {
      const term = shares[j] / (1 - u * shares[j]);
      sum += squared ? term * term : term;
    }
    return weight * sum;
  };
  const least = bisect((u) => total(u, true) - 1 / (u * u), 0, 1);
  return Math.sqrt(largest * (1 / least + total(least, false)));
}

/** Applies `update` to each row, and then sums the squares in each column. */
function* columnSquaresAfter(residual: Rows, update: (row: Float64Array, i: number) => void): Work<Float64Array> {
  const sums = new Float64Array(residual.length);
  yield* inSteps(residual.count, 3 * residual.length, (from, to) => {
    for (let i = from; i < to; i++) {
      const row = rowOf(residual, i);
      update(row, i);
      for (let j = 0; j < row.length; j++) sums[j] += row[j] * row[j];
    }
  });
  return sums;
}

/** Dobriban and Owen, "Deterministic parallel analysis" (arXiv:1711.04155): DPA, and its deflated form. */
export const dpa: Estimator<CutoffEstimate> = {
  options: ['deflate', 'epsilon'],
  plan(options) {
    const deflate = booleanOption(options, 'deflate');
    const epsilon = marginOption(options, 'epsilon') ?? 0;
    return async (data) => {
      const matrix = await data.matrix();
      const { rows, columns } = matrix;
      const { n, p, values, unit } = await spectrumOf(data);
      const residual = newRows(rows, columns);
      const cutoffAfter = async (update: (row: Float64Array, i: number) => void): Promise<number> =>
        (1 + epsilon) * unit * noiseEdge(await data.run(columnSquaresAfter(residual, update)), p / n);

      let cutoff = await cutoffAfter((row, i) => {
        for (let j = 0; j < columns; j++) row[j] = matrix.data[i * columns + j] / unit;
      });
      if (!deflate) return { rank: countAbove(values, cutoff), cutoff };

      let rank = 0;
      let vectors: Float64Array = new Float64Array(0);
      for (; rank < values.length && values[rank] > cutoff + SLACK * unit; rank++) {
        if (vectors.length === rank * columns) {
          vectors = (await data.decompose(matrix, { count: 3 * rank + 4, vectors: true })).right;
        }
        const vector = vectors.subarray(rank * columns, (rank + 1) * columns);
        cutoff = await cutoffAfter((row) => addScaled(row, -dot(row, vector), vector));
      }
      return { rank, cutoff };
    };
  },
};
