import type { BemaEstimate, CutoffEstimate } from '../../types/estimators.js';
import { addScaled, dot } from '../core/numerics/rows.js';
import { inSteps } from '../core/support/work.js';
import { invalidInput } from '../core/errors.js';
import { numberOption, seedOption } from '../core/options/check.js';
import type { Unchecked } from '../core/support/unchecked.js';
import { Random } from '../simulate/random.js';
import { quantile, snapToInteger } from '../core/statistics/quantile.js';
import type { Data } from './data.js';
import { drawsOption, type Estimator } from './estimator.js';
import { marchenkoPasturQuantile } from './marchenko-pastur.js';
import { findMinimum } from './search.js';
import { countAbove, type DataSpectrum, fillGaussian, spectrumOf } from './spectra.js';

/** The cutoff is this quantile of the largest null eigenvalue. */
const CONFIDENCE = 0.9;
/** That quantile of the real Tracy–Widom law. */
const TRACY_WIDOM_QUANTILE = 0.4501433;

const SHAPE_RANGE = [0.1, 50] as const;
/** The objective is random, so a finer search would only follow its noise. */
const SHAPE_TOLERANCE = 0.01;

const alphaOption = (options: Unchecked): number =>
  numberOption(options, 'alpha', 'at least 0 and below 0.5', (x) => x >= 0 && x < 0.5) ?? 0.1;

/** The places, from `start` up to `end`, of the eigenvalues that are taken to be noise. */
function bulkOf({ values: { length } }: DataSpectrum, alpha: number): [start: number, end: number] {
  if (length === 1) {
    throw invalidInput('BEMA needs at least two singular values to fit; there is one. Add rows or columns.');
  }
  const [first, last] = [alpha, 1 - alpha].map((share) => Math.floor(snapToInteger(share * length)));
  return [Math.max(first, 1) - 1, last];
}

/** Least squares through the origin. */
const slopeOf = (observed: Float64Array, expected: Float64Array): number =>
  dot(observed, expected) / dot(expected, expected);

function above({ values, unit }: DataSpectrum, square: number): CutoffEstimate {
  const cutoff = unit * Math.sqrt(square);
  return { rank: countAbove(values, cutoff), cutoff };
}

/**
 * Ke, Ma and Lin, "Estimation of the number of spiked eigenvalues in a covariance matrix by bulk eigenvalue matching
 * analysis" (arXiv:2006.00436), for noise of one variance. The constants follow their R code, ZhengTracyKe/BEMA.
 */
export const bema0: Estimator<CutoffEstimate> = {
  options: ['alpha'],
  plan(options) {
    const alpha = alphaOption(options);
    return async (data) => {
      const spectrum = await spectrumOf(data);
      const [start, end] = bulkOf(spectrum, alpha);
      const short = spectrum.values.length;
      const long = Math.max(spectrum.n, spectrum.p);
      const ratio = short / long;
      const expected = new Float64Array(end - start);
      await data.run(
        inSteps(expected.length, 5000, (from, to) => {
          for (let k = from; k < to; k++) expected[k] = marchenkoPasturQuantile((end - k) / short, ratio);
        }),
      );
      const edge = 1 + Math.sqrt(ratio);
      const fluctuation = long ** (-2 / 3) * ratio ** (-1 / 6) * edge ** (4 / 3);
      const variance = slopeOf(spectrum.squares.subarray(start, end), expected);
      return above(spectrum, variance * (edge * edge + TRACY_WIDOM_QUANTILE * fluctuation));
    };
  },
};

/** Draws Gaussian matrices whose columns' variances are gamma distributed, each from a stream of its own. */
function nullSampler(data: Data, { n, p }: DataSpectrum, seed: number) {
  const matrix = { data: new Float64Array(n * p), rows: n, columns: p };
  const drawn = { bema: 0, bemaFit: 0 };
  return async (stream: keyof typeof drawn, shape: number, draws: number) => {
    const mean = new Float64Array(Math.min(n, p));
    const largest = new Float64Array(draws);
    for (let draw = 0; draw < draws; draw++) {
      const random = new Random(seed, stream, drawn[stream]++);
      const deviations = new Float64Array(p).map(() => Math.sqrt(random.gamma(shape)));
      await data.run(fillGaussian(matrix, deviations, random));
      const squares = (await data.decompose(matrix)).values.map((value) => value * value);
      addScaled(mean, 1 / draws, squares);
      largest[draw] = squares[0];
    }
    return { mean, largest: largest.sort() };
  };
}

/** The same, for noise whose variance differs between columns. */
export const bema: Estimator<BemaEstimate> = {
  options: ['alpha', 'fitDraws', 'draws', 'seed'],
  plan(options) {
    const alpha = alphaOption(options);
    const fitDraws = drawsOption(options, 'fitDraws') ?? 10;
    const draws = drawsOption(options, 'draws') ?? 500;
    const seed = seedOption(options);
    return async (data) => {
      const spectrum = await spectrumOf(data);
      const bulk = bulkOf(spectrum, alpha);
      const observed = spectrum.squares.subarray(...bulk);
      const sample = nullSampler(data, spectrum, seed);
      const misfit = async (shape: number): Promise<number> => {
        const expected = (await sample('bemaFit', shape, fitDraws)).mean.subarray(...bulk);
        const residuals = observed.slice();
        addScaled(residuals, -slopeOf(observed, expected), expected);
        return dot(residuals, residuals);
      };
      const shape = await findMinimum(misfit, SHAPE_RANGE, SHAPE_TOLERANCE);
      const { mean, largest } = await sample('bema', shape, draws);
      const slope = slopeOf(observed, mean.subarray(...bulk));
      return { ...above(spectrum, slope * quantile(largest, CONFIDENCE)), shape, seed };
    };
  },
};
