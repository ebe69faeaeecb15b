// npm run check:memory: what a call reserves of `memoryLimit` against its measured peak, on every route.
import { inFreshProcess, type MemoryJob, megabytes, times } from './support/measure.js';
import { markdownTable } from '../scripts/support/markdown.js';
import { runParts } from '../scripts/support/parts.js';

const few = { trials: 32 };
const pure = { backend: 'pure', trials: 4 } as const;

const CASES: [string, MemoryJob][] = [
  ['Plain', { rows: 5000, columns: 1081, options: few }],
  ['Plain, 90 MB limit', { rows: 5000, columns: 1081, options: few, memoryLimit: 90e6 }],
  ['`findRank`', { rows: 5000, columns: 1081, method: 'findRank' }],
  ['Pairwise', { rows: 5000, columns: 1081, options: { ...few, comparison: 'pairwise' } }],
  [
    '`deflate`, `vectors`',
    { rows: 5000, columns: 1081, options: { ...few, center: true, deflate: true, vectors: true } },
  ],
  ["`'omics'`", { rows: 5000, columns: 1081, options: { ...few, preset: 'omics' } }],
  ["`'omics'`", { rows: 60, columns: 100_000, options: { ...few, preset: 'omics' } }],
  ["float32, `'omics'`", { rows: 60, columns: 60_000, data: 'float32', options: { ...few, preset: 'omics' } }],
  ['Plain', { rows: 200_000, columns: 50, options: few }],
  ['PermPA', { rows: 5000, columns: 1081, method: 'permpa', options: { trials: 4 } }],
  ["`solver: 'gram'`", { rows: 5000, columns: 1081, options: { trials: 4, solver: 'gram' } }],
  ["`solver: 'svd'`", { rows: 5000, columns: 600, options: { trials: 2, solver: 'svd', vectors: true } }],
  ['float32', { rows: 5000, columns: 1081, data: 'float32', options: few }],
  ['Sparse', { rows: 20_000, columns: 5000, data: 'sparse', options: few }],
  ['Sparse, 100 MB limit', { rows: 20_000, columns: 5000, data: 'sparse', options: few, memoryLimit: 100e6 }],
  ['Sparse, wide', { rows: 2000, columns: 50_000, data: 'sparse', options: few }],
  ['Sparse, rank 40', { rows: 160_000, columns: 400, data: 'fortyBlocks', options: { trials: 4 } }],
  ["Sparse, `'counts'`", { rows: 10_000, columns: 2000, data: 'counts', options: { preset: 'counts' } }],
  ['The same, `fast`', { rows: 10_000, columns: 2000, data: 'counts', options: { preset: 'counts', fast: true } }],
  ["Bytes, `'genotypes'`", { rows: 600, columns: 40_000, data: 'genotypes', options: { preset: 'genotypes' } }],
  ['Pure', { rows: 5000, columns: 600, options: pure }],
  ["Pure, `'omics'`", { rows: 60, columns: 50_000, options: { ...pure, preset: 'omics' } }],
  ["Pure, `solver: 'gram'`", { rows: 20_000, columns: 200, options: { ...pure, solver: 'gram' } }],
  ['Pure, sparse', { rows: 20_000, columns: 2000, data: 'sparse', options: pure }],
  ["Pure, sparse, `'counts'`", { rows: 4000, columns: 1000, data: 'counts', options: { ...pure, preset: 'counts' } }],
  ['Pure, sparse, rank 40', { rows: 160_000, columns: 400, data: 'fortyBlocks', options: pure }],
  [
    "Pure, bytes, `'genotypes'`",
    { rows: 200, columns: 40_000, data: 'genotypes', options: { ...pure, preset: 'genotypes' } },
  ],
];

function memory(): string {
  const rows = CASES.map(([name, job]) => {
    const { bytes, reserved, routes } = inFreshProcess(job);
    if (bytes > reserved) process.exitCode = 1;
    const size = [job.rows, job.columns].map((count) => count.toLocaleString('en-US')).join('×');
    return [name, size, routes.join('; '), megabytes(reserved), megabytes(bytes), times(bytes / reserved)];
  });
  return markdownTable(['Call', 'Size', 'Route', 'Reserved, MB', 'Peak, MB', 'Peak ÷ reserved'], rows);
}

runParts({ memory }, () => undefined);
