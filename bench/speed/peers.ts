import { availableParallelism, cpus } from 'node:os';
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { markdownTable } from '../../scripts/support/markdown.js';
import type { DenseMatrix } from '../../types/index.js';
import { denseData, library, nameOf, type Shape } from '../support/data.js';
import { median, timeInTurns, timeRuns, times, withSpread } from '../support/measure.js';
import { type PeerRun, pythonPeer } from '../support/python.js';

const SHAPES: Shape[] = [
  [100, 20],
  [2800, 25],
  [60, 5000],
  [500, 300],
  [5000, 1081],
  [20_000, 2000],
];

/** The last shape is there for `fast`, and only the two quickest ways are timed on it. */
const isLargest = (shape: Shape): boolean => shape === SHAPES.at(-1);

/** ml-matrix takes most of a minute for one trial on more cells than this. */
const MOST_JAVASCRIPT_CELLS = 1e6;

const PYTHON_PEERS = { 'NumPy SVD': 'svd', 'Gram + eigvalsh': 'gram', 'SciPy svds': 'svds' } as const;

export async function mlMatrixPeer({ data, rows, columns }: DenseMatrix): Promise<PeerRun> {
  const matrix = Matrix.from1DArray(rows, columns, data);
  const options = { autoTranspose: true, computeLeftSingularVectors: false, computeRightSingularVectors: false };
  const trial = (): unknown => {
    const signs = Matrix.rand(rows, columns, { random: () => (Math.random() < 0.5 ? -1 : 1) });
    return new SingularValueDecomposition(signs.mul(matrix), options).diagonal;
  };
  const runs = await timeRuns(trial, { least: 3, budgetMs: 300 });
  return { times: runs.map((each) => 100 * each), trials: 1, threads: 1 };
}

/** How many times as fast `findRank` is as the full call: on a clear signal, and with the last component 0.2% over its cutoff. */
async function rankGains(matrix: DenseMatrix): Promise<number[]> {
  const { singularValues, cutoffs, rank } = await library.flippa(matrix, { seed: 1 });
  const threshold = Math.max(0, singularValues[rank - 1] - 1.002 * cutoffs[rank - 1]);
  const [full, ...quick] = await timeInTurns([
    () => library.flippa(matrix, { seed: 1 }),
    ...[0, threshold].map((own) => () => library.findRank(matrix, { seed: 1, threshold: own })),
  ]);
  return quick.map((ms) => full / ms);
}

interface Measured {
  shape: Shape;
  /** Milliseconds for 100 trials: flippa's without and with `fast`, and each peer's. */
  own: number[][];
  peers: Partial<Record<string, PeerRun>>;
  rankGains: number[];
}

async function measure(shape: Shape): Promise<Measured> {
  const matrix = denseData(...shape);
  const own: number[][] = [[], []];
  // flippa is timed again after each peer, so that a busy spell of the machine does not fall on one side alone.
  const timeOwn = async (): Promise<void> => {
    for (const fast of [false, true]) {
      if (isLargest(shape) && !fast && own[0].length > 0) continue;
      own[Number(fast)].push(
        ...(await timeRuns(() => library.flippa(matrix, { seed: 1, fast }), { least: 1, budgetMs: 400 })),
      );
    }
  };
  const peers: Measured['peers'] = {};
  await timeOwn();
  for (const [name, peer] of Object.entries(PYTHON_PEERS)) {
    if (isLargest(shape) && peer === 'svds') continue;
    peers[name] = await pythonPeer(peer, matrix);
    await timeOwn();
  }
  if (matrix.data.length <= MOST_JAVASCRIPT_CELLS) peers['ml-matrix SVD'] = await mlMatrixPeer(matrix);
  return { shape, own, peers, rankGains: isLargest(shape) ? [] : await rankGains(matrix) };
}

export async function peers(): Promise<string> {
  const all: Measured[] = [];
  for (const shape of SHAPES) all.push(await measure(shape));
  const row = (label: string, cell: (measured: Measured) => string | undefined): string[] => [
    label,
    ...all.map((each) => cell(each) ?? ''),
  ];
  const gains =
    (fast: boolean) =>
    ({ own, peers: others }: Measured): string => {
      const [loop, ...rest] = Object.values(others).map((run) => median(run!.times) / median(own[Number(fast)]));
      return `**${times(loop)}; ${times(Math.min(loop, ...rest))}**`;
    };
  const { simd, blas } = library.backendInfo();
  return [
    `${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}. flippa: ${simd} kernels, ${blas}. Peers: ${all[0].peers['NumPy SVD']?.libraries}.`,
    markdownTable(
      row('Milliseconds for 100 trials', ({ shape }) => nameOf(shape)),
      [
        ...Object.keys(all[0].peers).map((name) =>
          row(name, ({ peers: others }) => others[name] && withSpread(others[name].times)),
        ),
        row('flippa', ({ own }) => withSpread(own[0])),
        row('… against the SVD loop; the best peer', gains(false)),
        row('flippa with `fast`', ({ own }) => withSpread(own[1])),
        row('… against the SVD loop; the best peer', gains(true)),
        row('`findRank` against `flippa`: clear; close', (measured) => measured.rankGains.map(times).join('; ')),
      ],
    ),
  ].join('\n\n');
}
