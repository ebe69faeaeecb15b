import type { Method, Result } from '../../../types/index.js';
import { knownOptions } from '../options/check.js';
import { OPTION_NAMES } from '../options/settings.js';
import type { Call, Procedure } from '../runtime/call.js';
import { Analysis } from './analysis.js';
import { keptIn } from './deflation.js';
import { readRequest } from './request.js';
import { conclude, newHistory } from './result.js';
import { runRound } from './round.js';

/** FlipPA, BlockFlipPA or PermPA, from the caller's arguments to the result. */
export function* estimate(call: Call, method: Method, data: unknown, given: unknown): Procedure<Result> {
  const analysis = yield* Analysis.open(call, readRequest(call, method, data, knownOptions(given, OPTION_NAMES)));
  const history = newHistory();
  for (;;) {
    const result = yield* conclude(analysis, history, yield* runRound(analysis, keptIn(history.added)));
    if (result) return result;
  }
}
