import type { Method, Result } from '../../types/index.js';
import { CLEAR_RATIO } from '../core/statistics/decision.js';

export const METHOD_NAMES: Record<Method, string> = { flippa: 'FlipPA', blockFlippa: 'BlockFlipPA', permpa: 'PermPA' };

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

/** What a component must reach to be well above the noise. */
export function clearLevel({ settings, rounds }: Result): string {
  const cutoff =
    settings.comparison === 'pairwise' ? 'their cutoff' : rounds.length > 1 ? 'the lowest cutoff' : 'the cutoff';
  return `${CLEAR_RATIO} times ${cutoff}`;
}

/** The answer, as a sentence. */
export function verdict(result: Result): string {
  const { rank } = result;
  if (rank === 0) return 'No component rises above the noise.';
  const subject =
    rank === 1 ? '1 component rises above the noise, and holds' : `${rank} components rise above the noise, and hold`;
  return `${subject} ${shareOf(result, 0, rank)} of the variance.`;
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

/** The sentences that head every account of a result. */
export const answer = (result: Result): string[] =>
  [verdict(result), clearVerdict(result)].filter((sentence) => sentence !== undefined);

export const runInstead = (condition?: string): string =>
  condition ? `If ${condition}, run this instead` : 'Run this instead';

/** Component k's value, cutoff, share of the variance and p-value. */
export function componentCells({ singularValues, cutoffs, explainedVariance, pValues }: Result, k: number): string[] {
  // More digits where four would show a tie that is none.
  const digits = [4, 6].find((d) => formatValue(singularValues[k], d) !== formatValue(cutoffs[k], d)) ?? 4;
  return [
    formatValue(singularValues[k], digits),
    formatValue(cutoffs[k], digits),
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
