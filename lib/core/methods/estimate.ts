import type { Method, Result } from '../../../types/index.js';
import { knownOptions } from '../options/check.js';
import { OPTION_NAMES } from '../options/settings.js';
import type { Call, Procedure } from '../runtime/call.js';
import { Analysis } from './analysis.js';
import { counted, firstJudged, isFinal, NO_ROUNDS, withRound } from './history.js';
import { readRequest } from './request.js';
import { buildResult } from './result.js';
import { runRound } from './round.js';

/** FlipPA, BlockFlipPA or PermPA, from the caller's arguments to the result. */
export function* estimate(call: Call, method: Method, data: unknown, given: unknown): Procedure<Result> {
  const analysis = yield* Analysis.open(call, readRequest(call, method, data, knownOptions(given, OPTION_NAMES)));
  for (let history = NO_ROUNDS; ;) {
    const round = counted(analysis, yield* runRound(analysis, firstJudged(analysis, history.kept.length)));
    history = withRound(analysis, history, round);
    if (isFinal(analysis, history.added, round.capped)) return yield* buildResult(analysis, history, round);
    const stop = yield* analysis.nextRound(round.rank);
    if (stop) return yield* buildResult(analysis, history, round, stop);
  }
}
