import type { Result, Shard } from '../../../types/index.js';
import { FlipPAError, invalidOption } from '../errors.js';
import { fingerprint } from '../input/fingerprint.js';
import { readInput } from '../input/source.js';
import { integerOption, knownOptions, RUN_OPTIONS, runOptions } from '../options/check.js';
import { blameFor } from '../options/presets.js';
import { formatFor, methodOption, OPTION_NAMES } from '../options/settings.js';
import { fitOption } from '../options/unsound.js';
import { type Call, computed, type Procedure } from '../runtime/call.js';
import { NullSample } from '../statistics/null-sample.js';
import { attachParts, option, text } from '../support/message.js';
import { Analysis, trialRange } from './analysis.js';
import { NO_ROUNDS, withRound } from './history.js';
import { readRequest } from './request.js';
import { buildResult } from './result.js';
import { judge, likelyCount, ranOut } from './round.js';
import { joinShards, otherData, valuesPerTrial } from './shard-format.js';

/** The rank needs more values per trial than pairwise shards hold. */
export class ShallowShardsError extends FlipPAError {
  constructor(
    held: number,
    /** What to run the shards with. */
    readonly leading: number,
  ) {
    const message = text`The rank is at least ${held}, and these pairwise shards hold only that many values per trial.
      Run them again with ${option('leading', leading)}.`;
    super('INVALID_INPUT', String(message), { option: 'leading' });
    attachParts(this, message);
  }
}

export function* runShard(call: Call, data: unknown, given: unknown): Procedure<Shard> {
  const options = knownOptions(given, [...OPTION_NAMES, 'start', 'end', 'method']);
  const request = readRequest(call, methodOption(options), data, options);
  const { input, method, settings } = request;
  if (options.seed === undefined)
    throw invalidOption(text`Shards need a ${option('seed')}. Give all shards of an analysis the same one.`);
  if (settings.deflate) {
    const cause = settings.missing === 'fit' ? fitOption(settings) : blameFor(options)('deflate');
    throw invalidOption(
      text`${cause} cannot be split into shards, as each round depends on the last. Run it as one call, or on the queue.`,
    );
  }
  const start = integerOption(options, 'start', 0, settings.trials);
  const end = integerOption(options, 'end', start ?? 0, settings.trials);
  if (start === undefined || end === undefined) {
    throw invalidOption(
      text`runTrials needs ${option('start')} and ${option('end')}: it runs the trials from start up to, but not
        including, end.`,
    );
  }

  let identity = '';
  const afterCopy = (): void => void (identity = fingerprint(input.source));
  const analysis = yield* Analysis.open(call, { ...request, trials: end - start }, { afterCopy });
  const count = valuesPerTrial(analysis.settings);
  const solver = analysis.planTrials(count);
  const values = yield* analysis.startTrials({ trials: trialRange(start, end), count, solver }, true);
  return {
    formatVersion: formatFor(settings),
    method,
    settings: analysis.settings,
    fingerprint: identity,
    start,
    end,
    backend: analysis.data.backend.name,
    solver,
    nullValues: yield* computed(new NullSample(values, count, false).toArrays(count, analysis.toDataUnits)),
  };
}

export function* mergeShards(call: Call, data: unknown, shards: unknown, given: unknown): Procedure<Result> {
  const controls = runOptions(knownOptions(given, RUN_OPTIONS));
  const input = readInput(data);
  const { method, settings, solver, count, values, fingerprint: expected } = joinShards(shards, input.source);
  const afterCopy = (): void => {
    if (fingerprint(input.source) !== expected) throw otherData('Each shard');
  };
  const analysis = yield* Analysis.open(
    call,
    { input, method, settings, controls, trials: settings.trials },
    { afterCopy },
  );
  yield* analysis.spectrum.startValues(analysis.settings.leading);

  const sample = new NullSample(values.map(analysis.toWorkingUnits), count, solver === 'lanczos');
  const round = yield* judge(analysis, { sample, solver }, 0);
  if (ranOut(analysis, round)) throw new ShallowShardsError(count, yield* likelyCount(analysis, count));
  // Shards do not deflate, so this round is the last.
  return yield* buildResult(analysis, withRound(analysis, NO_ROUNDS, round), round);
}
