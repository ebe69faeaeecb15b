import { ASSUMED_MEMORY, ifPermitted } from './permission.js';
import { localResources, pureRuntime } from './pure-runtime.js';

/** What the platform tells of its memory without an import. Browsers tell little. */
function usableMemory(): number {
  const { process, navigator } = globalThis as {
    process?: Partial<Pick<NodeJS.Process, 'getBuiltinModule' | 'constrainedMemory'>>;
    navigator?: { deviceMemory?: number };
  };
  const machine =
    ifPermitted(() => process?.getBuiltinModule?.('os').totalmem()) ??
    (navigator?.deviceMemory ? navigator.deviceMemory * 2 ** 30 : ASSUMED_MEMORY);
  return Math.min(machine, ifPermitted(() => process?.constrainedMemory?.()) || Infinity);
}

/** The runtime of `flippa/pure` and of browser bundles. */
export const runtime = pureRuntime(
  'this entry point (flippa/pure, or a browser bundle) has the TypeScript backend only.',
  localResources(Math.floor(usableMemory() / 2)),
);
