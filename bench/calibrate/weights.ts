// How often the weighted fit finds the true rank, errs on noise, and warns.
import { spawnSync } from 'node:child_process';
import { denoise, flippa } from '../../lib/index.js';
import { Random } from '../../lib/simulate/random.js';
import type { FlippaOptions, Result, WarningCode } from '../../types/index.js';
import { markdownTable } from '../../scripts/support/markdown.js';
import {
  booklets,
  chequerboard,
  countsWithErrors,
  eachItsOwn,
  even,
  halfMissing,
  type Measured,
  measured,
  type MeasuredModel,
  skyLines,
  sliding,
} from './models/known-errors.js';
import { autoregressive, list, lognormal, mapCells, sum, type Table } from './models/model.js';
import { addRow, median, percentOf, repeat, withInterval } from './runs.js';

const RUNS = 40;
const NOISE_RUNS = 300;

const draw = (model: MeasuredModel, seed: number): Measured => model(new Random(seed, 'noise'));

const fitted = (model: MeasuredModel, options: FlippaOptions = {}): Promise<Result[]> =>
  repeat(RUNS, (seed) => {
    const { values, weights } = draw(model, seed);
    return flippa(values, { weights, center: true, seed, ...options });
  });

const share = <T>(outcomes: T[], test: (outcome: T) => boolean): string => percentOf(outcomes.map(test)).toFixed(0);

const studentFour = (random: Random, columns: number): number[] =>
  list(columns, () => random.normal() / Math.sqrt(sum(list(4, () => random.normal() ** 2)) / 2));

const SOUND: [name: string, rank: number, MeasuredModel][] = [
  ['Sky lines', 4, measured(skyLines)],
  ['Sky lines, and a sliding ¾ of the columns', 4, measured(sliding(0.75, skyLines))],
  ['Sky lines, errors a third off', 4, measured(skyLines, { misstated: (random) => lognormal(random, 0.3) })],
  ['Sky lines, t₄ noise', 4, measured(skyLines, { noise: studentFour })],
  ['Sky lines, 30×400', 4, measured(skyLines, { shape: [30, 400] })],
  ['Each cell its own error', 4, measured(eachItsOwn)],
  ['The same, 600×30', 4, measured(eachItsOwn, { shape: [600, 30] })],
  ['A chequerboard of levels 1 and 3', 4, measured(chequerboard)],
  ['One of four booklets unseen', 4, measured(booklets)],
  ['Half of the cells missing', 4, measured(halfMissing)],
  ['Counts near 10, errors from their means', 2, countsWithErrors(10, 'means')],
  ['Sky lines, no signal', 0, measured(skyLines, { strengths: [] })],
];

const ABOUT_WEIGHTS: WarningCode[] = ['WEIGHTS_FOLLOW_VALUES', 'UNDERSTATED_ERRORS', 'FIT_UNFINISHED'];

/** The percentage of runs with the true rank, beside that of two presets, which ignore the weights. */
export async function weightedRanks(): Promise<string> {
  const rows: string[][] = [];
  for (const [name, rank, model] of SOUND) {
    const results = await fitted(model);
    const row = [name, share(results, (result) => result.rank === rank)];
    for (const preset of ['table', 'omics'] as const) {
      // With more than the true rank, the presets are wrong however far they go on.
      const run = (seed: number) => flippa(draw(model, seed).values, { preset, seed, maxRank: rank + 1 });
      row.push(share(await repeat(RUNS / 2, run), (result) => result.rank === rank));
    }
    addRow(rows, [...row, share(results, ({ warnings }) => warnings.some(({ code }) => ABOUT_WEIGHTS.includes(code)))]);
  }
  return markdownTable(['Errors', '`weights`', '`table`', '`omics`', 'Warned of the weights'], rows);
}

/** The percentage of runs with a component in pure noise, at `alpha: 0.05`. */
export async function weightedErrors(): Promise<string> {
  const rows: string[][] = [];
  const patterns = {
    'Sky lines': skyLines,
    'Each cell its own': eachItsOwn,
    Booklets: booklets,
    'Half missing': halfMissing,
  };
  const covariates = list(100, (i) => [Number(i % 3 === 1), Number(i % 3 === 2), i / 50 - 1]);
  const withEffects = (X: Table): Table =>
    mapCells(X, (x, i, j) => x + sum(covariates[i].map((z, k) => z * Math.sin(j + k))));
  for (const [name, pattern] of Object.entries(patterns)) {
    const model = measured(pattern, { shape: [100, 60], strengths: [] });
    const row = [name];
    for (const adjusts of [false, true]) {
      const errs = async (seed: number): Promise<boolean> => {
        const { values, weights } = draw(model, seed);
        const options = { weights, center: true, alpha: 0.05, maxRank: 1, seed, ...(adjusts && { covariates }) };
        return (await flippa(adjusts ? withEffects(values) : values, options)).rank > 0;
      };
      row.push(withInterval(await repeat(NOISE_RUNS, errs)));
    }
    addRow(rows, row);
  }
  return markdownTable(['Errors, at 100×60', 'Centred', 'With batch and age'], rows);
}

const oneInAThousand = (random: Random): number => (random.uniform() < 0.001 ? 0.01 : 1);
const interpolated = measured(skyLines, { shape: [60, 240], noise: (random, p) => autoregressive(random, p, 0.6) });
const noiseFree = { strengths: [40, 10, 4], noise: (_: Random, p: number) => list(p, () => 0) };

const censored =
  (model: MeasuredModel): MeasuredModel =>
  (random) => {
    const { values, weights } = model(random);
    const limits = values[0].map((_, j) => values.map((row) => row[j]).sort((a, b) => a - b)[0.3 * values.length]);
    return { values: mapCells(values, (value, _, j) => (value < limits[j] ? NaN : value)), weights };
  };

const BREAKING: [name: string, rank: number, MeasuredModel, WarningCode?, FlippaOptions?][] = [
  ['Counts near 10, each error the root of its count', 2, countsWithErrors(10, 'counts'), 'WEIGHTS_FOLLOW_VALUES'],
  [
    'One error in 1,000 is 100 times too small',
    4,
    measured(skyLines, { misstated: oneInAThousand }),
    'UNDERSTATED_ERRORS',
  ],
  ['Neighbouring cells share noise', 4, interpolated, 'CORRELATED_COLUMNS'],
  ['The same, in blocks of 20 columns', 4, interpolated, undefined, { blocks: { columns: 20 } }],
  ['Noise whose lowest 30% in each column is missing', 0, censored(measured(even, { strengths: [] }))],
  ['25×15', 4, measured(skyLines, { shape: [25, 15] })],
  ['Each row sees a sliding ¼ of the columns', 4, measured(sliding(0.25, even)), 'FIT_UNFINISHED'],
  ['A sliding ½, without any noise', 3, measured(sliding(0.5, even), noiseFree), 'FIT_UNFINISHED'],
];

export async function weightedBreaks(): Promise<string> {
  const rows: string[][] = [];
  for (const [name, rank, model, code, options] of BREAKING) {
    const results = await fitted(model, options);
    const warned = share(results, ({ warnings }) => warnings.some((warning) => warning.code === code));
    const found = [
      String(median(results.map((result) => result.rank))),
      share(results, (result) => result.rank === rank),
    ];
    addRow(rows, [name, String(rank), ...found, code ? `${warned}, \`${code}\`` : '']);
  }
  return markdownTable(['Data', 'True rank', 'Median rank', 'Right', 'Warned'], rows);
}

/** The 25 items of psych's bfi (Revelle, Wilt and Rosenthal, 2010), if R and that package are installed. */
function bigFive(): Table | undefined {
  const script = 'write.table(psych::bfi[1:25], row.names = FALSE, col.names = FALSE)';
  const { status, stdout } = spawnSync('Rscript', ['-e', script], { encoding: 'utf8' });
  if (status !== 0) return undefined;
  return stdout
    .trim()
    .split('\n')
    .map((line) => line.split(' ').map(Number));
}

/** The root mean square error of the values filled into hidden cells, as a share of that of the column means. */
export async function weightedFilling(): Promise<string> {
  const answers = bigFive();
  if (!answers) return 'This needs R with the package psych.';
  const rows: string[][] = [];
  for (const hidden of [0.1, 0.3, 0.5]) {
    const random = new Random(1, 'noise');
    const X = mapCells(answers, (answer) => (random.uniform() < hidden ? NaN : answer));
    const errorOf = async (options: FlippaOptions): Promise<[Result, number]> => {
      const result = await flippa(X, { preset: 'table', missing: 'fit', vectors: true, seed: 1, ...options });
      const kept = X.map((_, i) => i).filter((i) => !result.droppedRows.includes(i));
      const misses = mapCells(
        denoise(result),
        (value, k, j) => (Number.isNaN(X[kept[k]][j]) && value - answers[kept[k]][j]) || 0,
      );
      return [result, Math.sqrt(sum(misses.flat().map((miss) => miss ** 2)))];
    };
    // No component passes such a threshold, which leaves the means.
    const [[{ rank }, error], [, ofMeans]] = [await errorOf({}), await errorOf({ threshold: 1e9 })];
    addRow(rows, [`${100 * hidden}%`, String(rank), (error / ofMeans).toFixed(2)]);
  }
  return markdownTable(['Answers hidden', 'Rank', 'Error ÷ that of the column means'], rows);
}
