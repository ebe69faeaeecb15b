import type { MissingCells } from '../../../types/backend.js';
import { addScaled, dot, type Rows } from '../numerics/rows.js';
import type { Work } from '../support/work.js';

/** A direction with less than this share of its weight on a column's observed cells cannot be fitted from them. */
const UNSEEN = 1e-10;

/**
 * The least-norm solution of a small semi-definite system, by conjugate gradients (Hestenes and Stiefel, 1952), which
 * from zero never leave the matrix's range.
 */
function solveLeastNorm(matrix: Float64Array[], target: Float64Array): Float64Array {
  const solution = new Float64Array(target.length);
  const residual = target.slice();
  let direction = target.slice();
  const enough = 1e-26 * dot(target, target);
  for (let step = 0, size = dot(residual, residual); step < 4 * target.length && size > enough; step++) {
    const image = Float64Array.from(matrix, (row) => dot(row, direction));
    const curvature = dot(direction, image);
    if (curvature <= UNSEEN * dot(direction, direction)) break;
    addScaled(solution, size / curvature, direction);
    addScaled(residual, -size / curvature, image);
    const ratio = dot(residual, residual) / size;
    direction = direction.map((value, k) => residual[k] + ratio * value);
    size *= ratio;
  }
  return solution;
}

/**
 * Regresses each column's observed cells on an orthonormal basis. `products` holds Xᵀq for each q of the basis, with
 * missing cells as zeros; the coefficients come in the same layout, and are zero for a column that misses nothing.
 */
export function* fitObservedCells(
  basis: Rows,
  products: Float64Array,
  { starts, rows }: MissingCells,
): Work<Float64Array> {
  const { count, length, data } = basis;
  const columns = starts.length - 1;
  const coefficients = new Float64Array(products.length);
  const entry = new Float64Array(count);
  const normal = Array.from(entry, () => new Float64Array(count));
  for (let j = 0; j < columns; j++) {
    if (starts[j] === starts[j + 1]) continue;
    // Over all rows the normal matrix is the identity, so only the missing rows need a visit.
    normal.forEach((row, k) => (row.fill(0)[k] = 1));
    for (let at = starts[j]; at < starts[j + 1]; at++) {
      for (let k = 0; k < count; k++) entry[k] = data[k * length + rows[at]];
      for (let k = 0; k < count; k++) addScaled(normal[k], -entry[k], entry);
    }
    const solution = solveLeastNorm(
      normal,
      entry.map((_, k) => products[k * columns + j]),
    );
    solution.forEach((value, k) => (coefficients[k * columns + j] = value));
    yield;
  }
  return coefficients;
}
