import { Philox } from '../../../lib/core/numerics/philox.js';
import { blockProfile, planted } from '../../../lib/simulate/index.js';
import type { DenseMatrix } from '../../../types/index.js';

export type Draw = (seed: number) => DenseMatrix;
type Model = NonNullable<Parameters<typeof planted>[0]>;

export const UNEVEN = { variance: blockProfile(0.9) };

export const drawn =
  (rows: number, columns: number, model: Model = {}): Draw =>
  (seed) =>
    planted({ rows, columns, ...model, seed }).matrix;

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
