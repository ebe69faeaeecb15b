import type { CutoffEstimate } from '../../types/estimators.js';
import { invalidOption } from '../core/errors.js';
import { numberOption } from '../core/options/check.js';
import type { Unchecked } from '../core/support/unchecked.js';
import { quantile } from '../core/statistics/quantile.js';
import { type Estimator, marginOption } from './estimator.js';
import { marchenkoPasturQuantile } from './marchenko-pastur.js';
import { countAbove, type DataSpectrum, spectrumOf } from './spectra.js';
import { option, text } from '../core/support/message.js';

export const maxVarianceOption = (options: Unchecked): number | undefined =>
  numberOption(options, 'maxVariance', 'a finite number above 0', (x) => x > 0 && x < Infinity);

/** Chatterjee, "Matrix estimation by universal singular value thresholding" (arXiv:1212.1247). */
export const usvt: Estimator<CutoffEstimate> = {
  options: ['maxVariance', 'eta'],
  plan(options) {
    const maxVariance = maxVarianceOption(options);
    if (maxVariance === undefined) {
      throw invalidOption(text`USVT needs ${option('maxVariance')}: the largest variance of any cell's noise.`);
    }
    // The default of the R packages filling and graphon.
    const eta = marginOption(options, 'eta') ?? 0.01;
    return async (data) => {
      const { n, p, values } = await spectrumOf(data);
      const cutoff = (2 + eta) * Math.sqrt(maxVariance) * Math.sqrt(Math.max(n, p));
      return { rank: countAbove(values, cutoff), cutoff };
    };
  },
};

/**
 * Gavish and Donoho, "The optimal hard threshold for singular values is 4/√3" (arXiv:1305.5870), with the noise level
 * taken from the median singular value.
 */
export function gavishDonohoCutoff({ n, p, values }: DataSpectrum): number {
  const ratio = Math.min(n, p) / Math.max(n, p);
  const square = 2 * (ratio + 1) + (8 * ratio) / (ratio + 1 + Math.sqrt(ratio * ratio + 14 * ratio + 1));
  return Math.sqrt(square / marchenkoPasturQuantile(0.5, ratio)) * quantile(values.toReversed(), 0.5);
}

export const gavishDonoho: Estimator<CutoffEstimate> = {
  options: [],
  plan: () => async (data) => {
    const spectrum = await spectrumOf(data);
    const cutoff = gavishDonohoCutoff(spectrum);
    return { rank: countAbove(spectrum.values, cutoff), cutoff };
  },
};
