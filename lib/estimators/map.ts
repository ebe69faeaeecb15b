import type { CriterionEstimate } from '../../types/estimators.js';
import { SLACK } from '../core/statistics/decision.js';
import { eachInSteps, type Work } from '../core/support/work.js';
import type { Estimator } from './estimator.js';
import { correlationSpectrumOf } from './spectra.js';

/**
 * The mean square of the partial correlations with 0, 1, … components removed, for as long as every column has variance
 * left. `vectors` holds an eigenvector of the correlation matrix for each eigenvalue, end to end.
 */
function* meanSquaredPartials(eigenvalues: Float64Array, vectors: Float64Array, columns: number): Work<number[]> {
  const count = eigenvalues.length;
  const loadings = new Float64Array(columns * count);
  const inverseVariances = new Float64Array(columns * count);
  let usable = count;
  // What k components leave is summed from the last component up, so that nothing cancels and no p×p matrix is held.
  yield* eachInSteps(columns, count, (j) => {
    for (let k = count - 1, variance = 0; k >= 0; k--) {
      loadings[j * count + k] = Math.sqrt(eigenvalues[k]) * vectors[k * columns + j];
      variance += loadings[j * count + k] ** 2;
      inverseVariances[j * count + k] = 1 / variance;
      if (variance <= SLACK ** 2) usable = Math.min(usable, k);
    }
  });
  const sums = new Float64Array(count);
  yield* eachInSteps(columns, columns * count, (j) => {
    for (let own = j * count, other = 0; other < own; other += count) {
      for (let k = count - 1, covariance = 0; k >= 0; k--) {
        covariance += loadings[own + k] * loadings[other + k];
        sums[k] += covariance * covariance * inverseVariances[own + k] * inverseVariances[other + k];
      }
    }
  });
  const pairs = Math.max(1, (columns * (columns - 1)) / 2);
  return Array.from(sums.subarray(0, usable), (sum) => sum / pairs);
}

/**
 * Velicer, "Determining the number of components from the matrix of partial correlations" (Psychometrika 41, 1976).
 * The criterion is that of vss in R's psych, which starts at one component and so never answers 0.
 */
export const map: Estimator<CriterionEstimate> = {
  options: [],
  plan: () => async (data) => {
    const matrix = await data.matrix();
    const eigenvalues = await correlationSpectrumOf(data);
    const { right } = await data.decompose(matrix, { center: true, scale: true, vectors: true });
    const averages = await data.run(meanSquaredPartials(eigenvalues, right, matrix.columns));
    const criterion = averages.map((average) => average - averages[0]);
    const least = criterion.reduce((a, b) => Math.min(a, b));
    // A tie goes to the lower rank, whatever the rounding.
    return { rank: criterion.findIndex((value) => value <= least + SLACK ** 2), criterion };
  },
};
