import type { Work } from '../support/work.js';
import { addScaled, dot, newRows, rowOf, type Rows, scale } from './rows.js';

/** Among vectors of length 1, what is left of one below this is rounding error, or too little to rely on. */
const DEPENDENT = 1e-8;

export interface Basis {
  vectors: Rows;
  /** For each vector of the basis, its weights on the vectors that were given. */
  weights: number[][];
}

/**
 * An orthonormal basis for the span of some vectors, by Gram–Schmidt with a second pass ("twice is enough": Parlett,
 * "The Symmetric Eigenvalue Problem", section 6.9). A vector that depends on earlier ones adds nothing.
 */
export function* orthonormalBasis(given: readonly Float64Array[], length: number): Work<Basis> {
  const basis = newRows(given.length, length);
  const weights: Float64Array[] = [];
  for (const [index, source] of given.entries()) {
    const largest = source.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    if (largest === 0) continue;
    const vector = rowOf(basis, weights.length);
    // Divided by its largest entry first, so that no square overflows.
    for (let i = 0; i < length; i++) vector[i] = source[i] / largest;
    const own = new Float64Array(given.length);
    own[index] = 1 / largest;
    const before = Math.sqrt(dot(vector, vector));
    for (let step = 0; step < 2 * weights.length; step++) {
      const k = step % weights.length;
      const along = dot(vector, rowOf(basis, k));
      addScaled(vector, -along, rowOf(basis, k));
      addScaled(own, -along, weights[k]);
      yield;
    }
    const left = Math.sqrt(dot(vector, vector));
    if (left < DEPENDENT * before) continue;
    scale(vector, 1 / left);
    scale(own, 1 / left);
    weights.push(own);
  }
  const vectors = { data: basis.data.subarray(0, weights.length * length), count: weights.length, length };
  return { vectors, weights: weights.map((own) => Array.from(own, (weight) => weight + 0)) };
}
