import type { RankResult, ResolvedBlocks, Result } from '../../types/index.js';
import { counted } from '../core/support/phrases.js';
import { METHOD_NAMES } from './words.js';

/** One thing that was done to the data: "columns centred" in a list, and "columns were centred" in a sentence. */
export type Step = [subject: string, verb: 'was' | 'were', predicate: string];

/** What a front end knows of a run, and its result does not. */
export interface Known {
  covariates?: readonly string[] | undefined;
  /** Whether the file's values were read as their logarithms. */
  log?: boolean | undefined;
  /** Whether any cell was missing. */
  hasMissing?: boolean | undefined;
}

export const listed = (items: readonly string[]): string => new Intl.ListFormat('en-GB').format(items);

const CENTRING = {
  columns: [['columns', 'were', 'centred']],
  rows: [['rows', 'were', 'centred']],
  both: [['columns and then rows', 'were', 'centred']],
  totals: [['the effects of the row and column totals', 'were', 'removed']],
  profile: [
    ['columns', 'were', 'centred'],
    ['each row’s level and its slope on the column means', 'were', 'removed'],
  ],
} satisfies Record<string, Step[]>;

/** Such as "3 incomplete rows". */
function droppedRowWords({ droppedRows, settings: { missing, minNonZeros } }: RankResult): string {
  const kind = missing !== 'drop-rows' ? 'empty' : minNonZeros ? 'empty or incomplete' : 'incomplete';
  return counted(droppedRows.length, `${kind} row`);
}

/** How the data were prepared, in order. */
export function preparationSteps(result: RankResult, { covariates: names = [], hasMissing, log }: Known = {}): Step[] {
  const { settings, droppedRows, droppedColumns } = result;
  const { missing, center, scale, covariates, minNonZeros } = settings;
  const steps: Step[] = [];
  const leftOut = (subject: string, count: number): unknown =>
    count > 0 && steps.push([subject, count === 1 ? 'was' : 'were', 'left out']);
  const done = (subject: string, predicate: string): unknown => steps.push([subject, 'were', predicate]);

  if (log) done('values', 'converted to logarithms (base 2)');
  const few = minNonZeros ? `fewer than ${minNonZeros} non-zero entries` : 'no value';
  leftOut(`${counted(droppedColumns.length, 'column')} with ${few}`, droppedColumns.length);
  leftOut(droppedRowWords(result), droppedRows.length);
  if (hasMissing !== false) {
    const gaps = hasMissing ? 'missing values' : 'any missing values';
    if (missing === 'zero') done(gaps, 'set to zero');
    if (missing === 'fit') done(gaps, 'given no weight');
    if (missing === 'mean') done(gaps, covariates ? 'fitted from the covariates' : 'set to their column’s mean');
  }
  if (settings.weights) done('cells', 'weighted by the inverse of their known variances');
  if (center) steps.push(...CENTRING[center]);
  if (covariates) done(`the effects of the covariates${names.length > 0 ? ` (${listed(names)})` : ''}`, 'removed');
  if (scale === true) done('columns', `scaled to unit ${center || covariates ? 'variance' : 'root mean square'}`);
  if (scale === 'both') done('rows and columns', 'scaled to equal noise variance');
  if (scale === 'totals') {
    done('rows', 'divided by the square roots of their totals');
    done('columns', 'scaled to equal noise variance');
  }
  return steps;
}

/** Such as "columns centred, columns scaled to unit variance". It is empty if the data were taken as they came. */
export const describePreparation = (result: RankResult, known?: Known): string =>
  preparationSteps(result, known)
    .map(([subject, , predicate]) => `${subject} ${predicate}`)
    .join(', ');

export function describeBlocks(blocks: ResolvedBlocks): string {
  if ('labels' in blocks) return `${new Set(blocks.labels.flat()).size} labelled blocks`;
  const side = (size: number | number[], unit: string): string =>
    typeof size === 'number' ? counted(size, unit) : `one of ${new Set(size).size} ${unit} groups`;
  return `blocks of ${side(blocks.rows, 'row')} by ${side(blocks.columns, 'column')}`;
}

const percent = (share: number, digits: number): string => `${Number((100 * share).toPrecision(digits))}%`;

/** The test, for a reader who has not met its terms. */
export function describeTest(result: Result | RankResult): string {
  const { trials, quantile, comparison, threshold, blocks } = result.settings;
  const bound = 'typeIErrorBound' in result ? result.typeIErrorBound : null;
  const signs = `random signs${blocks ? ` for ${describeBlocks(blocks)}` : ''}`;
  const rival = comparison === 'pairwise' ? 'the one in the same place' : 'the strongest';
  const share = quantile === 1 ? 'every trial' : `${percent(quantile, 4)} of the trials`;
  return [
    `${METHOD_NAMES[result.method]}, ${counted(trials, result.settings.fast ? 'fast trial' : 'trial')} with ${result.method === 'permpa' ? 'shuffled columns' : signs}.`,
    `A component must beat ${rival} of ${share}${threshold > 0 ? `, by ${threshold} in singular value` : ''}.`,
    typeof bound === 'number' && `Pure noise passes in at most ${percent(bound, 2)} of runs.`,
  ]
    .filter(Boolean)
    .join(' ');
}
