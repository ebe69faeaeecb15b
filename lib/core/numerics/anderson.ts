import { factorise, solveFactorised } from './cholesky.js';
import { ones, sumOf } from './packed.js';
import { addScaled, dot } from './rows.js';

/** How many steps are remembered. Walker and Ni find that a few give most of the gain. */
const DEPTH = 8;

/** Keeps steps that are nearly parallel from getting huge weights. */
const RIDGE = 1e-10;

/** Speeds up an iteration x ← F(x) by mixing its last steps (Walker and Ni, SIAM J. Numer. Anal. 49, 2011). */
export class Anderson {
  private steps: { image: Float64Array; change: Float64Array }[] = [];

  /** The point to try next, given that F maps `point` to `image`. */
  next(point: Float64Array, image: Float64Array): Float64Array {
    this.steps = [...this.steps.slice(1 - DEPTH), { image, change: image.map((value, k) => value - point[k]) }];
    const { steps } = this;
    const gram = Float64Array.from(
      steps.flatMap((a) => steps.map((b) => dot(a.change, b.change) * (a === b ? 1 + RIDGE : 1))),
    );
    if (steps.length === 1 || !factorise(gram, steps.length)) return image;
    const weights = solveFactorised(gram, ones(steps.length));
    const mixed = new Float64Array(image.length);
    steps.forEach((step, k) => addScaled(mixed, weights[k] / sumOf(weights), step.image));
    return mixed;
  }

  forget(): void {
    this.steps = [];
  }
}
