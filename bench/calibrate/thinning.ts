// What thinning does to the null values, the type I error and the rank, on matrices just large enough to be thinned.
import { findRank, flippa, runTrials } from '../../lib/index.js';
import { Random } from '../../lib/simulate/random.js';
import type { DenseMatrix, Options } from '../../types/index.js';
import { nameOf, type Shape } from '../support/data.js';
import { markdownTable } from '../../scripts/support/markdown.js';
import { list, lognormal, sum } from './models/model.js';
import { addRow, percentOf, repeat, withInterval } from './runs.js';

/** Thinning keeps the most, an eighth, of matrices like the first three. It keeps a twelfth of the last. */
const SQUARE: Shape = [2000, 2000];
const TALL: Shape = [16_000, 260];
const WIDE: Shape = [400, 11_000];
const LARGE: Shape = [6000, 1500];

/** Gives the function that draws each cell. */
type Noise = (random: Random, shape: Shape) => (i: number, j: number) => number;

function draw(noise: Noise, shape: Shape, seed: number): DenseMatrix {
  const [rows, columns] = shape;
  const cell = noise(new Random(seed, 'noise'), shape);
  const data = new Float64Array(rows * columns);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) data[i * columns + j] = cell(i, j);
  return { data, rows, columns };
}

const levelled =
  (level: (i: number, j: number, shape: Shape) => number): Noise =>
  (random, shape) =>
  (i, j) =>
    level(i, j, shape) * random.normal();

const gaussian = levelled(() => 1);
const blockProfile = levelled((i, j, [rows, columns]) => Math.sqrt(j > 0.8 * columns ? 1 : i < rows / 2 ? 0.1 : 1.9));

const byLine =
  (spread: number, cell = (random: Random, level: number): number => level * random.normal()): Noise =>
  (random, shape) => {
    const [rows, columns] = shape.map((size) => list(size, () => lognormal(random, spread)));
    return (i, j) => cell(random, rows[i] * columns[j]);
  };

const counts = byLine(0.5, (random, level) => random.poisson(0.2 * level));
const student =
  (degrees: number): Noise =>
  (random) =>
  () =>
    random.normal() / Math.sqrt((2 * random.gamma(degrees / 2)) / degrees);
const withWildCells =
  (size: number): Noise =>
  (random) =>
  () =>
    random.uniform() < 1e-5 ? size : random.normal();
const loudBlock = (rows: number, columns: number, level: number): Noise =>
  levelled((i, j) => (i < rows && j < columns ? level : 1));

const COUNTS: Options = { preset: 'counts', deflate: false };

/** Null values that differ more take more trials to a mean that is as sure. */
const WIDELY_SPREAD: Options = { trials: 768 };

const KINDS: [string, Shape, Noise, Options?][] = [
  ['Gaussian', SQUARE, gaussian],
  ['Gaussian', TALL, gaussian],
  ['Gaussian', LARGE, gaussian],
  ['Gaussian, with 16 cells kept in a row', [36_000, 130], gaussian],
  ['Random signs', WIDE, (random) => () => Math.sign(random.uniform() - 0.5)],
  ["The paper's block profile", SQUARE, blockProfile],
  ['Two separate blocks', LARGE, levelled((i, j, [rows, columns]) => Number(i < rows / 2 === j < columns / 2))],
  ['Columns that differ by a tenth', TALL, levelled((_, j, [, columns]) => 1 + (0.1 * j) / columns)],
  ['One loud column', SQUARE, levelled((_, j) => (j === 0 ? 2 : 1))],
  ['A loud block of 40×40', SQUARE, loudBlock(40, 40, 6), WIDELY_SPREAD],
  ['A loud block of 300×300', SQUARE, loudBlock(300, 300, 2.2)],
  ['A louder quarter', WIDE, loudBlock(200, 5500, 2)],
  ['Lognormal levels by row and column', SQUARE, byLine(0.5), { trials: 256 }],
  ['The same, over four orders of magnitude', SQUARE, byLine(2), WIDELY_SPREAD],
  ['The same as `omics`', WIDE, byLine(2), { preset: 'omics', deflate: false }],
  ["Student's t with 5 degrees of freedom", TALL, student(5)],
  ["Student's t with 3", SQUARE, student(3)],
  ['Wild cells near the edge', SQUARE, withWildCells(50)],
  ['Wild cells of 1,000', TALL, withWildCells(1000)],
  ['Poisson counts as `counts`', LARGE, counts, COUNTS],
];

/** The design allows a round's mean null value to move by this much, in percent. */
const ALLOWED = { low: -0.15, high: 0.5 };
const [SHIFT_DRAWS, SHIFT_TRIALS] = [2, 64];

const signed = (percent: number): string => `${percent < 0 ? '−' : '+'}${Math.abs(percent).toFixed(2)}`;

export async function thinningShifts(): Promise<string> {
  const rows: string[][] = [];
  for (const [name, shape, noise, options] of KINDS) {
    const draws = await repeat(SHIFT_DRAWS, async (seed) => {
      const X = draw(noise, shape, seed);
      const trials = options?.trials ?? SHIFT_TRIALS;
      const shard = { ...options, seed, trials, start: 0, end: trials };
      const [full, fast] = await Promise.all(
        [false, true].map(async (thins) => {
          const values = (await runTrials(X, { ...shard, fast: thins })).nullValues.flat();
          const mean = sum(values) / values.length;
          return { mean, variance: sum(values.map((value) => (value / mean - 1) ** 2)) / (values.length - 1) };
        }),
      );
      return {
        shift: 100 * (fast.mean / full.mean - 1),
        error: 100 * Math.sqrt((full.variance + fast.variance) / trials),
      };
    });
    const isOutside = draws.some(
      ({ shift, error }) => shift + 2 * error < ALLOWED.low || shift - 2 * error > ALLOWED.high,
    );
    if (isOutside) process.exitCode = 1;
    const shifts = draws.map(({ shift }) => signed(shift)).join(', ');
    addRow(rows, [name, nameOf(shape), shifts, Math.max(...draws.map(({ error }) => error)).toFixed(2)]);
  }
  return markdownTable(['Noise', 'Size', 'Shift in two draws, %', 'Standard error, %'], rows);
}

const ERROR_RUNS = 100;

export async function thinningErrors(): Promise<string> {
  const kinds: [string, Shape, Noise, Options?][] = [
    ['Gaussian', TALL, gaussian],
    ['Lognormal levels by row and column', TALL, byLine(0.5)],
    ['Poisson counts as `counts`', WIDE, counts, COUNTS],
  ];
  const rows: string[][] = [];
  for (const [name, shape, noise, options] of kinds) {
    const found = await repeat(ERROR_RUNS, async (seed) => {
      const { rank } = await flippa(draw(noise, shape, seed), {
        ...options,
        seed,
        alpha: 0.05,
        fast: true,
        leading: 1,
      });
      return rank > 0;
    });
    addRow(rows, [name, nameOf(shape), withInterval(found)]);
  }
  return markdownTable(['Noise', 'Size', `Rank above 0 in ${ERROR_RUNS} runs, %`], rows);
}

/** Components of these strengths, as multiples of the least that can be seen in even noise of variance 1. */
const withComponents =
  (noise: Noise, strengths: number[]): Noise =>
  (random, shape) => {
    const [left, right] = shape.map((size) => list(size, () => strengths.map(() => random.normal())));
    const unit = (shape[0] * shape[1]) ** -0.25;
    const cell = noise(random, shape);
    return (i, j) => {
      let value = cell(i, j);
      for (let k = 0; k < strengths.length; k++) value += unit * strengths[k] * left[i][k] * right[j][k];
      return value;
    };
  };

const RANK_RUNS = 50;

export async function thinningRanks(): Promise<string> {
  const kinds: [string, Shape, Noise, number[], Options][] = [
    ['Clear, in the block profile', TALL, blockProfile, [6, 3, 2], { deflate: true, trials: 32 }],
    ['The weakest 1.5 times what can be seen', WIDE, gaussian, [6, 3, 1.5], { preset: 'table', trials: 32 }],
    ['The weakest 1.25 times', WIDE, gaussian, [6, 3, 1.25], { preset: 'table', trials: 32 }],
  ];
  const rows: string[][] = [];
  for (const [name, shape, noise, strengths, options] of kinds) {
    const found = await repeat(RANK_RUNS, async (seed) => {
      const X = draw(withComponents(noise, strengths), shape, seed);
      const ranks = await Promise.all([false, true].map((fast) => findRank(X, { ...options, seed, fast })));
      return ranks.map(({ rank }) => rank === strengths.length);
    });
    addRow(rows, [name, nameOf(shape), ...[0, 1].map((k) => percentOf(found.map((both) => both[k])).toFixed(0))]);
  }
  return markdownTable(['Three components', 'Size', `True rank in ${RANK_RUNS} runs, %`, 'With `fast`, %'], rows);
}
