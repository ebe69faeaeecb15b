import { sumOf } from '../../core/numerics/packed.js';
import { largestOf } from '../../core/numerics/rows.js';
import type { Work } from '../../core/support/work.js';
import type { LineSquares } from './measures.js';
import type { Panels } from './panels.js';

// When Lanczos may stop. The addon's rules, in native/solvers/stopping.hpp, are the same.

/** Both are shares of an eigenvalue of AᵀA. */
export interface Tolerance {
  /** The residual at which a Ritz value counts as converged. */
  residual: number;
  /** How far above a Ritz value the proof rules out eigenvalues. */
  headroom: number;
  /** A proof shows that a higher value would have under 1 / (this · size) of the start vector's weight. */
  unlikeliness: number;
}

// A random start has so little weight on a given direction once in √(π/2 · unlikeliness) times: in 125, or two million.

/** For `fast`: 99 singular values in 100 are within 2·10⁻⁴. */
export const ROUGH: Tolerance = { residual: 3e-4, headroom: 4e-4, unlikeliness: 1e4 };
/** Leaves a singular value within 4·10⁻⁷, of the 10⁻⁶ that is promised. */
export const LOOSE: Tolerance = { residual: 1e-7, headroom: 8e-7, unlikeliness: 3e12 };
/** For close calls and the data's own values. */
export const TIGHT: Tolerance = { residual: 1e-11, headroom: 1e-10, unlikeliness: 3e12 };

/** The residual at which a value that has passed the bar is a good enough lower bound. */
export const SETTLED_ABOVE_BAR = 3e-3;

export interface StoppingRule {
  tolerance: Tolerance;
  /** Small residuals end the iteration while no Ritz value exceeds this. Beyond it, only a proof does. */
  trustsResidualUpTo: number;
  /** Also stops once the largest eigenvalue is known to be at most `below`, or more than `above`. */
  bar?: { below: number; above: number };
  /** Values after the first `least` that do not exceed `upTo` may be left out. */
  ignores?: { upTo: number; least: number };
  /** Gives up, with the values that it has, if the last one wanted seems to be under this share of the first. */
  givesUpBelow?: number;
}

/** The `trustsResidualUpTo` of a rule that always wants a proof. */
export const NEVER = -Infinity;

/**
 * Christoffel's bound: a start vector's weight on the eigenvalues above `ceiling` is at most 1 / Σ pₖ(ceiling)², where
 * the pₖ are the orthonormal polynomials of the Lanczos coefficients (Szegő, Orthogonal Polynomials, section 3.41).
 * The ceiling must be above every Ritz value.
 *
 * Returns the factor by which √Σ pₖ² must still grow for the sum to reach `bound`: at most 1 once it has.
 */
export function distanceFromProof(ceiling: number, alpha: number[], beta: number[], bound: number): number {
  let previous = 0;
  let current = 1;
  let squares = 1;
  for (let k = 0; k < alpha.length && squares < bound; k++) {
    if (beta[k] === 0) return 0;
    const next = ((ceiling - alpha[k]) * current - (k > 0 ? beta[k - 1] * previous : 0)) / beta[k];
    previous = current;
    current = next;
    squares += current * current;
  }
  return Math.sqrt(bound / squares);
}

// Random signs keep the leading values apart in a matrix that is this large and this evenly filled.
const LEAST_SIDE = 64;
const FILLED_SHARE = 0.75;
/** A cell counts as filled above this share of the root mean square. */
const FILLED_CELL = 0.05;
/**
 * With r and c the mean sums of squares of a row and of a column, a line whose own exceeds its mean by √(rc) detaches
 * an eigenvalue from the bulk (Baik, Ben Arous and Péché, Ann. Probab. 33, 2005). Two such eigenvalues may nearly tie.
 * One that is only a little beyond still mixes with the bulk, so this many times √(rc) is allowed.
 */
const LINE_EXCESS = 1.5;
/** The bulk ends at (√r + √c)². A Ritz value beyond this many times that has detached, whatever the cause. */
const BULK_MARGIN = 1.35;

/** The largest Ritz value at which the residual rule is safe, or NEVER, as far as the two sides' sums of squares tell. */
export function evenNoiseLimit(sides: Float64Array[]): number {
  if (sides.some(({ length }) => length < LEAST_SIDE)) return NEVER;
  const [r, c] = sides.map((squares) => sumOf(squares) / squares.length);
  const excess = LINE_EXCESS * Math.sqrt(r * c);
  if (largestOf(sides[0]) > r + excess || largestOf(sides[1]) > c + excess) return NEVER;
  return BULK_MARGIN * (Math.sqrt(r) + Math.sqrt(c)) ** 2;
}

/** If not, parts that are not coupled can have values that nearly tie: too seldom to matter to `fast`, but not to the rest. */
export function* isFilled(panels: Panels, { rowSquares }: LineSquares): Work<boolean> {
  if (panels.sparse) return false;
  const cells = panels.rows * panels.columns;
  const small = FILLED_CELL * Math.sqrt(sumOf(rowSquares) / cells);
  let filled = 0;
  yield* panels.forEachRow((_, values) => {
    let count = 0;
    for (let k = 0; k < values.length; k++) count += +(Math.abs(values[k]) > small);
    filled += count;
  });
  return filled >= FILLED_SHARE * cells;
}
