import {
  addRows,
  addScaled,
  dot,
  dotRows,
  newRows,
  rotateRows,
  rowOf,
  type Rows,
  scale,
} from '../../core/numerics/rows.js';
import { inSteps, type Work } from '../../core/support/work.js';
import { noConvergence, tridiagonalEigen } from './tridiagonal.js';

// Bidiagonalisation and one-sided Jacobi: Golub and Van Loan, Matrix Computations, 4th edition, sections 5.4.8 and 8.6.

/** Entries this small beside the data, which are scaled to about 1, are dropped before their squares underflow. */
const NEGLIGIBLE_NORM = 1e-140;

/** Turns x into the v of the reflection I − vvᵀ that maps x onto its first axis, and returns where it lands. */
export function makeReflector(x: Float64Array): number {
  const norm = Math.sqrt(dot(x, x));
  if (norm < NEGLIGIBLE_NORM) {
    x.fill(0);
    return 0;
  }
  const image = x[0] > 0 ? -norm : norm;
  x[0] -= image;
  scale(x, 1 / Math.sqrt(norm * Math.abs(x[0])));
  return image;
}

/** All singular values, descending, of at most as many rows as their length, which are destroyed. */
export function* svdValues({ data, count, length }: Rows): Work<Float64Array> {
  // The bidiagonal form, interleaved: beside a zero diagonal, its eigenvalues are the ±σ.
  const off = new Float64Array(2 * count);
  for (let k = 0; k < count; k++) {
    const below = count - k - 1;
    const tail = (r: number, from: number): Float64Array =>
      data.subarray((k + 1 + r) * length + from, (k + 2 + r) * length);
    const v = tail(-1, k);
    off[2 * k] = makeReflector(v);
    if (below === 0) break;
    const u = new Float64Array(below);
    yield* inSteps(below, length, (from, to) => {
      for (let r = from; r < to; r++) {
        const row = tail(r, k);
        addScaled(row, -dot(row, v), v);
        u[r] = row[0];
      }
    });
    off[2 * k + 1] = makeReflector(u);
    const combined = new Float64Array(length - k - 1);
    yield* inSteps(below, length, (from, to) => {
      for (let r = from; r < to; r++) addScaled(combined, u[r], tail(r, k + 1));
    });
    yield* inSteps(below, length, (from, to) => {
      for (let r = from; r < to; r++) addScaled(tail(r, k + 1), -u[r], combined);
    });
    if (count * length > 4096) yield;
  }
  const diagonal = new Float64Array(2 * count);
  const order = yield* tridiagonalEigen(diagonal, off);
  return Float64Array.from(order.slice(0, count), (k) => Math.abs(diagonal[k]));
}

/** The eigenvalues of a small symmetric matrix, which is destroyed, descending and with their vectors (section 8.3.1). */
export function* symmetricEigen(matrix: Rows): Work<{ values: number[]; vectors: Float64Array[] }> {
  const { count: size } = matrix;
  const [diagonal, off, w] = [size, size, size].map((length) => new Float64Array(length));
  const vectors = newRows(size, size);
  for (let k = 0; k < size; k++) rowOf(vectors, k)[k] = 1;
  for (let k = 0; k < size; k++) {
    const v = rowOf(matrix, k);
    diagonal[k] = v[k];
    if (k + 1 === size) break;
    off[k] = makeReflector(v.subarray(k + 1));
    reflect(matrix, vectors, k + 1, v, w);
    yield;
  }
  const order = yield* tridiagonalEigen(diagonal, off, vectors);
  return { values: order.map((k) => diagonal[k]), vectors: order.map((k) => rowOf(vectors, k)) };
}

/** Applies I − vvᵀ, from index `first` on, to both sides of a symmetric matrix and to the rows of `tracked`. */
function reflect(matrix: Rows, tracked: Rows, first: number, v: Float64Array, w: Float64Array): void {
  const { data, count: size } = matrix;
  v.fill(0, 0, first);
  dotRows(matrix, first, size, v, w);
  addScaled(w, -dot(w, v) / 2, v);
  for (let i = first; i < size; i++) for (let j = first; j < size; j++) data[i * size + j] -= v[i] * w[j] + w[i] * v[j];
  addRows(tracked, first, size, v, w.fill(0));
  for (let i = first; i < size; i++) for (let j = 0; j < size; j++) tracked.data[i * size + j] -= v[i] * w[j];
}

const MAX_JACOBI_SWEEPS = 60;

/** One-sided Jacobi: rotates `rows` until they are orthogonal, and `partner` along with them. */
export function* orthogonalizeRows(rows: Rows, partner: Rows): Work<void> {
  const views = Array.from({ length: rows.count }, (_, i) => rowOf(rows, i));
  const tolerance = Math.sqrt(rows.length) * 4 * Number.EPSILON;
  for (let sweep = 0; sweep < MAX_JACOBI_SWEEPS; sweep++) {
    const squares = views.map((row) => dot(row, row));
    const roundingError = Number.EPSILON ** 2 * squares.reduce((a, b) => Math.max(a, b));
    let rotated = false;
    for (let i = 1; i < rows.count; i++) {
      yield* inSteps(i, 4 * rows.length, (from, to) => {
        for (let j = from; j < to; j++) {
          if (Math.min(squares[i], squares[j]) <= roundingError) continue;
          const cross = dot(views[i], views[j]);
          if (Math.abs(cross) <= tolerance * Math.sqrt(squares[i] * squares[j])) continue;
          const ratio = (squares[j] - squares[i]) / (2 * cross);
          const tangent = (ratio < 0 ? -1 : 1) / (Math.abs(ratio) + Math.hypot(1, ratio));
          const c = 1 / Math.hypot(1, tangent);
          rotateRows(rows, i, j, c, c * tangent);
          rotateRows(partner, i, j, c, c * tangent);
          squares[i] -= tangent * cross;
          squares[j] += tangent * cross;
          rotated = true;
        }
      });
      yield;
    }
    if (!rotated) return;
  }
  throw noConvergence('The Jacobi iteration for the singular vectors');
}
