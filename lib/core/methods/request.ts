import type { Method } from '../../../types/index.js';
import { readInput } from '../input/source.js';
import { blameFor } from '../options/presets.js';
import { resolveControls, resolveSettings } from '../options/settings.js';
import { readWeights } from '../options/weights.js';
import type { Call } from '../runtime/call.js';
import type { Unchecked } from '../support/unchecked.js';
import type { Request } from './prepare.js';
import { reserveLabels } from './workload.js';

/** Checks a call's data and the values of its options. */
export function readRequest(call: Call, method: Method, data: unknown, options: Unchecked): Request {
  const input = readInput(data);
  reserveLabels(call, options, input.source);
  const settings = resolveSettings(method, options, input.source);
  const weights = readWeights(options.weights, input.source);
  const controls = resolveControls(options);
  return { input, weights, method, settings, blame: blameFor(options), controls, trials: settings.trials };
}
