import { Random } from '../../../lib/simulate/random.js';

export type Table = number[][];
export type Model = (random: Random) => Table;

export const list = <T>(length: number, item: (index: number) => T): T[] => Array.from({ length }, (_, k) => item(k));

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

export const lognormal = (random: Random, spread: number): number => Math.exp(spread * random.normal());

export const mapCells = (X: Table, change: (value: number, i: number, j: number) => number): Table =>
  X.map((row, i) => row.map((value, j) => change(value, i, j)));

/** A standard normal that has this correlation with `other`, itself a standard normal. */
export const correlatedWith = (random: Random, other: number, correlation: number): number =>
  correlation * other + Math.sqrt(1 - correlation ** 2) * random.normal();

/** Standard normals, each with this correlation to the one before it. */
export function autoregressive(random: Random, length: number, correlation: number): number[] {
  let value = random.normal();
  return list(length, () => (value = correlatedWith(random, value, correlation)));
}

export const changed =
  (model: Model, change: (X: Table, random: Random) => Table): Model =>
  (random) =>
    change(model(random), random);

export const drawTable = (model: Model, seed: number): Table => model(new Random(seed, 'noise'));
