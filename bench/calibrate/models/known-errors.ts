// Data that come with an error for each cell, as spectra do.
import type { Random } from '../../../lib/simulate/random.js';
import { list, lognormal, mapCells, sum, type Table } from './model.js';

export interface Measured {
  values: Table;
  weights: Table;
}

export type MeasuredModel = (random: Random) => Measured;

/** Each cell's error, as a multiple of its row's level times its column's. Infinity where it is not observed. */
export type Pattern = (random: Random, rows: number, columns: number) => Table;

const byCell =
  (error: (random: Random, i: number, j: number, columns: number) => number): Pattern =>
  (random, rows, columns) =>
    list(rows, (i) => list(columns, (j) => error(random, i, j, columns)));

export const even = byCell(() => 1);
export const eachItsOwn = byCell((random) => lognormal(random, 0.7));
export const chequerboard = byCell((_, i, j) => ((i + j) % 2 ? 3 : 1));
export const halfMissing = byCell((random) => (random.uniform() < 0.5 ? Infinity : 1));
/** Each row misses one of four booklets of columns. */
export const booklets = byCell((_, i, j, columns) => (Math.floor((4 * j) / columns) === i % 4 ? Infinity : 1));

/** Runs of three cells in every twenty are eight times as noisy, shifted in each row as by its redshift. */
export const skyLines: Pattern = (random, rows, columns) =>
  list(rows, () => {
    const shift = Math.floor(20 * random.uniform());
    return list(columns, (j) => ((j + shift) % 20 < 3 ? 8 : 1));
  });

/** Each row sees only a window of this share of the columns. */
export const sliding =
  (share: number, pattern: Pattern): Pattern =>
  (random, rows, columns) =>
    pattern(random, rows, columns).map((row) => {
      const start = Math.floor(random.uniform() * ((1 - share) * columns + 1));
      return row.map((error, j) => (j >= start && j < start + share * columns ? error : Infinity));
    });

/** Factors that bring the observed weights to about one mean in each row and column, and all weights to a mean of 1. */
function evenedOut(weights: Table): [rows: number[], columns: number[]] {
  const observed = (line: number[]): number[] => line.filter((weight) => weight > 0);
  const share = observed(weights.flat()).length / weights.flat().length;
  const factorOf = (line: number[]): number => observed(line).length / (share * sum(line) || 1);
  let [r, c] = [weights.map(() => 1), weights[0].map(() => 1)];
  for (let step = 0; step < 5; step++) {
    c = c.map((_, j) => factorOf(weights.map((row, i) => r[i] * row[j])));
    r = weights.map((row) => factorOf(row.map((weight, j) => weight * c[j])));
  }
  return [r, c];
}

interface Design {
  shape?: [rows: number, columns: number];
  /** As multiples of the weakest component that can be seen: (np)^¼ times the noise of a cell. */
  strengths?: number[];
  /** One row of noise, with a variance of 1. */
  noise?: (random: Random, columns: number) => number[];
  /** A stated error ÷ the true one. */
  misstated?: (random: Random) => number;
}

export const STRENGTHS = [40, 10, 4, 2.5];

const gaussian = (random: Random, length: number): number[] => list(length, () => random.normal());

/** Components and column means, in noise whose level is lognormal by row and by column, times the pattern. */
export const measured =
  (pattern: Pattern, design: Design = {}): MeasuredModel =>
  (random) => {
    const { shape: [n, p] = [200, 120], strengths = STRENGTHS, noise = gaussian, misstated = () => 1 } = design;
    const [rowLevels, columnLevels] = [n, p].map((size) => list(size, () => lognormal(random, 0.5)));
    const errors = mapCells(pattern(random, n, p), (error, i, j) => error * rowLevels[i] * columnLevels[j]);
    const [r, c] = evenedOut(mapCells(errors, (error) => error ** -2));
    const [means, ...loadings] = list(strengths.length + 1, () => gaussian(random, p));
    const values = errors.map((row, i) => {
      const [scores, own] = [
        strengths.map((strength) => (strength * random.normal()) / (n * p) ** 0.25),
        noise(random, p),
      ];
      const signal = (j: number): number =>
        sum(scores.map((score, k) => score * loadings[k][j])) * Math.sqrt(r[i] * c[j]);
      return row.map((error, j) => (error < Infinity ? 5 * means[j] + signal(j) + error * own[j] : NaN));
    });
    return { values, weights: mapCells(errors, (error) => (error * misstated(random)) ** -2) };
  };

/** Poisson counts near `level` with two components. Each error is the root of the count itself, or else of its mean. */
export const countsWithErrors =
  (level: number, errorsFrom: 'counts' | 'means'): MeasuredModel =>
  (random) => {
    const loadings = list(2, () => gaussian(random, 120));
    const columnLevels = list(120, () => level * lognormal(random, 0.5));
    const means = list(200, () => {
      const scores = list(2, () => 0.15 * (2 * random.uniform() - 1));
      return columnLevels.map(
        (own, j) => own * (1 + sum(scores.map((score, k) => 3 * score * Math.tanh(loadings[k][j])))),
      );
    });
    const values = mapCells(means, (mean) => random.poisson(mean));
    return { values, weights: mapCells(errorsFrom === 'counts' ? values : means, (count) => 1 / Math.max(1, count)) };
  };
