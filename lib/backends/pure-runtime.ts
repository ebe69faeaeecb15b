import type { Backend, Resources } from '../../types/backend.js';
import { pureBackend } from './pure/backend.js';
import { usesSimd } from './pure/simd/arena.js';
import { failure } from '../core/errors.js';
import type { Runtime } from '../core/runtime/runtime.js';
import { option, text } from '../core/support/message.js';

/** Limits for the calls of this JavaScript thread. Without a number of `threads`, there is one, whatever is configured. */
export function localResources(memoryLimit: number, threads?: number): Resources {
  let held = 0;
  return {
    threads: () => threads ?? 1,
    memoryLimit: () => memoryLimit,
    configure(count, limit) {
      if (count > 0 && threads) threads = count;
      if (limit > 0) memoryLimit = limit;
    },
    reserve(bytes) {
      if (held + bytes > memoryLimit) return false;
      held += bytes;
      return true;
    },
    release(bytes) {
      held -= bytes;
    },
  };
}

/** A runtime with the TypeScript backend alone. `reason` says why there is no other. */
export function pureRuntime(reason: string, resources: Resources, backend: Backend = pureBackend): Runtime {
  return {
    select(choice) {
      if (choice !== 'native') return backend;
      throw failure(
        'NATIVE_UNAVAILABLE',
        text`The native backend is not available: ${reason} Use ${option('backend', 'auto')}.`,
      );
    },
    resources: () => resources,
    info: () => ({
      backend: 'pure',
      simd: usesSimd() ? 'wasm' : null,
      blas: null,
      threads: resources.threads(),
      reason,
    }),
  };
}
