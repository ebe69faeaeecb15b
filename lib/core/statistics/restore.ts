import { separateSupports } from '../numerics/orthonormal.js';
import { addRows, addScaled, dot, dotRows, newRows, rowOf, type Rows } from '../numerics/rows.js';
import { eachInSteps, type Work } from '../support/work.js';

/** Pulls the solution towards the leverage correction's, where the equations alone would not settle it. */
const RIDGE = 1e-3;
const LEAST_REMAINDER = 1e-6;
const TOLERANCE = 1e-12;
/** Under `fast`, whose null values are good to about twice this. */
const ROUGH_TOLERANCE = 1e-4;

/** The ridge keeps the condition number under 1,000, for which conjugate gradients need at most about 450 steps. */
const MOST_STEPS = 1000;

/** Q, with the diagonal h of Q Qᵀ, and the supports of the vectors that share no entry with earlier ones. */
interface Projector {
  basis: Rows;
  leverage: Float64Array;
  supports: (number[] | undefined)[];
}

/** out = (P∘P + λI) d for P = I − QQᵀ, as (1 − 2h + λ)∘d + diag(Q Qᵀ diag(d) Q Qᵀ). */
function* applySystem({ basis, leverage, supports }: Projector, d: Float64Array, out: Float64Array): Work<void> {
  const { count, length } = basis;
  for (let i = 0; i < length; i++) out[i] = (1 - 2 * leverage[i] + RIDGE) * d[i];
  const scratch = new Float64Array(length);
  const inner = new Float64Array(count);
  for (let k = 0; k < count; k++) {
    const q = rowOf(basis, k);
    const support = supports[k];
    if (support) {
      const own = support.reduce((sum, i) => sum + d[i] * q[i] * q[i], 0);
      for (const i of support) out[i] += own * q[i] * q[i];
      continue;
    }
    for (let i = 0; i < length; i++) scratch[i] = d[i] * q[i];
    // The inner matrix is symmetric, so its lower triangle counts twice.
    dotRows(basis, 0, k + 1, scratch, inner);
    inner[k] /= 2;
    addRows(basis, 0, k + 1, inner, scratch.fill(0));
    for (let i = 0; i < length; i++) out[i] += 2 * scratch[i] * q[i];
    yield;
  }
}

/** Conjugate gradients (Hestenes and Stiefel, 1952), preconditioned by the diagonal, from the ridge's own solution. */
function* solve(projector: Projector, squares: Float64Array, tolerance: number): Work<Float64Array> {
  const { basis, leverage } = projector;
  const [d, residual, scaled, direction, image] = [0, 1, 2, 3, 4].map(() => newRows(1, basis.length).data);
  for (let i = 0; i < d.length; i++) {
    d[i] = squares[i] / Math.max(1 - leverage[i], LEAST_REMAINDER);
    residual[i] = squares[i] + RIDGE * d[i];
  }
  const enough = tolerance ** 2 * dot(residual, residual);
  yield* applySystem(projector, d, image);
  addScaled(residual, -1, image);
  for (let step = 0, before = Infinity; step < MOST_STEPS && dot(residual, residual) > enough; step++) {
    for (let i = 0; i < d.length; i++) scaled[i] = residual[i] / ((1 - leverage[i]) ** 2 + RIDGE);
    const now = dot(residual, scaled);
    for (let i = 0; i < d.length; i++) direction[i] = scaled[i] + (now / before) * direction[i];
    before = now;
    yield* applySystem(projector, direction, image);
    const length = now / dot(direction, image);
    addScaled(d, length, direction);
    addScaled(residual, -length, image);
  }
  return d;
}

/**
 * The weights that give each row (or column) the sum of squares that it had before the directions of `basis` were
 * projected out. In expectation the projection maps those sums d to (P∘P) d, so this solves for d. It is the estimator
 * of Rao's MINQUE (J. Amer. Statist. Assoc. 65, 1970), with a ridge.
 */
export function* restoringWeights(basis: Rows, squares: Float64Array, rough = false): Work<Float64Array> {
  const weights = new Float64Array(squares.length).fill(1);
  if (basis.count === 0) return weights;
  const leverage = new Float64Array(squares.length);
  const separate = separateSupports(basis.length);
  const supports: Projector['supports'] = [];
  yield* eachInSteps(basis.count, basis.length, (k) => {
    const q = rowOf(basis, k);
    for (let i = 0; i < q.length; i++) leverage[i] += q[i] * q[i];
    supports.push(separate(q));
  });
  const before = yield* solve({ basis, leverage, supports }, squares, rough ? ROUGH_TOLERANCE : TOLERANCE);
  for (let i = 0; i < weights.length; i++)
    if (squares[i] > 0) weights[i] = Math.sqrt(Math.max(before[i], 0) / squares[i]);
  return weights;
}
