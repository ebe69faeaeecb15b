import type { Spectrum } from '../../../types/backend.js';
import type { Options, RunOptions } from '../../../types/index.js';
import { readInput } from '../input/source.js';
import { inRange, timesPowerOfTwo } from '../numerics/units.js';
import { resolveSettings } from '../options/settings.js';
import { runAsync } from '../runtime/call.js';
import type { Runtime } from '../runtime/runtime.js';
import { DataSpectrum, NO_COMPONENTS } from './data-spectrum.js';
import { prepareData } from './prepare.js';

export interface DecomposeOptions extends RunOptions, Pick<Options, 'center' | 'scale' | 'vectors'> {
  /** How many components; all by default. */
  count?: number;
}

/** A matrix's leading singular values, and with `vectors` one left and one right vector for each, end to end. */
export function decompose(runtime: Runtime, data: unknown, options: DecomposeOptions = {}): Promise<Spectrum> {
  return runAsync(runtime, function* (call) {
    const { count = Infinity, center, scale, vectors, ...controls } = options;
    const input = readInput(data);
    const settings = resolveSettings('flippa', { center, scale, vectors, leading: count, seed: 0 }, input.source);
    const prepared = yield* prepareData(call, { input, method: 'flippa', settings, controls, trials: 0 });
    const { leading } = prepared.settings;
    const spectrum = new DataSpectrum(prepared);
    if (!vectors) yield* spectrum.needValues(leading);
    const found = vectors
      ? yield* spectrum.leading(leading, 'any')
      : { ...NO_COMPONENTS, values: spectrum.sigma.subarray(0, leading) };
    return {
      ...found,
      values: found.values.map((value) => inRange(timesPowerOfTwo(value, prepared.prepared.exponent))),
    };
  });
}
