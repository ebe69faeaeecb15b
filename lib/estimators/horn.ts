import type { HornEstimate, KaiserEstimate } from '../../types/estimators.js';
import { newRows, rowOf, type Rows } from '../core/numerics/rows.js';
import { numberOption, seedOption } from '../core/options/check.js';
import type { Work } from '../core/support/work.js';
import { Random } from '../simulate/random.js';
import { SLACK } from '../core/statistics/decision.js';
import { quantile } from '../core/statistics/quantile.js';
import { drawsOption, type Estimator } from './estimator.js';
import { correlationEigenvalues, correlationSpectrumOf, countAbove, fillGaussian } from './spectra.js';

function* quantilesOf(samples: Rows, share: number): Work<number[]> {
  const quantiles: number[] = [];
  for (let k = 0; k < samples.count; k++) {
    quantiles.push(quantile(rowOf(samples, k).sort(), share));
    yield;
  }
  return quantiles;
}

/**
 * Horn, "A rationale and test for the number of factors in factor analysis" (Psychometrika 30, 1965): correlation
 * eigenvalues against those of Gaussian noise, place by place. The defaults are those of fa.parallel in R's psych.
 */
export const horn: Estimator<HornEstimate> = {
  options: ['draws', 'quantile', 'seed'],
  plan(options) {
    const draws = drawsOption(options, 'draws') ?? 20;
    const share = numberOption(options, 'quantile', 'from 0 to 1, such as 0.95', (q) => q >= 0 && q <= 1) ?? 0.95;
    const seed = seedOption(options);
    return async (data) => {
      const { rows, columns } = await data.matrix();
      const eigenvalues = Array.from(await correlationSpectrumOf(data));
      const noise = { data: new Float64Array(rows * columns), rows, columns };
      const deviations = new Float64Array(columns).fill(1);
      const samples = newRows(eigenvalues.length, draws);
      for (let draw = 0; draw < draws; draw++) {
        await data.run(fillGaussian(noise, deviations, new Random(seed, 'horn', draw)));
        (await correlationEigenvalues(data, noise)).forEach((value, k) => (samples.data[k * draws + draw] = value));
      }
      const cutoffs = await data.run(quantilesOf(samples, share));
      const failed = eigenvalues.findIndex((value, k) => value <= cutoffs[k] + SLACK * eigenvalues[0]);
      return { rank: failed < 0 ? eigenvalues.length : failed, eigenvalues, cutoffs, seed };
    };
  },
};

/** The rule that Horn's analysis corrects (Kaiser 1960): keep the components that hold more variance than one column. */
export const kaiser: Estimator<KaiserEstimate> = {
  options: [],
  plan: () => async (data) => {
    const eigenvalues = await correlationSpectrumOf(data);
    return { rank: countAbove(eigenvalues, 1), eigenvalues: Array.from(eigenvalues) };
  },
};
