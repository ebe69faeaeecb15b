import type { Addon } from '../../types/addon.js';
import { nativeBackend } from './native/backend.js';
import { loadAddon } from './native/load.js';
import { faultOf } from './native/self-check.js';
import { createPureBackend, pureBackend } from './pure/backend.js';
import { describe, messageOf } from '../core/errors.js';
import { environmentVariable, usableCores, usableMemory } from './machine.js';
import type { Runtime } from '../core/runtime/runtime.js';
import { localResources, pureRuntime } from './pure-runtime.js';
import { threadPool } from './pure/threads/thread-pool.js';

/** The addon is checked before its first analysis, and not as it loads, because loading must start no thread. */
function nativeRuntime(addon: Addon): Runtime {
  const backend = nativeBackend(addon);
  let fault: ReturnType<typeof faultOf>;
  return {
    select(choice) {
      if (choice === 'pure') return pureBackend;
      if (fault === undefined) fault = faultOf(backend);
      if (!fault) return backend;
      const reason = `the addon failed its check against known answers (${firstLine(fault)}).`;
      detected = fallbackRuntime(threadedRuntime(reason, addon.memoryLimit(), addon.threads()));
      return detected.select(choice);
    },
    resources: () => addon,
    info: () => ({ backend: 'native', ...addon.describe(), threads: addon.threads(), reason: null }),
  };
}

/** Windows ends its messages with "\r\n". */
const firstLine = (message: string): string => message.split(/\r?\n/)[0].replace(/\.$/, '');

/** The pure backend in the addon's place, with worker threads in the place of its pool. */
function threadedRuntime(reason: string, memoryLimit: number, threads = usableCores()): Runtime {
  const resources = localResources(memoryLimit, threads);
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
    return fallbackRuntime(threadedRuntime(`the addon did not load (${firstLine(messageOf(error))}).`, memoryLimit));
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
