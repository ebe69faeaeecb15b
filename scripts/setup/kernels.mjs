import { run, say, unlessFresh } from './shell.mjs';

const COMPILER = 'scripts/setup/compile-kernels.mjs';
const GENERATED = 'lib/backends/pure/simd/generated';

/** Builds the WebAssembly kernels, which lib/ imports. */
export function buildKernels() {
  unlessFresh(`${GENERATED}/.built`, ['lib/backends/pure/assembly', COMPILER], () => {
    say('compiling AssemblyScript');
    run(process.execPath, [COMPILER, `${GENERATED}/binaries.ts`]);
  });
}
