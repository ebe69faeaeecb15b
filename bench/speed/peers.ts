import { writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { renderChart } from '../support/chart.js';
import { markdownTable } from '../support/markdown.js';
import type { DenseMatrix, Options } from '../../types/index.js';
import { denseData, library, nameOf, type Shape } from '../support/data.js';
import {
  figure,
  inFreshProcess,
  median,
  megabytes,
  timeInTurns,
  timeRuns,
  times,
  withSpread,
} from '../support/measure.js';
import { type PeerRun, pythonPeer } from '../support/python.js';

const SHAPES: Shape[] = [
  [500, 300],
  [60, 5000],
  [2800, 25],
  [5000, 1081],
];

const PYTHON_PEERS = { 'NumPy SVD': 'svd', 'Gram + eigvalsh': 'gram', 'SciPy svds': 'svds' } as const;

export async function mlMatrixPeer({ data, rows, columns }: DenseMatrix): Promise<PeerRun> {
  const matrix = Matrix.from1DArray(rows, columns, data);
  const options = { autoTranspose: true, computeLeftSingularVectors: false, computeRightSingularVectors: false };
  const trial = (): unknown => {
    const signs = Matrix.rand(rows, columns, { random: () => (Math.random() < 0.5 ? -1 : 1) });
    return new SingularValueDecomposition(signs.mul(matrix), options).diagonal;
  };
  const runs = await timeRuns(trial, { least: data.length > 1e6 ? 1 : 5 });
  return { times: runs.map((each) => 100 * each), trials: 1, threads: 1 };
}

/** The time of `findRank`, and of the full call on the same data. */
interface RankRun {
  quick: number;
  full: number;
}

async function rankRun(matrix: DenseMatrix, options: Options): Promise<RankRun> {
  const calls = [library.findRank, library.flippa].map((call) => () => call(matrix, { seed: 1, ...options }));
  const [quick, full] = await timeInTurns(calls);
  return { quick, full };
}

/** A clear signal is the easy case. For the hard one, a threshold leaves the last component 0.2% above its cutoff. */
async function rankRuns(matrix: DenseMatrix): Promise<Record<string, RankRun>> {
  const { singularValues, cutoffs, rank } = await library.flippa(matrix, { seed: 1 });
  const threshold = singularValues[rank - 1] - 1.002 * cutoffs[rank - 1];
  return {
    'Clear signal': await rankRun(matrix, {}),
    'Pure noise': await rankRun(denseData(matrix.rows, matrix.columns, []), {}),
    'Borderline component': await rankRun(matrix, { threshold }),
  };
}

async function measure(
  shape: Shape,
): Promise<{ shape: Shape; runs: Record<string, PeerRun>; ranks: Record<string, RankRun> }> {
  const matrix = denseData(...shape);
  // flippa is timed again after each peer, so that a busy spell of the machine does not fall on one side alone.
  const own: number[] = [];
  const timeOwn = async (): Promise<unknown> =>
    own.push(...(await timeRuns(() => library.flippa(matrix, { seed: 1 }), { least: 2 })));
  const { bytes: peakBytes } = inFreshProcess({ rows: shape[0], columns: shape[1] });
  const runs: Record<string, PeerRun> = {
    flippa: { times: own, trials: 100, threads: availableParallelism(), peakBytes },
  };
  await timeOwn();
  for (const [name, peer] of Object.entries(PYTHON_PEERS)) {
    runs[name] = await pythonPeer(peer, matrix);
    await timeOwn();
  }
  runs['ml-matrix SVD'] = await mlMatrixPeer(matrix);
  return { shape, runs, ranks: await rankRuns(matrix) };
}

type Measured = Awaited<ReturnType<typeof measure>>;

const ratioTo = ({ runs }: Measured, peer: string): number => median(runs[peer].times) / median(runs.flippa.times);

function writeChart(all: Measured[], peers: string[]): void {
  const panel = {
    title: '',
    x: {
      label: 'Rows × columns',
      ticks: [-0.3, 0, 1, 2, 3, 3.3],
      format: (k: number) => (SHAPES[k] ? nameOf(SHAPES[k]) : ''),
    },
    y: {
      label: "Time, in multiples of flippa's",
      ticks: [1, 10, 100, 1000, 10_000],
      scale: 'log' as const,
      format: times,
    },
    series: peers.map((name) => ({ name, points: all.map((measured, k) => [k, ratioTo(measured, name)] as const) })),
  };
  writeFileSync(
    'docs/figures/speed.svg',
    renderChart({ title: 'How much longer 100 trials take elsewhere', panels: [panel], columns: 1 }),
  );
}

export async function peers(): Promise<string> {
  const all: Measured[] = [];
  for (const shape of SHAPES) all.push(await measure(shape));
  const names = Object.keys(all[0].runs);
  const others = names.slice(1);
  // The chart is of the path that most processors take.
  if (process.argv.includes('--write') && library.backendInfo().simd === 'avx2') writeChart(all, others);

  const row = (label: string, cell: (measured: Measured) => string): string[] => [label, ...all.map(cell)];
  const header = (corner: string): string[] => row(corner, ({ shape }) => nameOf(shape));
  const bestPeer = ({ runs }: Measured): number => Math.min(...others.map((name) => median(runs[name].times)));
  const rankRows = (name: string): string[][] => [
    row(`${name}: ms`, ({ ranks }) => figure(ranks[name].quick)),
    row('… against `flippa`', ({ ranks }) => times(ranks[name].full / ranks[name].quick)),
    row('… against the SVD loop', ({ ranks, runs }) => times(median(runs['NumPy SVD'].times) / ranks[name].quick)),
    row('… against the best peer', (measured) => times(bestPeer(measured) / measured.ranks[name].quick)),
  ];
  const detail = ({ trials, threads, peakBytes: bytes }: PeerRun): string =>
    `${trials}; ${threads}; ${bytes === undefined ? '–' : megabytes(bytes)}`;
  const { simd, blas } = library.backendInfo();
  return [
    `${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}. flippa: ${simd} kernels, ${blas}. Peers: ${all[0].runs['NumPy SVD'].libraries}.`,
    markdownTable(header('Milliseconds for 100 trials'), [
      ...names.map((name) => row(name, ({ runs }) => withSpread(runs[name].times))),
      row('**Against the SVD loop**', (measured) => `**${times(ratioTo(measured, 'NumPy SVD'))}**`),
      row(
        '**Against the best peer**',
        (measured) => `**${times(bestPeer(measured) / median(measured.runs.flippa.times))}**`,
      ),
    ]),
    markdownTable(header('`findRank`'), Object.keys(all[0].ranks).flatMap(rankRows)),
    markdownTable(
      header('Trials timed; threads; peak MB beyond the input'),
      names.map((name) => row(name, ({ runs }) => detail(runs[name]))),
    ),
  ].join('\n\n');
}
