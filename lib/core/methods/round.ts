import type { Solver } from '../../../types/index.js';
import { computed, type Procedure } from '../runtime/call.js';
import { closeCalls, decide, NULL_ERROR, type Rule, SLACK, type Verdict } from '../statistics/decision.js';
import { NullSample } from '../statistics/null-sample.js';
import { quantile } from '../statistics/quantile.js';
import { type Analysis, trialRange } from './analysis.js';

/** A round's null values, and the solver that gave them. */
export interface Drawn {
  sample: NullSample;
  solver: Solver;
}

export type Round = Drawn & Verdict;

/** Below this many cells × trials, running all trials again costs less than a pilot trial's delay. */
const PILOT_WORTHWHILE = 1e6;

/** A threshold can overflow in working units. This is still far above any value. */
export const OUT_OF_REACH = 1e100;

const NO_TRIALS = new Uint32Array(0);

const ruleOf = (analysis: Analysis): Rule => ({
  ...analysis.settings,
  threshold: analysis.toWorkingUnits(analysis.settings.threshold),
});

function* draw(analysis: Analysis, count: number): Procedure<Drawn> {
  const solver = analysis.planTrials(count);
  const values = yield* analysis.startTrials({ trials: trialRange(0, analysis.settings.trials), count, solver }, true);
  return { sample: new NullSample(values, count, solver === 'lanczos'), solver };
}

/** One trial's leading values. */
const startPilot = (analysis: Analysis, count: number): Procedure<Float64Array> =>
  analysis.startTrials({ trials: trialRange(0, 1), count, solver: analysis.planTrials(count) });

/** How many values a pairwise rank of at least `known` is likely to need, judged from one trial. */
export function* likelyCount(analysis: Analysis, known: number): Procedure<number> {
  const { threshold } = ruleOf(analysis);
  let count = known;
  let failed = -1;
  const most = Math.min(analysis.spectrum.size, (analysis.settings.maxRank ?? Infinity) + 1);
  while (failed < 0 && count < most) {
    count = Math.min(most, 3 * count);
    const pilot = startPilot(analysis, count);
    yield* analysis.spectrum.needValues(count);
    const { sigma } = analysis.spectrum;
    failed = (yield* pilot).findIndex((value, k) => k >= known && sigma[k] <= threshold + value + SLACK * sigma[0]);
  }
  return failed < 0 ? count : Math.min(analysis.spectrum.size, Math.ceil(1.1 * failed) + 2);
}

/** Decides from component `first` on, fetching more of the data's values and recomputing close calls as needed. */
export function* judge(analysis: Analysis, drawn: Drawn, first: number): Procedure<Round> {
  const rule = ruleOf(analysis);
  const { sample, solver } = drawn;
  // Values that tie with the cutoff may be many. The loop below fetches more if close calls keep them all.
  const cutoff = rule.threshold + quantile(sample.sorted(0), rule.quantile) * (1 + 2 * NULL_ERROR);
  yield* analysis.spectrum.needValuesToJudge(Math.min(cutoff, OUT_OF_REACH), Math.max(rule.leading, first + 1));
  for (;;) {
    yield* computed(sample.sort(analysis.spectrum.sigma.length));
    const verdict = decide(analysis.spectrum.sigma, sample, rule, first);
    const trials = analysis.settings.fast
      ? NO_TRIALS
      : closeCalls(analysis.spectrum.sigma, sample, rule, first, verdict);
    if (trials.length > 0) {
      sample.replace(trials, yield* analysis.startTrials({ trials, count: sample.count, solver, precise: true }));
    } else if (verdict.rank >= analysis.spectrum.sigma.length && verdict.rank < analysis.spectrum.size) {
      yield* analysis.spectrum.needValues(verdict.rank + 1);
    } else {
      return { sample, solver, ...verdict };
    }
  }
}

/** Whether a pairwise count ran out of null values before a component failed. */
export const ranOut = (analysis: Analysis, { rank, sample }: Round): boolean =>
  analysis.settings.comparison === 'pairwise' && rank === sample.count && rank < analysis.spectrum.size;

function* firstPairwiseCount(analysis: Analysis, dataValues: Procedure<void>): Procedure<number> {
  const { leading, trials } = analysis.settings;
  if (leading === analysis.spectrum.size || analysis.data.rows * analysis.data.columns * trials < PILOT_WORTHWHILE)
    return leading;
  const pilot = yield* startPilot(analysis, leading);
  yield* dataValues;
  const { threshold } = ruleOf(analysis);
  const allStandOut = pilot.every((value, k) => analysis.spectrum.sigma[k] > threshold + 1.05 * value);
  return allStandOut ? yield* likelyCount(analysis, leading) : leading;
}

/** A pairwise round, with more values per trial than `count` if the rank needs them. */
export function* pairwiseRound(analysis: Analysis, count: number, dataValues?: Procedure<void>): Procedure<Round> {
  const drawn = yield* draw(analysis, count);
  if (dataValues) yield* dataValues;
  const round = yield* judge(analysis, drawn, 0);
  if (!ranOut(analysis, round)) return round;
  const least = Math.min(analysis.spectrum.size, Math.ceil(1.5 * round.rank));
  return yield* pairwiseRound(analysis, Math.max(least, yield* likelyCount(analysis, round.rank)));
}

/** A round that counts on from the `kept` components. The data's own values are computed beside the trials. */
export function* runRound(analysis: Analysis, kept: number): Procedure<Round> {
  const { spectrum, settings } = analysis;
  const listed = Math.max(settings.leading, kept + 1);
  // A full SVD gains more from threaded BLAS, which it gets only when alone.
  if (analysis.data.workload.solver === 'svd') yield* spectrum.needValues(listed);
  const dataValues = spectrum.startValues(listed);
  if (settings.comparison === 'pairwise')
    return yield* pairwiseRound(analysis, yield* firstPairwiseCount(analysis, dataValues), dataValues);
  const drawn = yield* draw(analysis, 1);
  yield* dataValues;
  return yield* judge(analysis, drawn, kept);
}
