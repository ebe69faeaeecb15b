// Vectors that lie end to end in one array, as the backends take and give them.
import type { Rows } from './rows.js';

export const NO_VECTORS = new Float64Array(0);

export const asRows = (data: Float64Array, length: number): Rows => ({ data, count: data.length / length, length });

export const unpack = (data: Float64Array, length: number): Float64Array[] =>
  Array.from({ length: data.length / length }, (_, k) => data.subarray(k * length, (k + 1) * length));

export function pack(...parts: Float64Array[]): Float64Array {
  const all = new Float64Array(parts.reduce((sum, part) => sum + part.length, 0));
  parts.reduce((at, part) => (all.set(part, at), at + part.length), 0);
  return all;
}

/** Each vector times the factors, entry by entry. */
export function timesEach(vectors: Float64Array, factors: Float64Array): Float64Array {
  const scaled = new Float64Array(vectors.length);
  for (let at = 0; at < vectors.length; at += factors.length) {
    for (let i = 0; i < factors.length; i++) scaled[at + i] = vectors[at + i] * factors[i];
  }
  return scaled;
}

export const inverses = (factors: Float64Array): Float64Array => factors.map((factor) => 1 / factor);

/** Each vector divided by the factors. */
export const overEach = (vectors: Float64Array, factors: Float64Array): Float64Array =>
  timesEach(vectors, inverses(factors));

export const ones = (length: number): Float64Array => new Float64Array(length).fill(1);

export function sumOf(values: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < values.length; k++) sum += values[k];
  return sum;
}
