import type { Procedure } from '../runtime/call.js';
import { NULL_ERROR, SLACK } from '../statistics/decision.js';
import { APPROXIMATE, BOUNDED, NullBounds } from '../statistics/null-bounds.js';
import { type Analysis, type Bars, trialRange } from './analysis.js';
import { OUT_OF_REACH, runRound } from './round.js';

/** With two trials at most to run first, rough values will do. More would cost too much to run again. */
const ROUGH_TRIALS = 2;

/** Under this many components, all of the data's values cost no more than a few, so they start beside the first trials. */
const FEW_COMPONENTS = 128;

/** Within this ratio of the cutoff, a bound takes about as many steps as the value itself. */
const NEAR = 1.03;

/**
 * About how many steps Christoffel's bound needs under a bar that is `ratio` times the value. The polynomials grow
 * as Chebyshev's do, and must reach about e^17 for the chance of one in two million.
 */
const stepsUnder = (ratio: number): number => (ratio > 1 ? 2 + 17 / Math.acosh(2 * ratio ** 2 - 1) : Infinity);

/** An upper-edge round that computes each trial only as far as the rank needs. */
class BoundedRound {
  private readonly bounds: NullBounds;
  private readonly threshold: number;
  private readonly isExact: boolean;

  constructor(
    private readonly analysis: Analysis,
    private readonly kept: number,
  ) {
    const { trials, quantile, threshold } = analysis.settings;
    this.bounds = new NullBounds(trials, quantile);
    this.threshold = analysis.toWorkingUnits(threshold);
    this.isExact = analysis.planTrials(1) !== 'lanczos';
  }

  *settle(): Procedure<{ rank: number; cutoff: number }> {
    const { bounds, threshold, kept } = this;
    const { spectrum } = this.analysis;
    const values = spectrum.size < FEW_COMPONENTS ? spectrum.startValues(2 * kept + 10) : undefined;
    yield* this.runFirstTrials();
    if (values) yield* values;
    // The least that the cutoff can be only rises from here, so no later step needs more values.
    yield* spectrum.needValuesAbove(Math.min(threshold + bounds.range().least, OUT_OF_REACH), kept);
    for (;;) {
      const range = bounds.range();
      const [sure, possible] = [this.rankOver(range.most), this.rankOver(range.least)];
      const estimate = Math.max(range.least, bounds.estimate());
      if (sure === possible) return { rank: sure, cutoff: threshold + estimate };
      // The first component that looks like failing, or else the last that may pass.
      const k = Math.min(Math.max(sure, this.rankOver(estimate)), possible - 1);
      const bar = this.barOf(k);
      // Where several components are near the cutoff, one pass for all of them costs less than a pass for each.
      const firstNear = Math.max(sure, this.rankOver(NEAR * estimate));
      const isCrowded = possible - firstNear > 1;
      if (isCrowded && (yield* this.boundAgainst(this.barOf(possible - 1), this.barOf(firstNear), estimate))) continue;
      if (!(yield* this.boundAgainst(bar, bar, estimate))) yield* this.refine(bar, range);
    }
  }

  /** The quantile below which component k is kept. */
  private barOf(k: number): number {
    const { sigma } = this.analysis.spectrum;
    return sigma[k] - SLACK * sigma[0] - this.threshold;
  }

  /** The rank if the quantile were this. */
  private rankOver(quantile: number): number {
    const { sigma } = this.analysis.spectrum;
    let rank = this.kept;
    const most = Math.min(sigma.length, (this.analysis.settings.maxRank ?? Infinity) + 1);
    while (rank < most && sigma[rank] > this.threshold + quantile + SLACK * sigma[0]) rank++;
    return rank;
  }

  /** As many as give the cutoff a lower bound. */
  private runFirstTrials(): Procedure<void> {
    const { trials, needed } = this.bounds;
    const count = Math.min(trials, Math.max(needed.above, ROUGH_TRIALS));
    const [above, steps] = count > ROUGH_TRIALS ? [Infinity, Infinity] : [0, stepsUnder(1.1)];
    return this.run(trialRange(0, count), { below: 0, above, steps, enoughBelow: trials, enoughAbove: trials });
  }

  /**
   * Runs each trial until it is under the low bar, is over the high one or has its value, and stops them all once enough
   * have ended on one side. False if no trial is left to run.
   */
  private *boundAgainst(low: number, high: number, estimate: number): Procedure<boolean> {
    const { bounds } = this;
    const open = bounds.where((lower, upper, knowledge) => knowledge === BOUNDED && lower < high && upper >= low);
    if (open.length === 0) return false;
    const { needed } = bounds;
    // Where the quantile lies between two trials, a near bar may fall between them too, and then values are needed.
    const needsValues = needed.above + needed.below > bounds.trials + 1 && low < NEAR * estimate && low > estimate;
    yield* this.run(open, {
      below: needsValues ? 0 : low * (1 - 2 * NULL_ERROR),
      above: high * (1 + 2 * NULL_ERROR),
      enoughAbove: Math.max(1, needed.above - bounds.lower.filter((lower) => lower >= high).length),
      enoughBelow: Math.max(1, needed.below - bounds.upper.filter((upper) => upper < low).length),
      steps: stepsUnder(low / estimate),
    });
    return true;
  }

  /** Computes more exactly the trials that are too close to the bar to call, or else those that may set the quantile. */
  private *refine(bar: number, { from, to }: { from: number; to: number }): Procedure<void> {
    const { bounds, analysis } = this;
    const within = (low: number, high: number, known: number): Uint32Array =>
      bounds.where((lower, upper, knowledge) => knowledge === known && lower <= high && upper >= low);
    const candidates = [within(bar, bar, APPROXIMATE), within(from, to, BOUNDED), within(from, to, APPROXIMATE)];
    const trials = candidates.find(({ length }) => length > 0);
    if (!trials) throw new Error('the bounds on the null values contradict each other');
    const precise = bounds.knowledge[trials[0]] === APPROXIMATE;
    const values = yield* analysis.startTrials({ trials, count: 1, solver: analysis.planTrials(1), precise });
    trials.forEach((trial, index) => bounds.record(trial, values[index], values[index], precise || this.isExact));
  }

  private *run(trials: Uint32Array, bars: Bars): Procedure<void> {
    const found = yield* this.analysis.startBounds(trials, bars, true);
    trials.forEach((trial, index) => this.bounds.record(trial, found[2 * index], found[2 * index + 1], this.isExact));
  }
}

/** The rank that an upper-edge round reaches from the `kept` components, up to `maxRank` + 1, and about what its cutoff is. */
export function* boundedRound(analysis: Analysis, kept: number): Procedure<{ rank: number; cutoff: number }> {
  const { fast, comparison } = analysis.settings;
  // Bounds save nothing where trials share their work. Under `fast`, only the method's own values give its rank.
  const isWhole = fast || (analysis.data.budget.plan.sharesWork && comparison === 'upper-edge');
  if (!isWhole) return yield* new BoundedRound(analysis, kept).settle();
  const { rank, capped, cutoffs } = yield* runRound(analysis, kept);
  return { rank: rank + Number(capped), cutoff: cutoffs[0] };
}
