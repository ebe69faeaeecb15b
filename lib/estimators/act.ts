import type { ActEstimate } from '../../types/estimators.js';
import { inSteps } from '../core/support/work.js';
import { integerOption } from '../core/options/check.js';
import type { Estimator } from './estimator.js';
import { correlationSpectrumOf } from './spectra.js';

/** As in the signflip paper. */
export const DEFAULT_RMAX = 100;

/** Eigenvalue `k`, from 0, less the bias that the smaller ones cause. Those that are not listed, up to p, are 0. */
function corrected(eigenvalues: Float64Array, k: number, n: number, p: number): number {
  const value = eigenvalues[k];
  const next = eigenvalues[k + 1] ?? 0;
  if (next === value) return 0;
  let sum = 4 / (next - value) - (p - eigenvalues.length) / value;
  for (let i = k + 1; i < eigenvalues.length; i++) sum += 1 / (eigenvalues[i] - value);
  const smaller = p - k - 1;
  const ratio = smaller / (n - 1);
  return 1 / ((1 - ratio) / value - (ratio * sum) / smaller);
}

/** Fan, Guo and Zheng, "Estimating number of factors by adjusted eigenvalues thresholding" (arXiv:1909.10710). */
export const act: Estimator<ActEstimate> = {
  options: ['rmax'],
  plan(options) {
    const rmax = integerOption(options, 'rmax', 1) ?? DEFAULT_RMAX;
    return async (data) => {
      const { rows: n, columns: p } = await data.matrix();
      const eigenvalues = await correlationSpectrumOf(data);
      const correctedEigenvalues: number[] = [];
      await data.run(
        inSteps(Math.min(rmax, p - 1, n - 1), eigenvalues.length, (from, to) => {
          for (let k = from; k < to; k++) correctedEigenvalues.push(corrected(eigenvalues, k, n, p));
        }),
      );
      const cutoff = 1 + Math.sqrt(p / (n - 1));
      return { rank: correctedEigenvalues.findLastIndex((value) => value > cutoff) + 1, correctedEigenvalues, cutoff };
    };
  },
};
