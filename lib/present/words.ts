import type { Method, RankResult, Result, Rotation } from '../../types/index.js';
import { counted } from '../core/support/phrases.js';
import { isStandardised, scaleOf } from './scale.js';

export const METHOD_NAMES: Record<Method, string> = { flippa: 'FlipPA', blockFlippa: 'BlockFlipPA', permpa: 'PermPA' };

export const capitalised = (words: string): string => words[0].toUpperCase() + words.slice(1);

/** With trailing zeros, so that a column of values lines up. */
export function formatValue(value: number, digits = 4): string {
  const size = Math.abs(value);
  if (size === 0) return '0';
  if (size >= 1e6 || size < 1e-3) return value.toExponential(digits - 1).replace('e+', 'e');
  return size >= 10 ** digits - 1 ? value.toFixed(0) : value.toPrecision(digits);
}

/** Rounding must not turn "almost" into "none" or "all". */
export function formatShare(share: number): string {
  if (share > 0 && share < 0.0005) return '<0.1%';
  return share >= 0.9995 && share < 1 - 1e-12 ? '>99.9%' : `${(100 * share).toFixed(1)}%`;
}

/** The share of the variance in the components from `first` up to `end`, counting from 0. */
export const shareOf = ({ explainedVariance }: Result, first: number, end: number): string =>
  formatShare(explainedVariance.slice(first, end).reduce((sum, own) => sum + own, 0));

/** Whether a component is well above the noise, barely above it, or not kept. */
export type Strength = 'clear' | 'barely' | 'noise';

export const strengthOf = ({ rank, clearRank }: Result, k: number): Strength =>
  k < clearRank ? 'clear' : k < rank ? 'barely' : 'noise';

/** What a component must have to be well above the noise, in the numbers that are shown. */
export function clearLevel(result: Result): string {
  const { settings, rounds, cutoffs } = result;
  const { name, of, clearRatio } = scaleOf(result);
  const [value, times] = [`${name === 'eigenvalue' ? 'an' : 'a'} ${name}`, `${Number(clearRatio.toFixed(4))} times`];
  if (settings.comparison === 'pairwise') return `${value} of at least ${times} the cutoff`;
  const lowest = of(rounds.length > 0 ? Math.min(...rounds.map(({ cutoff }) => cutoff)) : cutoffs[0]);
  return `${value} of at least ${formatValue(clearRatio * lowest)}, or ${times} the ${rounds.length > 1 ? 'lowest ' : ''}cutoff (${formatValue(lowest)})`;
}

/** Says what divides the two groups of kept components, if there are two. */
export const clearRule = (result: Result): string | undefined =>
  result.clearRank < result.rank ? `Well above the noise means ${clearLevel(result)}.` : undefined;

export const isCap = (warning: { code: string }): boolean => warning?.code === 'RANK_CAPPED';

/** Whether `maxRank` stopped the count. */
export const isCapped = ({ warnings }: RankResult): boolean => warnings.some(isCap);

/** For a report whose warnings the front end words itself. The one that changes the answer's words stays. */
export const withoutWarnings = (result: Result): Result => ({ ...result, warnings: result.warnings.filter(isCap) });

export const rankWords = (result: RankResult): string => `Rank ${isCapped(result) ? 'at least ' : ''}${result.rank}`;

/** The answer, as a sentence. */
export function verdict(result: Result): string {
  const { rank } = result;
  const share = `${shareOf(result, 0, rank)} of the variance`;
  const rises = rank === 1 ? '1 component rises above the noise' : `${rank} components rise above the noise`;
  const hold = rank === 1 ? 'holds' : 'hold';
  if (isCapped(result)) return `At least ${rises}; the first${rank === 1 ? '' : ` ${rank}`} ${hold} ${share}.`;
  return rank === 0 ? 'No component rises above the noise.' : `${rises}, and ${hold} ${share}.`;
}

/** The sentence that follows the verdict where some kept components are only barely above the noise. */
export function clearVerdict(result: Result): string | undefined {
  const { rank, clearRank } = result;
  if (clearRank === rank) return undefined;
  if (clearRank === 0) return `${rank === 1 ? 'It is' : 'They are all'} only barely above the noise.`;
  const are = (count: number): string => `${count} ${count === 1 ? 'is' : 'are'}`;
  return (
    `${are(clearRank)} well above it (${shareOf(result, 0, clearRank)} of the variance), ` +
    `and ${are(rank - clearRank)} barely above it (${shareOf(result, clearRank, rank)}).`
  );
}

/** Such as "the first 10 components", where the user chose how many the scores and loadings hold. */
export function chosenComponents({ settings: { components }, clearRank }: Result): string | undefined {
  if (components === undefined) return undefined;
  const count = components === 'clear' ? clearRank : components;
  if (components === 'clear') return `the ${counted(count, 'component')} well above the noise`;
  return count === 0 ? 'no component' : count === 1 ? 'the first component' : `the first ${count} components`;
}

/** The sentences that head every account of a result. */
export function answer(result: Result): string[] {
  const chosen = chosenComponents(result);
  const extra = (result.loadings?.length ?? 0) - result.rank;
  const noise = extra > 0 && !isCapped(result) ? `, ${extra} of them within the noise` : '';
  const choice = chosen && `By choice, the scores and loadings hold ${chosen}${noise}.`;
  return [verdict(result), clearVerdict(result), choice].filter((sentence) => sentence !== undefined);
}

/** Which of the two usual scales the loadings have. It follows "The loadings are". */
export function loadingScale(result: Result, rotation?: Rotation): string {
  if (!rotation) return 'unrotated vectors of length 1';
  const pattern = rotation.method === 'promax' ? ' (the pattern matrix)' : '';
  const scale = isStandardised(result) ? 'on the scale of correlations' : 'in the units of the prepared data';
  return `rotated by ${rotation.method}${pattern}, ${scale}`;
}

export const runInstead = (condition?: string): string =>
  condition ? `If ${condition}, run this instead` : 'Run this instead';

/** Component k's value, cutoff, share of the variance and p-value. */
export function componentCells(result: Result, k: number): string[] {
  const { singularValues, cutoffs, explainedVariance, pValues } = result;
  const [value, cutoff] = [singularValues[k], cutoffs[k]].map(scaleOf(result).of);
  // More digits where four would show a tie that is none.
  const digits = [4, 6].find((d) => formatValue(value, d) !== formatValue(cutoff, d)) ?? 4;
  return [
    formatValue(value, digits),
    formatValue(cutoff, digits),
    formatShare(explainedVariance[k]),
    formatValue(pValues[k], 2),
  ];
}

function keptIndices(kept: number, droppedIndices: readonly number[]): number[] {
  const dropped = new Set(droppedIndices);
  return Array.from({ length: kept + dropped.size }, (_, index) => index).filter((index) => !dropped.has(index));
}

/** The input's indices of the rows that were analysed. */
export const analysedRows = ({ rows, droppedRows }: Pick<Result, 'rows' | 'droppedRows'>): number[] =>
  keptIndices(rows, droppedRows);

export const analysedColumns = ({ columns, droppedColumns }: Pick<Result, 'columns' | 'droppedColumns'>): number[] =>
  keptIndices(columns, droppedColumns);
