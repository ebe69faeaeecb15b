// The paper's data models, for the calibration, the paper's experiments and the benchmarks.
import { Philox } from '../../lib/core/numerics/philox.js';
import { blockProfile, counts, planted, type Simulation } from '../../lib/simulate/index.js';
import type { DenseMatrix } from '../../types/index.js';
import type { CountOptions, PlantedOptions } from '../../types/simulate.js';

/** `delta` sets the block profile, and `variance` one level for all cells in its place. */
type Planted = { delta: number; variance?: number } & Omit<PlantedOptions, 'variance' | 'seed'>;

/** A model as plain data, so that it can be hashed and sent to a worker. */
export type Model =
  ({ kind: 'planted'; rows: number; columns: number } & Planted) | ({ kind: 'counts' } & Omit<CountOptions, 'seed'>);

export function simulate(model: Model, seed: number): Simulation {
  if (model.kind === 'counts') return counts({ distribution: model.distribution, spread: model.spread, seed });
  const { rows, columns, strengths, delta, variance = blockProfile(delta), noise, shape, dependence } = model;
  return planted({ rows, columns, strengths, variance, noise, shape, dependence, seed });
}

export type Draw = (seed: number) => DenseMatrix;

export const UNEVEN = { delta: 0.9 };

export const drawn =
  (rows: number, columns: number, model: Partial<Planted> = {}): Draw =>
  (seed) =>
    simulate({ kind: 'planted', rows, columns, delta: 0, ...model }, seed).matrix;

/** Changes each cell, given a uniform number of its own. */
const changed =
  (draw: Draw, change: (value: number, uniform: number) => number): Draw =>
  (seed) => {
    const matrix = draw(seed);
    const philox = new Philox(seed, 0xca11b);
    matrix.data.forEach((value, k) => {
      if (k % 4 === 0) philox.generate(k, 0, 0, 0);
      matrix.data[k] = change(value, (philox.words[k % 4] + 0.5) / 2 ** 32);
    });
    return matrix;
  };

/** A tenth of the cells missing at random, around a mean that makes the filling matter. */
export const withHoles = (draw: Draw): Draw => changed(draw, (value, uniform) => (uniform < 0.1 ? NaN : value + 5));

/** Student's t with two degrees of freedom, whose variance is infinite: a normal over the root of an exponential. */
export const withHeavyTails = (draw: Draw): Draw =>
  changed(draw, (value, uniform) => value / Math.sqrt(-Math.log(uniform)));
