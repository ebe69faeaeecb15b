import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { toDense, toSource } from '../../lib/core/input/source.js';
import { readMatrix } from '../../lib/io/index.js';
import type { MatrixInput } from '../../types/index.js';
import { DATA_KINDS, nameOf, PLANTED_RANK } from '../support/data.js';
import { markdownTable } from '../../scripts/support/markdown.js';
import {
  BASELINE,
  figure,
  type Footprint,
  inFreshProcess,
  median,
  megabytes,
  type MemoryJob,
  times,
} from '../support/measure.js';
import { type PeerMatrix, pythonPeer } from '../support/python.js';

const HEADER = ['Rank', 'Rounds', 'Seconds', 'Peak MB beyond the input'];

const cellsOf = ({ rank, rounds, ms, bytes }: Footprint): string[] => [
  String(rank),
  String(rounds),
  figure(ms / 1000),
  megabytes(bytes),
];

const counts = (rows: number, columns: number, fast: boolean): MemoryJob => ({
  rows,
  columns,
  data: 'counts',
  options: { preset: 'counts', fast },
});

/** A public data set, which may lie beside the project. */
const file = (name: string, options: MemoryJob['options']): MemoryJob => ({
  rows: 0,
  columns: 0,
  file: { path: join(__dirname, '../../../shared/data', name) },
  options,
});

async function forPython({ file: own, rows, columns, data = 'dense' }: MemoryJob): Promise<PeerMatrix> {
  const source = toSource(own ? ((await readMatrix(own.path)) as MatrixInput) : DATA_KINDS[data](rows, columns));
  return source.kind === 'sparse' ? { ...source, ...source.read() } : toDense(source);
}

const TURNS = 3;

/** Calls that take longer than this many PCAs are not repeated. */
const MOST_REPEATED = 6;

/** Whole calls beside one PCA of the same matrix, in turns, each in a fresh process. */
export async function pca(): Promise<string> {
  const pbmc = (fast: boolean): MemoryJob => file('pbmc_facs.h5ad', { preset: 'counts', fast });
  const groups: [string, [string, MemoryJob, NodeJS.ProcessEnv?][]][] = [
    [
      '30,000×4,000 counts',
      [
        ['`fast`', counts(30_000, 4000, true)],
        ['no flag', counts(30_000, 4000, false)],
      ],
    ],
    [
      '3,774 blood cells',
      [
        ['`fast`', pbmc(true)],
        ['no flag', pbmc(false)],
        ['`fast`, on the fallback', pbmc(true), { FLIPPA_BACKEND: 'pure' }],
      ],
    ],
    ['HapMap 3 genotypes', [['no flag', file('hapmap3/hapmap3.bed', { preset: 'genotypes' })]]],
  ];
  const rows: string[][] = [];
  for (const [name, calls] of groups) {
    const [[, first]] = calls;
    if (first.file && !existsSync(first.file.path)) continue;
    const matrix = await forPython(first);
    const peerTimes: number[] = [];
    const runs = calls.map((): Footprint[] => []);
    for (let turn = 0; turn < TURNS; turn++) {
      peerTimes.push(median((await pythonPeer('pca', matrix)).times) / 100);
      calls.forEach(([, job, env], k) => {
        if (turn === 0 || runs[k][0].ms < MOST_REPEATED * peerTimes[0]) runs[k].push(inFreshProcess(job, env));
      });
    }
    calls.forEach(([how], k) => {
      const ms = median(runs[k].map((run) => run.ms));
      rows.push([
        name,
        how,
        ...cellsOf({ ...runs[k][0], ms }),
        figure(median(peerTimes) / 1000),
        `**${figure(ms / median(peerTimes))}**`,
      ]);
    });
  }
  return markdownTable(['Data', 'Call', ...HEADER, 'One PCA, seconds', 'PCAs'], rows);
}

/** Single-cell counts and genotypes at their full sizes, each call once, in a fresh process. */
export function large(): string {
  const genotypes: MemoryJob = { rows: 2500, columns: 100_000, data: 'genotypes', options: { preset: 'genotypes' } };
  const jobs: [string, MemoryJob, NodeJS.ProcessEnv?][] = [
    ['Counts, `fast`', counts(1_000_000, 5000, true)],
    ['Genotypes', genotypes],
  ];
  if (BASELINE) jobs.push(['Genotypes, in the last release', genotypes, BASELINE]);
  const runs = jobs.map(([, job, env]) => inFreshProcess(job, env));
  if (runs.some(({ rank }) => rank !== PLANTED_RANK)) process.exitCode = 1;
  const rows = jobs.map(([name, job], k) => [name, nameOf([job.rows, job.columns]), ...cellsOf(runs[k])]);
  const gain = BASELINE ? `\n\nThe genotypes take ${times(runs[1].ms / runs[2].ms)} the last release's time.` : '';
  return markdownTable(['Data', 'Size', ...HEADER], rows) + gain;
}
