// npm run accuracy [-- --write]: the null values of 'auto' against those of 'gram', on the same signs.
import { blockFlippa, flippa, permpa } from '../lib/index.js';
import { toSource } from '../lib/core/input/source.js';
import { trialRange } from '../lib/core/methods/analysis.js';
import { runtime } from '../lib/backends/node.js';
import { blockProfile, counts, planted } from '../lib/simulate/index.js';
import type { DenseMatrix, Options, Preset, Result } from '../types/index.js';
import { markdownTable } from '../scripts/support/markdown.js';
import { runParts } from '../scripts/support/parts.js';
import { toSparse } from './support/mixed-calls.js';
import { AS_GIVEN, finish, USUAL_TRIALS } from './support/tasks.js';

const PROMISED = 1e-6;
/** Under `fast`, this share of the values may be further off than this. */
const FAST = { error: 2e-4, misses: 0.01 };

type Variance = (row: number, column: number, rows: number, columns: number) => number;
type Outcome = Pick<Result, 'nullValues' | 'solver'>;
type Method = (data: DenseMatrix, options: Options) => Promise<Outcome> | Outcome;

const noise = (rows: number, columns: number, variance: Variance, strengths: number[] = []): DenseMatrix =>
  planted({ rows, columns, variance, strengths, seed: 1 }).matrix;
const twoBlocks: Variance = (i, j, rows, columns) => Number(i < rows / 2 === j < columns / 2);
const heavyRows: Variance = (i) => 1 / (1 + i / 10);
const pairwise: Method = (data, options) => flippa(data, { ...options, comparison: 'pairwise' });
const inBlocks: Method = (data, options) => blockFlippa(data, { ...options, blocks: { rows: 25, columns: 15 } });

const projected =
  (preset: Preset): Method =>
  (data, options) =>
    flippa(data, { ...options, preset, deflate: false });

/** Random signs times the given sizes. */
function signs(rows: number, columns: number, size: Variance): DenseMatrix {
  const data = noise(rows, columns, () => 1).data.map(
    (x, k) => Math.sign(x) * size(Math.floor(k / columns), k % columns, rows, columns),
  );
  return { data, rows, columns };
}

/** The top two null values nearly tie, which a small residual cannot tell apart. */
const twoOutliers =
  (size: number): Variance =>
  (i, j) =>
    i === j && i < 2 ? size : 1;
const onPure =
  (method: Method): Method =>
  (data, options) =>
    method(data, { ...options, backend: options.solver ? 'native' : 'pure' });

const asSparse: Method = (data, options) => flippa(toSparse(data), options);

/** Centred and scaled sparse cells, on the route that a call takes only when they are too many to hold. */
const streamed: Method = (data, { trials = 0, solver: chosen }) => {
  const dataset = runtime.select('native').open(toSource(toSparse(data)), runtime.resources().threads(), false);
  finish(dataset.prepare({ ...AS_GIVEN, centerColumns: true, scale: true }));
  const solver = chosen === 'gram' ? 'gram' : 'lanczos';
  const values = finish(dataset.trials({ ...USUAL_TRIALS, trials: trialRange(0, trials), solver, lean: true }));
  dataset.close();
  return { solver, nullValues: Array.from(values, (value) => [value]) };
};

/** One cell in twenty is 1, and two are this large. Scaling leaves those about 50 times the root mean square. */
function rareOnes(rows: number, columns: number, outlier: number): DenseMatrix {
  const data = noise(rows, columns, () => rows).data.map((x) => Number(x > 1.645));
  data[0] = data[columns + 1] = outlier;
  return { data, rows, columns };
}

const CASES: [name: string, trials: number, data: () => DenseMatrix, method?: Method][] = [
  ['Even noise', 20_000, () => noise(500, 300, () => 1)],
  ['Block profile, with a signal', 15_000, () => noise(500, 300, blockProfile(0.75), [3])],
  ['Two separate blocks', 10_000, () => noise(300, 280, twoBlocks)],
  ['Variance falling by row', 5000, () => noise(280, 300, heavyRows)],
  ['Block profile', 1000, () => noise(1200, 700, blockProfile(0.9))],
  ['Block profile', 15_000, () => noise(60, 5000, blockProfile(0.75))],
  ['Block profile', 20_000, () => noise(2800, 25, blockProfile(0.75))],
  ['Poisson counts', 10_000, () => counts({ rows: 400, columns: 120, seed: 1 }).matrix],
  ['Sparse counts', 1000, () => counts({ rows: 900, columns: 600, seed: 1 }).matrix, asSparse],
  ['Sparse, two outliers', 1000, () => signs(520, 512, twoOutliers(400)), asSparse],
  ['Counts, streamed', 5000, () => counts({ rows: 1500, columns: 400, seed: 1 }).matrix, streamed],
  ['Two outliers, streamed', 5000, () => rareOnes(2600, 400, 100), streamed],
  ['Two outliers of 999', 20_000, () => signs(100, 70, twoOutliers(999))],
  ['Two outliers of 999, pure backend', 5000, () => signs(100, 70, twoOutliers(999)), onPure(flippa)],
  ['Two separate blocks, pure backend', 3000, () => noise(300, 280, twoBlocks), onPure(flippa)],
  ['Pairwise, pure backend', 1000, () => noise(500, 300, blockProfile(0.75)), onPure(pairwise)],
  ['Two outliers of 400', 5000, () => signs(520, 512, twoOutliers(400))],
  ['Two outliers of 26, at the edge', 10_000, () => signs(300, 280, twoOutliers(26))],
  ['Two heavy rows', 20_000, () => signs(100, 70, (i) => (i < 2 ? 130 : 1))],
  ["`'omics'`", 3000, () => noise(500, 300, heavyRows, [3]), projected('omics')],
  ["`'omics'`", 5000, () => noise(20, 600, heavyRows, [9]), projected('omics')],
  ["`'genotypes'`", 3000, () => noise(280, 1200, () => 1), projected('genotypes')],
  ["`'genotypes'`, from shared products", 1000, () => noise(200, 4000, () => 1), projected('genotypes')],
  ['BlockFlipPA', 3000, () => noise(500, 300, blockProfile(0.75)), inBlocks],
  ['PermPA', 3000, () => noise(500, 300, blockProfile(0.75)), permpa],
  ['Pairwise, ten values', 3000, () => noise(500, 300, blockProfile(0.75)), pairwise],
];

const FAST_CASES: typeof CASES = [
  ['Even noise', 3000, () => noise(500, 300, () => 1)],
  ['Block profile', 1000, () => noise(1200, 700, blockProfile(0.9))],
  ['Block profile', 5000, () => noise(2800, 25, blockProfile(0.75))],
  ['Two separate blocks', 3000, () => noise(300, 280, twoBlocks)],
  ['Two outliers of 26, at the edge', 3000, () => signs(300, 280, twoOutliers(26))],
  ['Two outliers of 999', 5000, () => signs(100, 70, twoOutliers(999))],
];

/** The errors of each trial's values. */
async function errorsOf([, trials, draw, method = flippa]: (typeof CASES)[number], fast: boolean): Promise<number[][]> {
  const data = draw();
  const found = await method(data, { seed: 1, trials, fast });
  const exact = await method(data, { seed: 1, trials, solver: 'gram' });
  return found.nullValues.map((values, t) =>
    values.map((value, k) => Math.abs(value - exact.nullValues[t][k]) / exact.nullValues[t][0]),
  );
}

/** It prints each case, and sums them up for the manual. */
async function accuracy(): Promise<string> {
  const rows: string[][] = [];
  for (const [fast, cases] of [
    [false, CASES],
    [true, FAST_CASES],
  ] as const) {
    const all = { trials: 0, worst: 0, misses: 0, worstShare: 0 };
    for (const given of cases) {
      const errors = (await errorsOf(given, fast)).map((own) => Math.max(...own));
      const misses = errors.filter((error) => error > (fast ? FAST.error : PROMISED)).length;
      const worst = errors.reduce((most, error) => Math.max(most, error));
      console.error(`${given[0]}: ${misses} of ${errors.length} past the promise, at worst ${worst.toExponential(1)}`);
      if (misses > (fast ? FAST.misses * errors.length : 0)) process.exitCode = 1;
      all.trials += errors.length;
      all.misses += misses;
      all.worst = Math.max(all.worst, worst);
      all.worstShare = Math.max(all.worstShare, misses / errors.length);
    }
    const counts = [cases.length, all.trials, all.misses].map((count) => count.toLocaleString('en-US'));
    rows.push([fast ? '`fast`' : 'No flag', ...counts, (100 * all.worstShare).toFixed(2), all.worst.toExponential(1)]);
  }
  return markdownTable(
    ['Call', 'Kinds of data', 'Trials', 'Past the promise', 'In the worst kind, %', 'Largest error'],
    rows,
  );
}

runParts({ accuracy }, () => 'docs/performance.md');
