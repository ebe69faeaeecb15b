// An upper-edge analysis in steps that different machines may take, so that the queue can share out each round's
// trials. It is private: `options` are those of the methods, with `method` and a `seed`, and the same in every step.
import type { Result, Solver } from '../../../types/index.js';
import { knownOptions } from '../options/check.js';
import { methodOption, OPTION_NAMES } from '../options/settings.js';
import { type Call, type Procedure, runAsync } from '../runtime/call.js';
import type { Runtime } from '../runtime/runtime.js';
import { NullSample } from '../statistics/null-sample.js';
import { Analysis, type SavedRound, trialRange } from './analysis.js';
import { counted, firstJudged, type History, isFinal, NO_ROUNDS, withRound } from './history.js';
import { readRequest } from './request.js';
import { buildResult } from './result.js';
import { judge } from './round.js';

/** Where an analysis stands before a round's trials: plain data and Float64Arrays. */
export interface Checkpoint extends SavedRound {
  history: History;
}

export type Stage = { result: Result } | { checkpoint: Checkpoint };

function open(call: Call, data: unknown, given: unknown, saved?: SavedRound): Procedure<Analysis> {
  const options = knownOptions(given, [...OPTION_NAMES, 'method']);
  return Analysis.open(call, readRequest(call, methodOption(options), data, options), { saved });
}

/** The checkpoint of round 0. */
export const beginRounds = (runtime: Runtime, data: unknown, options: unknown): Promise<Stage> =>
  runAsync(runtime, function* (call) {
    return { checkpoint: { ...(yield* open(call, data, options)).save(), history: NO_ROUNDS } };
  });

/** The largest null value of each of the trials `start` ≤ t < `end` of a checkpoint's round. */
export const runRoundTrials = (
  runtime: Runtime,
  data: unknown,
  options: unknown,
  checkpoint: Checkpoint,
  start: number,
  end: number,
): Promise<Float64Array> =>
  runAsync(runtime, function* (call) {
    const analysis = yield* open(call, data, options, checkpoint);
    const draw = { trials: trialRange(start, end), count: 1, solver: analysis.planTrials(1) };
    return (yield* analysis.startTrials(draw, true)).map(analysis.toDataUnits);
  });

/** Decides a checkpoint's round from the null values of all its trials, in order. */
export const endRound = (
  runtime: Runtime,
  data: unknown,
  options: unknown,
  checkpoint: Checkpoint,
  nullValues: ArrayLike<number>,
): Promise<Stage> =>
  runAsync(runtime, function* (call) {
    const values = Float64Array.from(nullValues);
    const analysis = yield* open(call, data, options, checkpoint);
    const first = firstJudged(analysis, checkpoint.history.kept.length);
    yield* analysis.spectrum.startValues(Math.max(analysis.settings.leading, first + 1));
    const solver: Solver = analysis.planTrials(1);
    // Another machine's backend may have chosen Lanczos, so close calls are always computed again.
    const sample = new NullSample(values.map(analysis.toWorkingUnits), 1, true);
    const round = counted(analysis, yield* judge(analysis, { sample, solver }, first));
    const history = withRound(analysis, checkpoint.history, round);
    if (isFinal(analysis, history.added, round.capped)) return { result: yield* buildResult(analysis, history, round) };
    const stop = yield* analysis.nextRound(round.rank);
    if (stop) return { result: yield* buildResult(analysis, history, round, stop) };
    return { checkpoint: { ...analysis.save(), history } };
  });
