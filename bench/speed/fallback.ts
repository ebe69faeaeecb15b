import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { markdownTable } from '../support/markdown.js';
import { library, nameOf, type Shape } from '../support/data.js';
import { figure, inFreshProcess, median, measureInTurns, times } from '../support/measure.js';
import type { TimedCall } from '../support/time-call.js';

const SHAPES: Shape[] = [
  [500, 300],
  [2800, 25],
  [2000, 600],
];
const LARGEST = SHAPES[SHAPES.length - 1];

/** On one thread, the fallback may take at most this many times as long as the addon on each path. */
const MOST_SLOWER = { avx512: 10, avx2: 5 };
/** At the largest shape, two threads must be this many times as fast as one. */
const LEAST_GAIN = 1.6;

async function replyOf<T>(child: ChildProcess): Promise<T> {
  return ((await once(child, 'message')) as [T])[0];
}

async function startTimer(env: Record<string, string>, expected: string | null): Promise<ChildProcess> {
  const child = fork(join(__dirname, '../support/time-call.ts'), {
    env: { ...process.env, FLIPPA_BACKEND: '', FLIPPA_SIMD: '', ...env },
  });
  const { simd } = await replyOf<{ simd: string | null }>(child);
  if (simd !== expected) throw new Error(`Expected the path ${expected}, but ${simd} ran.`);
  return child;
}

const timed = (child: ChildProcess, shape: Shape, threads: number) => (): Promise<number> => {
  child.send({ shape, threads } satisfies TimedCall);
  return replyOf(child);
};

const verdict = (holds: boolean): string => (holds ? 'met' : 'missed');

/** With `fast` on a large file, the fallback may take at most this many times as long as the addon. */
const MOST_SLOWER_ON_FILE = 5;
const FILE_TURNS = 3;

/** Both backends on all cores, where the public file lies beside the project. */
function onLargeFile(): string {
  const path = join(__dirname, '../../../shared/data/pbmc_facs.h5ad');
  if (!existsSync(path)) return '`pbmc_facs.h5ad` is absent, so `fast` was not timed.';
  const job = { rows: 0, columns: 0, file: { path }, options: { preset: 'counts', fast: true } } as const;
  const given = process.env.FLIPPA_BACKEND ?? '';
  const turns = Array.from({ length: FILE_TURNS }, () =>
    ['pure', ''].map((backend) => {
      process.env.FLIPPA_BACKEND = backend;
      return inFreshProcess(job).ms / 1000;
    }),
  );
  process.env.FLIPPA_BACKEND = given;
  const [pure, addon] = [0, 1].map((k) => median(turns.map((seconds) => seconds[k])));
  return markdownTable(
    ['All cores, `fast`', 'Fallback, s', 'Addon, s', 'Ratio', 'Target'],
    [
      [
        '`pbmc_facs.h5ad`',
        figure(pure),
        figure(addon),
        times(pure / addon),
        `at most ${MOST_SLOWER_ON_FILE}×: ${verdict(pure <= MOST_SLOWER_ON_FILE * addon)}`,
      ],
    ],
  );
}

/** The fallback beside each path of the addon that this processor has. */
export async function fallback(): Promise<string> {
  const best = library.backendInfo().simd;
  const paths = best === 'avx512' ? (['avx512', 'avx2'] as const) : best === 'avx2' ? (['avx2'] as const) : [];
  const wasm = await startTimer({ FLIPPA_BACKEND: 'pure' }, 'wasm');
  const plain = await startTimer({ FLIPPA_BACKEND: 'pure', FLIPPA_SIMD: 'portable' }, null);
  const addons = await Promise.all(
    paths.map((path) =>
      startTimer({ FLIPPA_SIMD: path, ...(path === 'avx2' && { OPENBLAS_CORETYPE: 'Haswell' }) }, path),
    ),
  );
  const byShape: number[][] = [];
  const plainTimes: string[] = [];
  for (const shape of SHAPES) {
    byShape.push(await measureInTurns([wasm, ...addons].map((child) => timed(child, shape, 1))));
    plainTimes.push(shape === LARGEST ? 'not run' : figure((await measureInTurns([timed(plain, shape, 1)]))[0]));
  }
  const [alone, paired] = await measureInTurns([1, 2].map((threads) => timed(wasm, LARGEST, threads)));
  for (const child of [wasm, plain, ...addons]) child.disconnect();

  const rows = [
    ['WebAssembly kernels, ms', ...byShape.map(([ms]) => figure(ms)), ''],
    ['Plain loops, ms', ...plainTimes, ''],
  ];
  paths.forEach((path, k) => {
    const ratios = byShape.map((ms) => ms[0] / ms[k + 1]);
    const floor = `at most ${MOST_SLOWER[path]}×: ${verdict(Math.max(...ratios) <= MOST_SLOWER[path])}`;
    rows.push(
      [`Addon (${path}), ms`, ...byShape.map((ms) => figure(ms[k + 1])), ''],
      [`Kernels ÷ addon (${path})`, ...ratios.map(times), floor],
    );
  });
  const gain = alone / paired;
  const floor = `at least ${LEAST_GAIN}×: ${verdict(gain >= LEAST_GAIN)}`;
  rows.push(['Gain from a second thread', ...SHAPES.map((shape) => (shape === LARGEST ? times(gain) : '')), floor]);
  return [markdownTable(['One thread, 100 trials', ...SHAPES.map(nameOf), 'Target'], rows), onLargeFile()].join('\n\n');
}
