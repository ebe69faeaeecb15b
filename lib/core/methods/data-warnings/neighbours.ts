import { largestOf, type Rows } from '../../numerics/rows.js';
import type { Procedure } from '../../runtime/call.js';
import { countAtLeast } from '../../statistics/quantile.js';
import { type Axis, type CellSource, sampleVectors, spreadOver } from './sample.js';

/** About this many products of two cells go into one comparison, which measures a correlation to about ±0.015. */
const PRODUCTS = 8192;
const LONGEST_VECTOR = 64;

/** Sums over the cells x and y of two vectors. */
export interface Products {
  xy: number;
  xx: number;
  yy: number;
  /** Σ (xy)² */
  squares: number;
}

export interface Excess {
  /** The first row or column of each pair. */
  firsts: Uint32Array;
  /** How much more alike each pair is than a distant pair is on average. */
  byPair: Float64Array;
  mean: number;
  standardError: number;
}

function productsOf({ data, length }: Rows, first: number, second: number): Products {
  let [xy, xx, yy, squares] = [0, 0, 0, 0];
  for (let a = first * length, b = second * length, end = a + length; a < end; a++, b++) {
    const product = data[a] * data[b];
    xy += product;
    squares += product * product;
    xx += data[a] * data[a];
    yy += data[b] * data[b];
  }
  return { xy, xx, yy, squares };
}

export const meanOf = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0) / values.length;

function varianceOfMean(values: Float64Array): number {
  const mean = meanOf(values);
  return meanOf(values.map((value) => (value - mean) ** 2)) / (values.length - 1);
}

/**
 * Compares the residuals of rows or columns that are `lag` apart with those of distant ones. The projection makes any
 * two residuals somewhat alike, which is why the distant pairs are needed.
 */
export function* excessLikeness(
  residuals: CellSource,
  axis: Axis,
  lag: number,
  likeness: (products: Products, first: number, second: number) => number,
): Procedure<Excess> {
  const pairs = Math.ceil(PRODUCTS / Math.min(LONGEST_VECTOR, axis === 'rows' ? residuals.columns : residuals.rows));
  const firsts = spreadOver(residuals[axis] - lag, pairs);
  const chosen = Uint32Array.from(new Set([...firsts, ...firsts.map((first) => first + lag)])).sort();
  const vectors = yield* sampleVectors(residuals, axis, chosen, Math.ceil(PRODUCTS / firsts.length));
  const between = (first: number, second: number): number =>
    likeness(productsOf(vectors, position(chosen, first), position(chosen, second)), first, second) || 0;

  const [near, distant] = [new Float64Array(firsts.length), new Float64Array(firsts.length)];
  firsts.forEach((first, k) => {
    near[k] = between(first, first + lag);
    distant[k] = between(first, firsts[(k + Math.floor(firsts.length / 3)) % firsts.length]);
  });
  const baseline = meanOf(distant);
  const byPair = near.map((value) => value - baseline);
  return {
    firsts,
    byPair,
    mean: meanOf(byPair),
    standardError: Math.sqrt(varianceOfMean(near) + varianceOfMean(distant)),
  };
}

const position = (ascending: Uint32Array, value: number): number => ascending.length - countAtLeast(ascending, value);

/** The input's indices of the pair that is most alike. */
export function closestPair({ firsts, byPair }: Excess, inputIndex: (index: number) => number): number[] {
  const first = firsts[byPair.indexOf(largestOf(byPair))];
  return [inputIndex(first), inputIndex(first + 1)];
}
