import type { Random } from '../../../lib/simulate/random.js';
import { autoregressive, changed, correlatedWith, list, lognormal, type Model, sum } from './model.js';

/** Cells of variance about 1. */
export type Noise = (random: Random, rows: number, columns: number) => number[][];

export const independent =
  (cell: (random: Random) => number): Noise =>
  (random, rows, columns) =>
    list(rows, () => list(columns, () => cell(random)));

const gaussian = independent((random) => random.normal());

/** Student's t with three degrees of freedom. */
export const heavyTailed = independent((random) => random.normal() / Math.sqrt(2 * random.gamma(1.5)));

/** One cell in a thousand has 20 times the spread. */
export const withWildCells = independent((random) => random.normal() * (random.uniform() < 0.001 ? 20 : 1));

/** Runs of `size` columns share this much of their variance, as the peptides of a protein do. */
export const inColumnRuns =
  (size: number, correlation: number): Noise =>
  (random, rows, columns) =>
    list(rows, () => {
      const shared = list(Math.ceil(columns / size), () => random.normal());
      return list(columns, (j) => correlatedWith(random, shared[Math.floor(j / size)], Math.sqrt(correlation)));
    });

export const inTimeOrder =
  (correlation: number): Noise =>
  (random, rows, columns) => {
    const series = list(columns, () => autoregressive(random, rows, correlation));
    return list(rows, (i) => series.map((values) => values[i]));
  };

/** The second row of each pair has this correlation with the first. */
export const withRelatedRows =
  (pairs: [number, number][], correlation: number): Noise =>
  (random, rows, columns) => {
    const X = gaussian(random, rows, columns);
    for (const [first, second] of pairs) X[second] = X[first].map((x) => correlatedWith(random, x, correlation));
    return X;
  };

function direction(random: Random, length: number): number[] {
  const vector = list(length, () => random.normal());
  const norm = Math.hypot(...vector);
  return vector.map((value) => value / norm);
}

function noiseLevels(random: Random, length: number, spread: number): number[] {
  const levels = list(length, () => lognormal(random, spread));
  const typical = Math.hypot(...levels) / Math.sqrt(length);
  return levels.map((level) => level / typical);
}

const NOISE_LEVEL = 0.4;

/**
 * Log intensities: uneven column means, components, and noise whose level is lognormal by row and by column.
 * A strength of 1 is the least that can be detected in even noise of the same mean variance (Baik, Ben Arous and
 * Péché 2005).
 */
export const intensities =
  (rows: number, columns: number, strengths: number[] = [], noise: Noise = gaussian): Model =>
  (random) => {
    const means = list(columns, () => 8 + 2 * random.normal());
    const [byRow, byColumn] = [noiseLevels(random, rows, 0.3), noiseLevels(random, columns, 0.5)];
    const components = strengths.map((strength) => ({
      size: strength * (rows * columns) ** 0.25,
      u: direction(random, rows),
      v: direction(random, columns),
    }));
    return noise(random, rows, columns).map((row, i) =>
      row.map((value, j) => {
        const signal = sum(components.map(({ size, u, v }) => size * u[i] * v[j]));
        return means[j] + NOISE_LEVEL * (signal + byRow[i] * byColumn[j] * value);
      }),
    );
  };

/** Gives every row the same values, the means of the sorted rows, each row in its own order (Bolstad et al. 2003). */
export const quantileNormalised = (model: Model): Model =>
  changed(model, (X) => {
    const orders = X.map((row) => [...row.keys()].sort((a, b) => row[a] - row[b]));
    const common = X[0].map((_, place) => sum(X.map((row, i) => row[orders[i][place]])) / X.length);
    orders.forEach((order, i) => order.forEach((j, place) => (X[i][j] = common[place])));
    return X;
  });

/** The lowest `share` of all cells are raised to one detection limit. */
export const censored = (model: Model, share: number): Model =>
  changed(model, (X) => {
    const cells = Float64Array.from(X.flat()).sort();
    const limit = cells[Math.floor(share * cells.length)];
    return X.map((row) => row.map((value) => Math.max(value, limit)));
  });
