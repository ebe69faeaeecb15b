import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defineConfig, type Plugin } from 'vitest/config';
import { SHORT_RUN_FLAGS } from './scripts/setup/shell.mjs';

const ROOT = fileURLToPath(new URL('.', import.meta.url));

const PROBE = "process.stdout.write(require('./dist/lib/index.js').backendInfo().simd ?? '')";

const runsHere = (simd: string) =>
  execFileSync(process.execPath, ['-e', PROBE], { env: { ...process.env, FLIPPA_BACKEND: '', FLIPPA_SIMD: simd } })
    .toString()
    .includes(simd);

// The portable path is listed unprobed, so that the suite fails if the addon does not load at all.
const [best, ...otherPaths] = [...['avx512', 'avx2'].filter(runsHere), 'portable'];

if (process.arch === 'x64' && best !== 'avx512') {
  const hasWide = runsHere('wide');
  if (hasWide) otherPaths.push('wide');
  console.warn(
    'This processor lacks AVX-512, so the tests cannot run its instructions. ' +
      (hasWide
        ? 'The project "wide" runs its layouts and loops without them.'
        : '`npm test` builds a stand-in for them.'),
  );
}

/** These replace modules, timers or the environment, so each gets a new process. The others share theirs, which is quicker. */
const MOCKING = ['test/bullmq/{bullmq6,cache,hosted}.test.ts', 'test/cli/process.test.ts'];

/** Turns an import from lib/ into one from dist/lib/, which Node loads as it is. That tests what ships, and is quicker. */
const builtLibrary: Plugin = {
  name: 'built-library',
  enforce: 'pre',
  resolveId(source, importer) {
    if (!importer || !source.startsWith('.')) return;
    const built = join(ROOT, 'dist', relative(ROOT, resolve(dirname(importer), source)));
    return existsSync(built) ? built : undefined;
  },
};

const project = (
  name: string,
  env: Record<string, string>,
  include: string[],
  { exclude = [] as string[], mocks = false } = {},
) => ({
  // Only modules that vitest itself loads can be replaced.
  plugins: mocks ? [] : [builtLibrary],
  test: {
    name,
    include,
    exclude,
    isolate: mocks,
    server: { deps: { external: [/\/dist\/lib\//] } },
    env: { FLIPPA_BACKEND: '', FLIPPA_SIMD: '', ...env },
    execArgv: SHORT_RUN_FLAGS,
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});

const CORE = ['test/core/*.test.ts'];
/** The files whose outcome can depend on the kernels. The best path runs the others too. */
const KERNELS = ['test/core/{known-answers,routes,large-routes,hard-matrices}.test.ts'];
/** AVX2 is what most users have, and it alone takes steps in 16 bits. */
const ON_AVX2 = ['test/core/{outliers,projection,find-rank}.test.ts'];
const ADDON_ONLY = ['test/core/{routes,planned-memory}.test.ts'];
/** What the fallback's plain loops run: every route against ml-matrix, and the matrices that are hard for Lanczos. */
const PLAIN_LOOPS = ['test/unit/pure-backend.test.ts', 'test/core/hard-matrices.test.ts'];

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      project('default', { FLIPPA_SIMD: best }, CORE),
      ...otherPaths.map((simd) =>
        project(simd, { FLIPPA_SIMD: simd, FLIPPA_OTHER_KERNELS: '1' }, [
          ...KERNELS,
          ...(simd === 'avx2' ? ON_AVX2 : []),
        ]),
      ),
      project('pure', { FLIPPA_BACKEND: 'pure' }, CORE, { exclude: ADDON_ONLY }),
      project('pure-plain', { FLIPPA_BACKEND: 'pure', FLIPPA_SIMD: 'portable' }, PLAIN_LOOPS),
      project('isolated', {}, MOCKING, { mocks: true }),
      project('rest', {}, ['test/**/*.test.ts'], { exclude: [...CORE, ...MOCKING] }),
    ],
  },
});
