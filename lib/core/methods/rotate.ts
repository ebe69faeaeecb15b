import type { Result, RotateOptions, Rotation } from '../../../types/index.js';
import { invalidInput } from '../errors.js';
import { sumOf } from '../numerics/packed.js';
import { dot } from '../numerics/rows.js';
import { inRange } from '../numerics/units.js';
import { choiceOption, knownOptions } from '../options/check.js';
import { SLACK } from '../statistics/decision.js';
import { mix, promax, varimax } from '../statistics/rotation.js';
import { requireHeap } from '../support/heap.js';
import { option, text } from '../support/message.js';
import { eigenvaluesOf } from './eigenvalues.js';
import { modelOf } from './model.js';

export const ROTATIONS = ['varimax', 'promax'] as const;

/** The standard deviation along each component. */
function spreadsOf(result: Result, count: number): number[] {
  const eigenvalues = eigenvaluesOf(result).slice(0, count);
  if (eigenvalues[0] === Number.MAX_VALUE) inRange(Infinity);
  const empty = eigenvalues.findIndex((value) => !(value > SLACK ** 2 * eigenvalues[0]));
  if (empty < 0) return eigenvalues.map(Math.sqrt);
  throw invalidInput(text`Component ${empty + 1} has next to no variance, so it cannot be rotated. Use
    ${empty > 0 ? option('components', empty) : option('scale')}.`);
}

/**
 * Turns a result's components so that each loads on few columns, which makes them easier to name. Varimax keeps them
 * uncorrelated, and promax lets them correlate.
 *
 * @param result from a call with `vectors: true` or `components`
 */
export function rotate(result: Result, options?: RotateOptions): Rotation {
  const { loadings: given, scores = [] } = modelOf(result, 'rotate');
  const method = choiceOption(knownOptions(options, ['method']), 'method', ROTATIONS) ?? 'varimax';
  if (given.length === 0) return { method, loadings: [], variance: [], correlations: [], scores: scores.map(() => []) };
  requireHeap(scores.length, given.length, 'The rotated scores', 'Pass the result without its scores');
  const spreads = spreadsOf(result, given.length);
  // As shares of the first, so that no power of a loading overflows.
  const unrotated = given.map((own, k) => Float64Array.from(own, (x) => (x * spreads[k]) / spreads[0]));
  const mixing = (method === 'varimax' ? varimax : promax)(unrotated);
  if (!mixing)
    throw invalidInput(text`Promax makes two components alike. Use varimax, or fewer ${option('components')}.`);

  const { forLoadings, forScores } = mixing;
  const loadings = mix(forLoadings, unrotated);
  const correlation = (a: number, b: number): number =>
    a === b || method === 'varimax' ? Number(a === b) : dot(forScores[a], forScores[b]);
  const rotated = loadings
    .map((own, k) => ({
      k,
      sign: sumOf(own) < 0 ? -1 : 1,
      // What correlated components share is split between them, so that the variances keep their sum.
      share: loadings.reduce((sum, other, b) => sum + correlation(k, b) * dot(own, other), 0),
    }))
    .sort((a, b) => b.share - a.share);
  // Adding 0 turns −0, which JSON cannot hold, into 0.
  return {
    method,
    loadings: rotated.map(({ k, sign }) => Array.from(loadings[k], (x) => sign * x * spreads[0] + 0)),
    variance: rotated.map(({ share }) => share * spreads[0] ** 2),
    correlations: rotated.map((a) => rotated.map((b) => a.sign * b.sign * correlation(a.k, b.k) + 0)),
    scores: scores.map((row) => {
      const standardised = Float64Array.from(row, (score, l) => score / spreads[l]);
      return rotated.map(({ k, sign }) => sign * dot(forScores[k], standardised) + 0);
    }),
  };
}
