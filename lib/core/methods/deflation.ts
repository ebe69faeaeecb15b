import type { Procedure } from '../runtime/call.js';
import type { Analysis } from './analysis.js';
import type { Stop } from './corrections/correction.js';

/** The components that the rounds so far have kept. */
export const keptIn = (added: readonly number[]): number => added.reduce((sum, count) => sum + count, 0);

/**
 * Notes in `added` what a round that reached `rank` has added, and enters the next round if there is one. If there is
 * none, the outcome says whether deflation had to stop.
 */
export function* endOfRound(analysis: Analysis, added: number[], rank: number): Procedure<'next' | { stop?: Stop }> {
  const grew = rank > keptIn(added);
  added.push(rank - keptIn(added));
  if (!analysis.settings.deflate || !grew || rank === analysis.spectrum.size) return {};
  const stop = yield* analysis.nextRound(rank);
  return stop ? { stop } : 'next';
}
