import type { Addon } from '../../types/addon.js';
import { nativeBackend } from './native/backend.js';
import { loadAddon } from './native/load.js';
import { createPureBackend, pureBackend } from './pure/backend.js';
import { describe, messageOf } from '../core/errors.js';
import { environmentVariable, usableCores, usableMemory } from './machine.js';
import type { Runtime } from '../core/runtime/runtime.js';
import { localResources, pureRuntime } from './pure-runtime.js';
import { threadPool } from './pure/threads/thread-pool.js';

function nativeRuntime(addon: Addon): Runtime {
  const backend = nativeBackend(addon);
  return {
    select: (choice) => (choice === 'pure' ? pureBackend : backend),
    resources: () => addon,
    info: () => ({ backend: 'native', ...addon.describe(), threads: addon.threads(), reason: null }),
  };
}

/** The pure backend in the addon's place, with worker threads in the place of its pool. */
function threadedRuntime(reason: string, memoryLimit: number): Runtime {
  const resources = localResources(memoryLimit, usableCores());
  return pureRuntime(reason, resources, createPureBackend(threadPool(() => resources.threads())));
}

/** The pure backend, with one warning the first time that it stands in unasked. */
function fallbackRuntime(fallback: Runtime): Runtime {
  let warned = false;
  return {
    ...fallback,
    select(choice = 'auto') {
      if (choice === 'auto' && !warned) {
        warned = true;
        process.emitWarning(
          `flippa is using its slower TypeScript backend: ${fallback.info().reason} ` +
            'Set FLIPPA_BACKEND=pure to choose it without this warning.',
          { code: 'FLIPPA_FALLBACK' },
        );
      }
      return fallback.select(choice);
    },
  };
}

function detect(): Runtime {
  const memoryLimit = Math.floor(usableMemory() / 2);
  const forced = environmentVariable('FLIPPA_BACKEND');
  const simd = environmentVariable('FLIPPA_SIMD') ?? '';
  if (forced === 'pure') return threadedRuntime('FLIPPA_BACKEND is set to pure.', memoryLimit);
  if (forced && forced !== 'native' && forced !== 'auto') {
    process.emitWarning(`flippa ignores FLIPPA_BACKEND=${describe(forced)}: the value that it knows is pure.`);
  }
  try {
    const addon = loadAddon();
    addon.initialize(simd, usableCores(), memoryLimit);
    return nativeRuntime(addon);
  } catch (error) {
    const cause = messageOf(error).split('\n')[0].replace(/\.$/, '');
    return fallbackRuntime(threadedRuntime(`the addon did not load (${cause}).`, memoryLimit));
  }
}

let detected: Runtime | undefined;
const current = (): Runtime => (detected ??= detect());

/** The runtime of `flippa` in Node. The addon loads on first use. */
export const runtime: Runtime = {
  select: (choice) => current().select(choice),
  resources: () => current().resources(),
  info: () => current().info(),
};
