import { invalidInput } from '../errors.js';

/** The value, unless it has overflowed. */
export function inRange(value: number): number {
  if (Number.isFinite(value)) return value;
  throw invalidInput('The results exceed the largest number, 1.8e308. Divide the data by a constant.');
}

/** value · 2^exponent, in two steps, since the power alone may not be a finite double. */
export function timesPowerOfTwo(value: number, exponent: number): number {
  const half = Math.trunc(exponent / 2);
  // Adding 0 turns −0, which JSON cannot hold, into 0.
  return value * 2 ** half * 2 ** (exponent - half) + 0;
}

/** The e that puts magnitude / 2^e near 1, held to where 2^e and 2^−e are both normal doubles. */
export const exponentOf = (magnitude: number): number =>
  magnitude === 0 ? 0 : Math.max(-1022, Math.min(1022, Math.floor(Math.log2(magnitude))));
