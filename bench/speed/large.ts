import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { toSource } from '../../lib/core/input/source.js';
import { trialRange } from '../../lib/core/methods/analysis.js';
import { runtime } from '../../lib/backends/node.js';
import { markdownTable } from '../support/markdown.js';
import { AS_GIVEN, finish, USUAL_TRIALS } from '../support/tasks.js';
import { cellCounts, denseData, library, nameOf, PLANTED_RANK } from '../support/data.js';
import {
  figure,
  type Footprint,
  inFreshProcess,
  median,
  megabytes,
  type MemoryJob,
  timeInTurns,
  timeRuns,
  times,
} from '../support/measure.js';
import { pythonPeer } from '../support/python.js';

const TRIALS = 32;
const HEADER = ['Rank', 'Rounds', 'Seconds', 'Peak MB beyond the input'];

const cellsOf = ({ rank, rounds, ms, bytes }: Footprint): string[] => [
  String(rank),
  String(rounds),
  figure(ms / 1000),
  megabytes(bytes),
];

const counts = (rows: number, columns: number): MemoryJob => ({
  rows,
  columns,
  data: 'counts',
  options: { preset: 'counts' },
});

/** One Lanczos step of every trial on centred counts: under an infinite bar, each stops after its first. */
function firstSteps(rows: number, columns: number): { run: () => unknown; close: () => void } {
  const dataset = runtime
    .select('native')
    .open(toSource(cellCounts(rows, columns)), runtime.resources().threads(), false);
  finish(dataset.prepare({ ...AS_GIVEN, centerColumns: true, scale: true }));
  const draw = { ...USUAL_TRIALS, trials: trialRange(0, TRIALS), fewSigns: true };
  const bars = { below: Infinity, above: Infinity, enoughBelow: TRIALS, enoughAbove: TRIALS, steps: 1 };
  return {
    run: () => finish(dataset.bounds({ ...draw, ...bars })),
    close: () => dataset.close(),
  };
}

/** How the time of a Lanczos step grows with the rows. */
export async function steps(): Promise<string> {
  const sizes = [10_000, 100_000].map((rows) => firstSteps(rows, 5000));
  const [small, big] = await timeInTurns(sizes.map(({ run }) => run));
  for (const { close } of sizes) close();
  return `A Lanczos step of ${TRIALS} trials takes ${times(big / small)} the time: ${figure(big)} ms against ${figure(small)} ms.`;
}

/** Single-cell counts and genotypes at their own sizes, each call in a fresh process. */
export async function large(): Promise<string> {
  const X = denseData(5000, 1081);
  const plain =
    median(await timeRuns(() => library.flippa(X, { seed: 1, trials: TRIALS }), { least: 3 })) / X.data.length;
  const jobs: [string, MemoryJob][] = [
    ['Counts, 400 MB limit', { ...counts(30_000, 4000), memoryLimit: 400e6 }],
    ['Counts', counts(100_000, 5000)],
    ['Genotypes', { rows: 2500, columns: 100_000, data: 'genotypes', options: { preset: 'genotypes' } }],
  ];
  const rows: string[][] = [];
  const seconds: number[] = [];
  const peaks: number[] = [];
  for (const [name, job] of jobs) {
    const [full, quick] = [inFreshProcess(job), inFreshProcess({ ...job, method: 'findRank' })];
    if (full.rank !== PLANTED_RANK || quick.rank !== PLANTED_RANK) process.exitCode = 1;
    const perCell = full.ms / full.rounds / (job.rows * job.columns);
    seconds.push(full.ms / 1000, quick.ms / 1000);
    peaks.push(full.bytes);
    rows.push([
      name,
      nameOf([job.rows, job.columns]),
      ...cellsOf(full),
      times(perCell / plain),
      figure(quick.ms / 1000),
      megabytes(quick.bytes),
    ]);
  }
  const first = cellCounts(30_000, 4000);
  const svds = median((await pythonPeer('pca', first)).times) / 100 / 1000;
  const filled = (100 * first.values.length) / (first.rows * first.columns);
  const memoryGrowth = peaks[1] / inFreshProcess(counts(10_000, 5000)).bytes;
  return [
    markdownTable(
      ['Data', 'Size', ...HEADER, 'A round ÷ plain, per cell', '`findRank`: seconds', '`findRank`: MB'],
      rows,
    ),
    `In the first matrix ${figure(filled)}% of the cells are not zero. One \`scipy.sparse.linalg.svds\` of it, for 50 components, ` +
      `takes ${figure(svds)} s: \`flippa\` takes ${times(seconds[0] / svds)} that time, and \`findRank\` ${times(seconds[1] / svds)}.`,
    `From 10,000 to 100,000 rows of 5,000 columns, a call takes ${times(memoryGrowth)} the memory.`,
  ].join('\n\n');
}

/** Two public data sets, where they lie beside the project. */
export function files(): string {
  const folder = join(__dirname, '../../../shared/data');
  const cases = [
    ['pbmc_facs.h5ad', 'counts'],
    ['hapmap3/hapmap3.bed', 'genotypes'],
  ] as const;
  const rows = cases.map(([name, preset]) => {
    const path = join(folder, name);
    if (!existsSync(path)) return [`\`${name}\``, 'absent', '', '', '', '', ''];
    const job: MemoryJob = { rows: 0, columns: 0, file: { path }, options: { preset } };
    const quick = inFreshProcess({ ...job, method: 'findRank' });
    return [`\`${name}\``, `\`'${preset}'\``, ...cellsOf(inFreshProcess(job)), figure(quick.ms / 1000)];
  });
  return markdownTable(['File', 'Preset', ...HEADER, '`findRank`: seconds'], rows);
}
