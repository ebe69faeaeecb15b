import { execFileSync } from 'node:child_process';
import { defineConfig } from 'vitest/config';

const PROBE = "process.stdout.write(require('./dist/lib/index.js').backendInfo().simd ?? '')";

const runsHere = (simd: string) =>
  execFileSync(process.execPath, ['-e', PROBE], { env: { ...process.env, FLIPPA_BACKEND: '', FLIPPA_SIMD: simd } })
    .toString()
    .includes(simd);

// The portable path is listed unprobed, so that the suite fails if the addon does not load at all.
const paths = [...['avx512', 'avx2'].filter(runsHere), 'portable'];

/** These replace modules, timers or the process's streams, so each gets a new process. The others share theirs, which is quicker. */
const MOCKING = ['test/{bullmq,cli}/*.test.ts'];

const project = (name: string, env: Record<string, string>, include: string[], exclude: string[] = []) => ({
  test: {
    name,
    include,
    exclude,
    isolate: include === MOCKING,
    env: { FLIPPA_BACKEND: '', FLIPPA_SIMD: '', ...env },
    // Four times the default young generation, as the tests allocate quickly.
    execArgv: ['--max-semi-space-size=64'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});

const CORE = ['test/core/*.test.ts'];
/** The files whose outcome can depend on the kernels. The best path runs the others too. */
const KERNELS = ['test/core/{known-answers,routes,hard-matrices,outliers,projection,storage}.test.ts'];
const ADDON_ONLY = ['test/core/{routes,planned-memory}.test.ts'];
/** AVX2 alone takes its bounds from 16-bit steps. */
const BOUNDS = ['test/core/find-rank.test.ts'];
/** What the fallback's plain loops run: every route against ml-matrix, and the matrices that are hard for Lanczos. */
const PLAIN_LOOPS = ['test/unit/pure-backend.test.ts', 'test/core/hard-matrices.test.ts'];

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      ...paths.map((simd, k) =>
        project(
          k === 0 ? 'default' : simd,
          { FLIPPA_SIMD: simd },
          k === 0 ? CORE : [...KERNELS, ...(simd === 'avx2' ? BOUNDS : [])],
        ),
      ),
      project('pure', { FLIPPA_BACKEND: 'pure' }, CORE, ADDON_ONLY),
      project('pure-plain', { FLIPPA_BACKEND: 'pure', FLIPPA_SIMD: 'portable' }, PLAIN_LOOPS),
      project('isolated', {}, MOCKING),
      project('rest', {}, ['test/**/*.test.ts'], [...CORE, ...MOCKING]),
    ],
  },
});
