import type { Result, Rotation } from '../../types/index.js';
import type { Provenance } from '../../types/plot.js';
import { balancesNoise } from '../core/options/centring.js';
import { describeBlocks, type Known, listed, preparationSteps } from './settings.js';
import { chosenComponents, clearLevel, formatValue, isCapped, METHOD_NAMES } from './words.js';

export const CITATION =
  'Hong, D., Sheng, Y. and Dobriban, E. Selecting the number of components in PCA via random signflips. arXiv:2012.02985.';

const FAST =
  'The package’s fast option was used, which computes the null values to about 0.1%, and for a large matrix from a sparse stand-in with the same variances.';

function preparation(result: Result, known: Known): string {
  const steps = preparationSteps(result, known).map((step) => step.join(' '));
  return steps.length === 0 ? 'The data were neither centred nor scaled.' : `Beforehand, ${listed(steps)}.`;
}

function correction({ method, settings }: Result): string | undefined {
  const unproven = 'supported by simulation and is not part of the cited proof.';
  if (settings.correction === 'projection') {
    return `What was removed from the data was also projected out of each null matrix. This correction is the package’s own; it is ${unproven}`;
  }
  if (method === 'permpa' || !(settings.center || settings.deflate)) return undefined;
  return `Before flipping, entries were rescaled by the package’s leverage correction, which is ${unproven}`;
}

function outcome(result: Result): string {
  const { rank, clearRank, rounds } = result;
  const clear = clearRank < rank ? `, of which ${clearRank || 'none'} had ${clearLevel(result)}` : '';
  const components = `${rank} component${rank === 1 ? '' : 's'}${rounds.length > 1 ? ` in ${rounds.length} rounds` : ''}`;
  const cap = isCapped(result) ? ` Counting was stopped there, so the rank is at least ${rank}.` : '';
  return `This kept ${components}${clear}.${cap}`;
}

const ROTATIONS = {
  varimax: 'varimax, with Kaiser’s normalisation',
  promax: 'promax, with power 4',
};

/** What the user decided, and the test did not. */
function choices(result: Result, rotation?: Rotation): string {
  const chosen = chosenComponents(result);
  return [
    chosen && `By choice, scores and loadings were computed for ${chosen}.`,
    rotation && rotation.loadings.length > 1 && `The components were rotated by ${ROTATIONS[rotation.method]}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** What was done, in words that can go into a paper. */
export function methodsParagraph(
  result: Result,
  { version, covariates, log }: Provenance = {},
  rotation?: Rotation,
): string {
  const { method, rows, columns, settings, typeIErrorBound } = result;
  const { trials, seed, quantile, threshold, comparison, blocks, scale, deflate } = settings;
  const isPermutation = method === 'permpa';
  const family = isPermutation ? 'parallel analysis by permutation' : 'signflip parallel analysis';
  const flipped = blocks ? `the signs of ${describeBlocks(blocks)}` : 'the sign of each entry';
  const level = quantile === 1 ? 'the maximum' : `the ${Number(quantile.toPrecision(6))} quantile`;
  const compared = comparison === 'pairwise' ? 'singular value of the same index' : 'largest singular value';
  return [
    `The number of components in the ${rows} × ${columns} data matrix was selected by ${family}`,
    `(${METHOD_NAMES[method]}; ${isPermutation ? 'as described by ' : ''}Hong, Sheng and Dobriban), using the flippa package${version ? `, version ${version}` : ''}.`,
    preparation(result, { covariates, log }),
    `In ${trials === 1 ? '1 trial' : `each of ${trials} trials`} (seed ${seed}), a null matrix was made by`,
    isPermutation ? 'permuting each column at random.' : `flipping ${flipped} at random.`,
    `Leading components were kept while their singular value exceeded ${level}, over the trials, of the null matrix’s`,
    `${compared}${threshold > 0 ? `, plus ${threshold}` : ''} (${comparison} comparison).`,
    settings.missing === 'fit' &&
      'Each round fitted the components kept so far to the observed cells by weighted least squares, and tested the weighted residuals for one more. This extension is the package’s own.',
    deflate &&
      settings.missing !== 'fit' &&
      `The kept components were then removed${balancesNoise({ scale }) ? ', the scaling was renewed,' : ''} and the test was repeated until it added none.`,
    correction(result),
    settings.fast && FAST,
    outcome(result),
    choices(result, rotation),
    typeof typeIErrorBound === 'number' &&
      `If the data were only symmetric noise, independent between ${blocks ? 'blocks' : 'entries'}, the probability of keeping any would be at most ${formatValue(typeIErrorBound, 3)}.`,
  ]
    .filter(Boolean)
    .join(' ');
}
