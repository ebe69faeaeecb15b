// The addon counts its bytes where it allocates them. On every route, their peak must be within its plan.
import { afterEach, expect, it } from 'vitest';
import { cellCounts, DATA_KINDS, genotypes, sparseData } from '../../bench/support/data.js';
import { watch } from '../../bench/support/watch.js';
import { loadAddon } from '../../lib/backends/native/load.js';
import { runtime } from '../../lib/backends/node.js';
import { configure, findRank, flippa, permpa } from '../../lib/index.js';

const defaults = configure();
afterEach(() => void configure(defaults));

const { dense, float32 } = DATA_KINDS;
const LEAN = Symbol('under a limit just below what the fastest route takes');

it.each<[string, () => unknown, object, (typeof flippa | typeof findRank)?]>([
  ['SVD', () => dense(600, 200), { solver: 'svd', vectors: true, trials: 2 }],
  ['Gram', () => dense(600, 450), { solver: 'gram', center: true, deflate: true, trials: 2 }],
  ['formed Gram', () => dense(8000, 100), {}],
  ['formed Gram', () => dense(8000, 60), { comparison: 'pairwise' }],
  ['interleaved Gram', () => float32(60, 12_000), { preset: 'omics' }],
  ['block Gram', () => genotypes(300, 8000), { preset: 'genotypes' }],
  ['block Gram', () => genotypes(600, 6000), { preset: 'genotypes', [LEAN]: true }],
  ['flipped panels', () => dense(900, 500), { trials: 4 }, permpa],
  ['signed', () => dense(900, 500), { preset: 'table', vectors: true }],
  ['signed', () => dense(900, 500), {}, findRank],
  ['streamed', () => cellCounts(3000, 1000), { preset: 'counts', trials: 8, [LEAN]: true }],
  ['sparse', () => sparseData(1500, 6000), {}],
  ['thinned', () => cellCounts(2000, 3000), { preset: 'counts', fast: true }],
  ['thinned', () => float32(2100, 2000), { fast: true }],
])('holds no more than it plans on the route "%s" (%#)', async (route, draw, given, call = flippa) => {
  const X = draw() as never;
  const options = { seed: 1, trials: 32, ...Object.fromEntries(Object.entries(given)) };
  const watched = async () => {
    const seen = watch(runtime);
    const addon = loadAddon();
    addon.peakBytes();
    await call(X, options).finally(seen.stop);
    return { ...seen, peak: addon.peakBytes() };
  };
  if (LEAN in given) configure({ memoryLimit: 0.8 * (await watched()).reserved });
  const { reports, planned, peak } = await watched();
  expect(reports.map((report) => report.route)).toContain(route);
  expect(peak).toBeLessThanOrEqual(planned);
  // Otherwise the count has lost sight of the large arrays, or the plan refuses calls for nothing.
  expect(peak).toBeGreaterThan(planned / 8);
});
