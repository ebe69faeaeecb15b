import { CATALOGUE } from '../../lib/estimators/catalogue.js';
import type { ComparedMethod } from '../../types/estimators.js';
import type { Outcome } from './point.js';

/** Something that a method's answer may or may not be. */
export type Event = (rank: number, truth: number) => boolean;

export const correct: Event = (rank, truth) => rank === truth;
export const tooHigh: Event = (rank, truth) => rank > truth;
export const tooLow: Event = (rank, truth) => rank < truth;
export const findsAny: Event = (rank) => rank > 0;

export interface Tally {
  hits: number;
  runs: number;
  /** Runs in which the method refused the data. They are never hits. */
  failures: number;
}

export function tally(outcomes: readonly Outcome[], method: string, event: Event): Tally {
  const ran = outcomes.filter(({ ranks }) => method in ranks);
  const hits = ran.filter(({ ranks: { [method]: rank }, truth }) => rank !== null && event(rank, truth));
  return { hits: hits.length, runs: ran.length, failures: ran.length - ranksOf(ran, method).length };
}

export const shareOf = ({ hits, runs }: Tally): number => hits / runs;

export const ranksOf = (outcomes: readonly Outcome[], method: string): number[] =>
  outcomes.flatMap(({ ranks }) => ranks[method] ?? []);

export function labelOf(method: string): string {
  if (method === 'deflation') return 'FlipPA with deflation';
  return method in CATALOGUE ? CATALOGUE[method as ComparedMethod].label : method;
}
