import type { Work } from '../support/work.js';
import { addScaled, dot, newRows, rowOf, type Rows, scale } from './rows.js';

/** Among vectors of length 1, what is left of one below this is rounding error, or too little to rely on. */
const DEPENDENT = 1e-8;

/** What is left of a vector below this share of its own entries is their rounding error. */
const ROUNDING = 1e-14;

/** A vector with at most this share of non-zero entries is sparse, as the indicator of one level among many is. */
const SPARSE = 1 / 8;

export interface Basis {
  vectors: Rows;
  /** For each vector of the basis, its weights on the vectors that were given. */
  weights: number[][];
}

/** Where a sparse vector is not zero; nothing for a dense one. */
function supportOf(vector: Float64Array): number[] | undefined {
  const support: number[] = [];
  for (let i = 0; i < vector.length; i++)
    if (vector[i] !== 0 && support.push(i) > SPARSE * vector.length) return undefined;
  return support;
}

/**
 * For vectors given in turn: the support of each sparse one that shares no entry with any before it. Such a vector
 * needs no product with those, which keeps the work for a label in proportion to its levels.
 */
export function separateSupports(length: number): (vector: Float64Array) => number[] | undefined {
  let taken: Uint8Array | undefined;
  let hasDense = false;
  return (vector) => {
    const support = hasDense ? undefined : supportOf(vector);
    if (!support) return void (hasDense = true);
    const marks = (taken ??= new Uint8Array(length));
    const isSeparate = support.every((i) => !marks[i]);
    for (const i of support) marks[i] = 1;
    return isSeparate ? support : undefined;
  };
}

function largestMagnitude(vector: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < vector.length; i++) largest = Math.max(largest, Math.abs(vector[i]));
  return largest;
}

/**
 * An orthonormal basis for the span of some vectors, by Gram–Schmidt with a second pass ("twice is enough": Parlett,
 * "The Symmetric Eigenvalue Problem", section 6.9). A vector that depends on earlier ones adds nothing, and
 * nor does one that is left with less than its `floors` entry.
 */
export function* orthonormalBasis(given: readonly Float64Array[], length: number, floors: number[] = []): Work<Basis> {
  const basis = newRows(given.length, length);
  const weights: Float64Array[] = [];
  const separate = separateSupports(length);
  for (const [index, source] of given.entries()) {
    const largest = largestMagnitude(source);
    if (largest === 0) continue;
    const vector = rowOf(basis, weights.length);
    // Divided by its largest entry first, so that no square overflows.
    for (let i = 0; i < length; i++) vector[i] = source[i] / largest;
    const own = new Float64Array(given.length);
    own[index] = 1 / largest;
    const before = Math.sqrt(dot(vector, vector));
    const steps = separate(source) ? 0 : 2 * weights.length;
    for (let step = 0; step < steps; step++) {
      const k = step % weights.length;
      const along = dot(vector, rowOf(basis, k));
      addScaled(vector, -along, rowOf(basis, k));
      addScaled(own, -along, weights[k]);
      yield;
    }
    const left = Math.sqrt(dot(vector, vector));
    if (left < Math.max(DEPENDENT * before, (floors[index] ?? 0) / largest)) continue;
    scale(vector, 1 / left);
    scale(own, 1 / left);
    weights.push(own);
    yield;
  }
  const vectors = { data: basis.data.subarray(0, weights.length * length), count: weights.length, length };
  return { vectors, weights: weights.map((own) => Array.from(own, (weight) => weight + 0)) };
}

/**
 * The same for known effects, which it may change. Sparse ones go first, while they are still separate. If one is
 * constant, the dense ones lose their offset, so that a time in milliseconds is not taken for a constant too.
 */
export function* basisOfEffects(given: readonly Float64Array[], length: number): Work<Basis> {
  const constant = given.findIndex((vector) => vector[0] !== 0 && vector.every((entry) => entry === vector[0]));
  const [sparse, dense]: number[][] = [[], []];
  const offsets = new Float64Array(given.length);
  for (const [k, vector] of given.entries()) {
    const isSparse = supportOf(vector) !== undefined;
    if (k !== constant) (isSparse ? sparse : dense).push(k);
    if (k !== constant && !isSparse && constant >= 0) offsets[k] = vector[0];
    if (offsets[k] !== 0) for (let i = 0; i < length; i++) vector[i] -= offsets[k];
    yield;
  }
  const order = [...sparse, ...(constant >= 0 ? [constant] : []), ...dense];
  const floors = order.map((k) => ROUNDING * Math.abs(offsets[k]) * Math.sqrt(length));
  const { vectors, weights } = yield* orthonormalBasis(
    order.map((k) => given[k]),
    length,
    floors,
  );
  const onGiven = (own: number[]): number[] => {
    const placed = new Float64Array(given.length);
    order.forEach((k, at) => (placed[k] = own[at]));
    if (constant >= 0) placed[constant] -= dot(placed, offsets) / given[constant][0];
    return Array.from(placed);
  };
  return { vectors, weights: weights.map(onGiven) };
}
