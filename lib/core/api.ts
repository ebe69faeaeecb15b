import type { Api } from '../../types/api.js';
import type { Method } from '../../types/index.js';
import { estimate } from './methods/estimate.js';
import { findRank } from './methods/find-rank.js';
import { mergeShards, runShard } from './methods/shards.js';
import { integerOption, knownOptions, numberOption } from './options/check.js';
import { runAsync, runSync } from './runtime/call.js';
import type { Runtime } from './runtime/runtime.js';

const MAX_THREADS = 1024;

export function createApi(runtime: Runtime): Api {
  // The declared result types only narrow `Result` by what the options ask for, hence the casts.
  const async = (method: Method) => (data: unknown, options: unknown) =>
    runAsync(runtime, (call) => estimate(call, method, data, options));
  const sync = (method: Method) => (data: unknown, options: unknown) =>
    runSync(runtime, (call) => estimate(call, method, data, options));
  return {
    flippa: async('flippa') as Api['flippa'],
    flippaSync: sync('flippa') as Api['flippaSync'],
    blockFlippa: async('blockFlippa') as Api['blockFlippa'],
    blockFlippaSync: sync('blockFlippa') as Api['blockFlippaSync'],
    permpa: async('permpa') as Api['permpa'],
    permpaSync: sync('permpa') as Api['permpaSync'],
    findRank: (data, options) => runAsync(runtime, (call) => findRank(call, data, options)),
    findRankSync: (data, options) => runSync(runtime, (call) => findRank(call, data, options)),
    runTrials: (data, options) => runAsync(runtime, (call) => runShard(call, data, options)),
    mergeTrials: (data, shards, options) => runAsync(runtime, (call) => mergeShards(call, data, shards, options)),
    backendInfo: () => runtime.info(),
    configure(configuration) {
      const options = knownOptions(configuration, ['threads', 'memoryLimit']);
      const threads = integerOption(options, 'threads', 1, MAX_THREADS);
      const bytes = numberOption(options, 'memoryLimit', 'a number of bytes, at least 1', (limit) => limit >= 1);
      const resources = runtime.resources();
      resources.configure(threads ?? 0, Math.min(Math.floor(bytes ?? 0), Number.MAX_SAFE_INTEGER));
      return { threads: resources.threads(), memoryLimit: resources.memoryLimit() };
    },
  };
}
