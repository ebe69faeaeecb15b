import type { Analysis } from './analysis.js';
import type { Round } from './round.js';

/** What the rounds so far leave to the result, as plain data in the units of the analysed matrix. */
export interface History {
  /** How many components each round added. */
  added: number[];
  /** For each of those components, as they were in the round that kept it. */
  kept: { value: number; cutoff: number; pValue: number }[];
}

export const NO_ROUNDS: History = { added: [], kept: [] };

/** The components that these rounds have kept. */
export const keptIn = (added: readonly number[]): number => added.reduce((sum, count) => sum + count, 0);

/** A threshold that dwarfs tiny data overflows in working units, where it is the whole cutoff. */
export const cutoffInDataUnits = (analysis: Analysis, cutoff: number): number =>
  cutoff === Infinity ? analysis.settings.threshold : analysis.toDataUnits(cutoff);

/** The place in a round's spectrum of the first component that it judges. */
export const firstJudged = ({ correction }: Analysis, kept: number): number => kept - (correction.analysed.lacks ?? 0);

/** The rank after a round in which the first `passed` components of its spectrum were kept or passed. */
export function countOf({ correction, settings }: Analysis, passed: number): Pick<Round, 'rank' | 'capped'> {
  const { lacks } = correction.analysed;
  const { maxRank = Infinity } = settings;
  const count = lacks === undefined ? passed : lacks + Math.min(1, passed);
  return { rank: Math.min(count, maxRank), capped: count > maxRank };
}

/** A round with its rank counted from the first component of the data. */
export const counted = (analysis: Analysis, round: Round): Round => ({
  ...round,
  ...countOf(analysis, round.rank + Number(round.capped)),
});

export function withRound(analysis: Analysis, { added, kept }: History, round: Round): History {
  const [from, to] = [kept.length, round.rank].map((count) => firstJudged(analysis, count));
  const own = Array.from(analysis.spectrum.sigma.subarray(from, to), (value, k) => ({
    value: analysis.toDataUnits(value),
    cutoff: cutoffInDataUnits(analysis, round.cutoffs[k]),
    pValue: round.pValues[k],
  }));
  return { added: [...added, own.length], kept: [...kept, ...own] };
}

/**
 * Whether the count is final after the last of these rounds. A round that ends exactly at `maxRank` is not the last:
 * only the next one can tell whether more components would pass.
 */
export const isFinal = ({ settings, spectrum }: Analysis, added: readonly number[], capped: boolean): boolean =>
  !settings.deflate || capped || added.at(-1) === 0 || keptIn(added) === spectrum.size;
