import { failure, type FlipPAError } from '../../core/errors.js';
import { option, text } from '../../core/support/message.js';
import type { Work } from '../../core/support/work.js';
import { rotateRows, type Rows } from '../../core/numerics/rows.js';

// The symmetric QR algorithm: Golub and Van Loan, Matrix Computations, 4th edition, section 8.3.

/** Twice the 30 that LAPACK's dsteqr allows. Two or three are usual. */
const SWEEPS_PER_VALUE = 60;

export const noConvergence = (what: string): FlipPAError =>
  failure('NO_CONVERGENCE', text`${what} did not converge. Try another ${option('solver')} or ${option('seed')}.`);

/** One implicit QR sweep with Wilkinson's shift, chasing the bulge from `top` down to `bottom`. */
function sweep(diagonal: Float64Array, off: Float64Array, top: number, bottom: number, tracked?: Rows): void {
  const half = (diagonal[bottom - 1] - diagonal[bottom]) / 2;
  const last = off[bottom - 1];
  const shift = diagonal[bottom] - (last * last) / (half + (half < 0 ? -1 : 1) * Math.sqrt(half * half + last * last));
  let x = diagonal[top] - shift;
  let bulge = off[top];
  for (let k = top; k < bottom; k++) {
    const radius = Math.sqrt(x * x + bulge * bulge);
    const c = radius === 0 ? 1 : x / radius;
    const s = radius === 0 ? 0 : -bulge / radius;
    if (k > top) off[k - 1] = radius;
    const a = diagonal[k];
    const b = off[k];
    const d = diagonal[k + 1];
    const moved = s * (s * (d - a) - 2 * c * b);
    diagonal[k] = a + moved;
    diagonal[k + 1] = d - moved;
    x = off[k] = c * s * (a - d) + (c * c - s * s) * b;
    if (k + 1 < bottom) {
      bulge = -s * off[k + 1];
      off[k + 1] *= c;
    }
    if (tracked) rotateRows(tracked, k, k + 1, c, s);
  }
}

/**
 * Replaces the diagonal of a symmetric tridiagonal matrix with its eigenvalues, and returns their indices from largest
 * to smallest. Each rotation is also applied to the rows of `tracked`, so an identity there becomes the eigenvectors.
 */
export function* tridiagonalEigen(diagonal: Float64Array, off: Float64Array, tracked?: Rows): Work<number[]> {
  const size = diagonal.length;
  let norm = 0;
  for (let k = 0; k < size; k++) norm = Math.max(norm, Math.abs(diagonal[k]), k + 1 < size ? Math.abs(off[k]) : 0);
  // Any less, and a sweep's own rounding keeps the entries between equal eigenvalues from vanishing.
  const negligible = 2 * Number.EPSILON * norm;
  let sweeps = 0;
  for (let bottom = size - 1; bottom > 0;) {
    let top = bottom;
    while (top > 0 && Math.abs(off[top - 1]) > negligible) top--;
    if (top === bottom) {
      bottom--;
      continue;
    }
    if (++sweeps > SWEEPS_PER_VALUE * size) throw noConvergence('The tridiagonal eigenvalue iteration');
    sweep(diagonal, off, top, bottom, tracked);
    if (size * (tracked?.length ?? 1) > 200) yield;
  }
  return Array.from(diagonal.keys()).sort((a, b) => diagonal[b] - diagonal[a]);
}

/** Laguerre's iteration takes about five steps, and gains a digit every two steps at a value that is repeated. */
const MAX_LAGUERRE_STEPS = 100;

/**
 * The largest eigenvalue alone, in time proportional to the size. Laguerre's iteration on the characteristic polynomial
 * comes down to it from Gershgorin's bound without ever passing it (Li and Zeng, SIAM J. Sci. Comput. 15, 1994). The
 * entries beside the diagonal must be positive.
 */
export function largestEigenvalue(diagonal: number[], off: number[]): number {
  const size = diagonal.length;
  let bound = 0;
  for (let k = 0; k < size; k++) {
    bound = Math.max(bound, diagonal[k] + (k > 0 ? off[k - 1] : 0) + (k + 1 < size ? off[k] : 0));
  }
  if (size === 1 || bound === 0) return bound;
  // All is in units of the bound, so that no square leaves the range of doubles.
  const unit = 1 / bound;
  let x = 1;
  for (let step = 0; step < MAX_LAGUERRE_STEPS; step++) {
    // The polynomial is the product of the pivots of xI − T. The sums are those of 1 / (x − λ) and of its square.
    let [carried, slope, curvature, sum, squares] = [0, 0, 0, 0, 0];
    for (let k = 0; k < size; k++) {
      const inverse = 1 / (x - unit * diagonal[k] - carried);
      if (!(inverse > 0 && inverse < Infinity)) return x * bound;
      curvature = carried * (curvature - 2 * slope * slope) * inverse;
      slope = (1 + carried * slope) * inverse;
      sum += slope;
      squares += slope * slope - curvature;
      carried = unit * off[k] * (unit * off[k]) * inverse;
    }
    const move = size / (sum + Math.sqrt(Math.max(0, (size - 1) * (size * squares - sum * sum))));
    if (!(move > Number.EPSILON * x)) return x * bound;
    x -= move;
  }
  throw noConvergence("Laguerre's iteration");
}

/** The size of the last entry of the unit eigenvector for `value`. From that end, the recurrence grows, and is stable. */
export function lastEntry(value: number, diagonal: number[], off: number[]): number {
  let [later, entry, squares] = [0, 1, 1];
  for (let k = diagonal.length - 1; k > 0 && squares < Infinity; k--) {
    const earlier = ((value - diagonal[k]) * entry - off[k] * later) / off[k - 1];
    later = entry;
    entry = earlier;
    squares += entry * entry;
  }
  return 1 / Math.sqrt(squares);
}
