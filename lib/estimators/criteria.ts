import type { CriterionEstimate } from '../../types/estimators.js';
import type { Settings } from '../../types/index.js';
import { invalidInput } from '../core/errors.js';
import type { Estimator } from './estimator.js';
import { type DataSpectrum, spectrumOf } from './spectra.js';
import { option, text } from '../core/support/message.js';

/** Both criteria take the logarithm of every eigenvalue, so a single zero would decide the answer. */
function refuseZeros(name: string, eigenvalues: Float64Array, { center, scale }: Settings): void {
  const rank = eigenvalues.indexOf(0);
  if (rank < 0) return;
  const ifCentred = center ? '' : text` If the data are already centred, set ${option('center')}.`;
  const ifUneven = scale ? '' : text` If their units differ widely, set ${option('scale')}.`;
  throw invalidInput(
    text`${name} needs noise in every direction, but only ${rank} of ${eigenvalues.length} singular values are above
      rounding error. Leave out constant or repeated rows and columns.${ifCentred}${ifUneven}`,
  );
}

/**
 * In simulated noise, BCF's minimum falls among the last eigenvalues when the sides differ by up to about 5, and GIC's
 * when they differ by up to about 7%. These limits leave a margin on each.
 */
function isNearlySquare({ n, p }: DataSpectrum): boolean {
  const [short, long] = [Math.min(n, p), Math.max(n, p)];
  return long - short < Math.max(10, long / 10) && long < 1.5 * short;
}

/** The smallest eigenvalues of square noise tend to zero, and their logarithms then outweigh any signal. */
function refuseCollapse(name: string, estimate: CriterionEstimate, spectrum: DataSpectrum): CriterionEstimate {
  const { rank, criterion } = estimate;
  if (rank <= criterion.length / 2 || !isNearlySquare(spectrum)) return estimate;
  throw invalidInput(
    `${name} has no sound answer for this nearly square matrix: the smallest singular values of its noise are close ` +
      `to zero, and pull the criterion's minimum to rank ${rank} of ${criterion.length}. Use another estimator.`,
  );
}

/** For each k, the sum of the values from k on. */
function tailSums(values: Float64Array): Float64Array {
  const sums = values.slice();
  for (let k = sums.length - 2; k >= 0; k--) sums[k] += sums[k + 1];
  return sums;
}

function minimise(values: Float64Array): CriterionEstimate {
  const criterion = Array.from(values, (value) => value - values[0]);
  return { rank: criterion.reduce((best, value, k) => (value < criterion[best] ? k : best), 0), criterion };
}

/**
 * The AIC, and where p ≥ n the quasi-AIC, of Bai, Choi and Fujikoshi, "Consistency of AIC and BIC in estimating the
 * number of significant components in high-dimensional principal component analysis" (doi:10.1214/17-AOS1577).
 */
export const bcf: Estimator<CriterionEstimate> = {
  options: [],
  plan: () => async (data) => {
    const { rows } = await data.matrix();
    const spectrum = await spectrumOf(data);
    const { n, p, squares } = spectrum;
    // The paper's formulas allow for the one row that centring uses up.
    const observations = Math.min(rows, n + 1);
    const [size, samples] = p < observations ? [p, observations] : [Math.max(1, observations - 1), p];
    const eigenvalues = squares.subarray(0, size);
    refuseZeros('BCF', eigenvalues, data.settings);
    const logSums = tailSums(eigenvalues.map(Math.log));
    const estimate = minimise(
      tailSums(eigenvalues).map((sum, k) => {
        const rest = size - k;
        return rest * Math.log(sum / rest) - logSums[k] - ((rest - 1) * (rest + 2)) / samples;
      }),
    );
    return refuseCollapse('BCF', estimate, spectrum);
  },
};

/**
 * Hu, Zhang, Guo and Zhu, "Limiting laws and consistent estimation criteria for fixed and diverging number of spiked
 * eigenvalues" (arXiv:2012.08371). The penalty lies just above the least that is consistent.
 */
export const gic: Estimator<CriterionEstimate> = {
  options: [],
  plan: () => async (data) => {
    const spectrum = await spectrumOf(data);
    const { n, p, squares } = spectrum;
    refuseZeros('GIC', squares, data.settings);
    const ratio = p / n;
    const leastPenalty = 0.5 + 1 / Math.sqrt(ratio) - Math.log1p(Math.sqrt(ratio)) / ratio;
    const penalty = Math.min(1.1 * leastPenalty, 1);
    const logSums = tailSums(squares.map(Math.log));
    const estimate = minimise(
      tailSums(squares).map((sum, k) => {
        const misfit = logSums[0] - logSums[k] + (p - k) * Math.log(sum / (p - k));
        return (n / 2) * misfit + penalty * k * (p - k / 2 + 0.5);
      }),
    );
    return refuseCollapse('GIC', estimate, spectrum);
  },
};
