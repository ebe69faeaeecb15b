import type { ResolvedBlocks, Result } from '../../types/index.js';
import type { Provenance } from '../../types/plot.js';
import { balancesNoise } from '../core/options/centring.js';
import { clearLevel, formatValue, METHOD_NAMES } from './words.js';

export const CITATION =
  'Hong, D., Sheng, Y. and Dobriban, E. Selecting the number of components in PCA via random signflips. arXiv:2012.02985.';

function describeBlocks(blocks: ResolvedBlocks): string {
  if ('labels' in blocks) return `${new Set(blocks.labels.flat()).size} labelled blocks`;
  const side = (size: number | number[], unit: string): string =>
    typeof size === 'number'
      ? `${size} ${unit}${size === 1 ? '' : 's'}`
      : `one of ${new Set(size).size} ${unit} groups`;
  return `blocks of ${side(blocks.rows, 'row')} by ${side(blocks.columns, 'column')}`;
}

const listed = (items: readonly string[]): string => new Intl.ListFormat('en-GB').format(items);
const were = (count: number, noun: string): string => (count === 1 ? `1 ${noun} was` : `${count} ${noun}s were`);

const CENTRING = {
  columns: 'columns were centred',
  rows: 'rows were centred',
  both: 'columns and then rows were centred',
  totals: 'the effects of the row and column totals were projected out',
  profile: 'columns were centred, each row’s own level and its slope on the column means were projected out',
};

function preparation({ settings, droppedRows, droppedColumns }: Result, covariateNames?: readonly string[]): string {
  const { missing, center, scale, covariates, minNonZeros } = settings;
  const fill = covariates ? 'the value fitted from the covariates' : 'their column’s mean';
  const steps = [
    droppedColumns.length > 0 &&
      `${were(droppedColumns.length, 'column')} left out for having fewer than ${minNonZeros} non-zero entries`,
    missing === 'mean' && `any missing values were replaced by ${fill}`,
    missing === 'zero' && 'any missing values were replaced by zero',
    droppedRows.length > 0 &&
      `${were(droppedRows.length, missing !== 'drop-rows' ? 'empty row' : minNonZeros ? 'empty or incomplete row' : 'incomplete row')} left out`,
    center && CENTRING[center],
    covariates && `the covariates${covariateNames?.length ? ` (${listed(covariateNames)})` : ''} were projected out`,
    scale === true && `columns were scaled to unit ${center || covariates ? 'variance' : 'root mean square'}`,
    scale === 'both' && 'rows and columns were scaled to equal noise variance',
    scale === 'totals' &&
      'rows were divided by the square roots of their totals and columns scaled to equal noise variance',
  ].filter((step) => typeof step === 'string');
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
  const clear = clearRank < rank ? `, of which ${clearRank || 'none'} reached ${clearLevel(result)}` : '';
  return `This kept ${rank} component${rank === 1 ? '' : 's'}${rounds.length > 1 ? ` in ${rounds.length} rounds` : ''}${clear}.`;
}

/** What was done, in words that can go into a paper. */
export function methodsParagraph(result: Result, { version, covariates }: Provenance = {}): string {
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
    preparation(result, covariates),
    `In ${trials === 1 ? '1 trial' : `each of ${trials} trials`} (seed ${seed}), a null matrix was made by`,
    isPermutation ? 'permuting each column at random.' : `flipping ${flipped} at random.`,
    `Leading components were kept while their singular value exceeded ${level}, over the trials, of the null matrix’s`,
    `${compared}${threshold > 0 ? `, plus ${threshold}` : ''} (${comparison} comparison).`,
    deflate &&
      `The kept components were then removed${balancesNoise({ scale }) ? ', the scaling was renewed,' : ''} and the test was repeated until it added none.`,
    correction(result),
    outcome(result),
    typeof typeIErrorBound === 'number' &&
      `If the data were only symmetric noise, independent between ${blocks ? 'blocks' : 'entries'}, the probability of keeping any would be at most ${formatValue(typeIErrorBound, 3)}.`,
  ]
    .filter(Boolean)
    .join(' ');
}
