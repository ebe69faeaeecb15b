import type { RankResult } from '../../../types/index.js';
import { knownOptions } from '../options/check.js';
import { methodOption, OPTION_NAMES } from '../options/settings.js';
import type { Call, Procedure } from '../runtime/call.js';
import { NULL_ERROR, SLACK } from '../statistics/decision.js';
import { NullBounds } from '../statistics/null-bounds.js';
import { Analysis, trialRange } from './analysis.js';
import { boundedRound } from './bounded-round.js';
import { countOf, firstJudged, isFinal, keptIn } from './history.js';
import { readRequest } from './request.js';
import { describeRun } from './result.js';
import { likelyCount, pairwiseRound } from './round.js';
import { findWarnings } from './warnings.js';

/** Trials beyond the fewest that could reject a component, which often make up the number. */
const SPARE_TRIALS = 3;

/** Whether a few trials suffice to show that component k fails the pairwise comparison. */
function* failsEarly(analysis: Analysis, k: number): Procedure<boolean> {
  const { spectrum, settings } = analysis;
  const needed = new NullBounds(settings.trials, settings.quantile).needed.above;
  if (4 * (needed + SPARE_TRIALS) > settings.trials) return false;
  const count = k + 1;
  const trials = trialRange(0, needed + SPARE_TRIALS);
  const drawing = analysis.startTrials({ trials, count, solver: analysis.planTrials(count) });
  yield* spectrum.needValues(count);
  const values = yield* drawing;
  const bar = spectrum.sigma[k] - SLACK * spectrum.sigma[0] - analysis.toWorkingUnits(settings.threshold);
  return trials.filter((t) => values[t * count + k] - NULL_ERROR * values[t * count] >= bar).length >= needed;
}

/**
 * How many components pass, or any count above `maxRank`. No null value exceeds its trial's first, so those that pass
 * the upper edge pass pairwise too.
 */
function* pairwiseRank(analysis: Analysis, upperEdgeRank: number): Procedure<number> {
  if (upperEdgeRank === 0 || upperEdgeRank === analysis.spectrum.size) return upperEdgeRank;
  if (yield* failsEarly(analysis, upperEdgeRank)) return upperEdgeRank;
  const { rank, capped } = yield* pairwiseRound(analysis, yield* likelyCount(analysis, upperEdgeRank));
  return rank + Number(capped);
}

export function* findRank(call: Call, data: unknown, given: unknown): Procedure<RankResult> {
  const options = knownOptions(given, [...OPTION_NAMES, 'method']);
  const request = readRequest(call, methodOption(options), data, options);
  const analysis = yield* Analysis.open(call, { ...request, bounded: true });
  const { comparison, maxRank = Infinity } = analysis.settings;
  const added: number[] = [];
  for (;;) {
    const { rank: overEdge, cutoff } = yield* boundedRound(analysis, firstJudged(analysis, keptIn(added)));
    const passed =
      comparison === 'pairwise' && overEdge <= maxRank ? yield* pairwiseRank(analysis, overEdge) : overEdge;
    const { rank, capped } = countOf(analysis, passed);
    added.push(rank - keptIn(added));
    const final = isFinal(analysis, added, capped);
    const stop = final ? undefined : yield* analysis.nextRound(rank);
    if (!final && !stop) continue;
    const fit = analysis.correction.finish && (yield* analysis.correction.finish(rank));
    return {
      rank,
      rounds: added.map((kept) => ({ kept })),
      ...describeRun(analysis, analysis.data.budget.route.solver),
      warnings: yield* findWarnings({ analysis, rank, capped, cutoff, stop, fit }),
    };
  }
}
