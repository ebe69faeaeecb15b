import type { Settings } from '../../../types/index.js';
import type { NullSample } from './null-sample.js';
import { bracket, countAtLeast, quantile, snapToInteger } from './quantile.js';

/** As a share of σ₁. It makes exact ties lose, whatever the rounding. */
export const SLACK = 1e-7;

/** How far an approximate null value may be off, as a share of σ̃₁: twice what the solvers promise. */
export const NULL_ERROR = 2e-6;

/** A component this many times its cutoff counts as clear. In simulations, tiny real effects stay below it. */
export const CLEAR_RATIO = 1.25;

/** The settings that decide, with `threshold` in the units of the values. */
export type Rule = Pick<Settings, 'quantile' | 'threshold' | 'comparison' | 'leading' | 'maxRank'>;

export interface Verdict {
  /** The count reached. It may go on if it has used up the values at hand. */
  rank: number;
  /** Whether the count stopped at `maxRank`, although the next component passes. */
  capped: boolean;
  /** From the first component judged, up to max(rank + 1, leading) or the end of the values at hand. */
  cutoffs: number[];
  pValues: number[];
}

/** Which null value component k is compared with. */
export const comparedWith = (rule: Pick<Rule, 'comparison'>, k: number): number =>
  rule.comparison === 'pairwise' ? k : 0;

/** Counts on from component `first`, which is how many are already kept. */
export function decide(sigma: Float64Array, sample: NullSample, rule: Rule, first: number): Verdict {
  const slack = SLACK * sigma[0];
  const atHand = rule.comparison === 'pairwise' ? Math.min(sigma.length, sample.count) : sigma.length;
  const verdict: Verdict = { rank: first, capped: false, cutoffs: [], pValues: [] };
  for (let k = first; k < atHand && (k <= verdict.rank || k < rule.leading); k++) {
    const nulls = sample.sorted(comparedWith(rule, k));
    const cutoff = rule.threshold + quantile(nulls, rule.quantile);
    verdict.cutoffs.push(cutoff);
    verdict.pValues.push((1 + countAtLeast(nulls, sigma[k] - slack)) / (sample.trials + 1));
    if (verdict.rank !== k || !(sigma[k] > cutoff + slack)) continue;
    if (k === rule.maxRank) verdict.capped = true;
    else verdict.rank++;
  }
  return verdict;
}

/** The trials whose error could change the verdict's rank or one of its p-values. */
export function closeCalls(
  sigma: Float64Array,
  sample: NullSample,
  rule: Rule,
  first: number,
  verdict: Verdict,
): Uint32Array {
  const error = NULL_ERROR * sample.sorted(0)[sample.trials - 1];
  const close = new Set<number>();
  verdict.cutoffs.forEach((cutoff, index) => {
    const k = first + index;
    const column = comparedWith(rule, k);
    const nulls = sample.sorted(column);
    const markAround = (value: number, reach: number): void => {
      if (countAtLeast(nulls, value - reach) === countAtLeast(nulls, value + reach)) return;
      for (const trial of sample.approximateWithin(column, value - reach, value + reach)) close.add(trial);
    };
    const bar = sigma[k] - SLACK * sigma[0];
    markAround(bar, error);
    if (k <= verdict.rank && Math.abs(bar - cutoff) <= error) {
      // Any trial that could trade places with the two that the quantile lies between.
      const { below, above } = bracket(nulls, rule.quantile);
      markAround(below, 2 * error);
      markAround(above, 2 * error);
    }
  });
  return Uint32Array.from(close).sort();
}

/** The most that P(rank > 0) can be in independent symmetric noise. */
export const typeIErrorBound = ({ trials, quantile: q }: Settings): number =>
  1 - Math.floor(snapToInteger(q * trials)) / (trials + 1);
