// npm run bench [-- PART… --write]
import { execFileSync } from 'node:child_process';
import { runParts } from '../../scripts/support/parts.js';
import { fallback } from './fallback.js';
import { large, pca } from './large.js';
import { load, server } from './load.js';
import { peers } from './peers.js';
import { presets } from './presets.js';
import { queue } from './queue.js';
import { scaling, small } from './scaling.js';
import { solvers } from './solvers.js';
import { sparse, variants } from './variants.js';
import { weights } from './weights.js';

// OpenBLAS reads these when it loads, which is yet to come. Without them, it and the peers use their best kernels.
delete process.env.OPENBLAS_CORETYPE;
delete process.env.OPENBLAS_L2_SIZE;
// A processor with only AVX2 would give flippa and the peers alike OpenBLAS's Haswell kernels.
if (process.env.FLIPPA_SIMD === 'avx2') process.env.OPENBLAS_CORETYPE = 'Haswell';

/** The comparison with the peers, in a process that is held to one instruction set, if the processor has it. */
const peersOn = (simd: 'avx512' | 'avx2') => (): string | undefined => {
  const env = { ...process.env, FLIPPA_SIMD: simd };
  const probe = "require('flippa').backendInfo().simd";
  if (execFileSync(process.execPath, ['-p', probe], { env, encoding: 'utf8' }).trim() !== simd) return undefined;
  const args = [...process.execArgv, __filename, 'peers'];
  return execFileSync(process.execPath, args, { env, encoding: 'utf8' }).replace('## peers', '').trim();
};

/** The page that holds each part's table. The other parts only print theirs. */
const PAGES: Record<string, string[]> = {
  performance: ['pca', 'large', 'avx2', 'avx512', 'small', 'weights', 'fallback'],
  server: ['load', 'server'],
  distributed: ['queue'],
};

const parts = {
  ...{ pca, large, avx2: peersOn('avx2'), avx512: peersOn('avx512'), small, weights: () => weights(), fallback },
  ...{ load, server, queue, presets, variants, sparse, solvers, scaling },
};

// `peers` takes the processor's best kernels, whatever they are. It runs only when named.
runParts({ ...(process.argv.includes('peers') && { peers }), ...parts }, (part) => {
  const page = Object.keys(PAGES).find((name) => PAGES[name].includes(part));
  return page && `docs/${page}.md`;
});
