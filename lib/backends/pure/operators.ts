import type { SparseRows } from './cells/matrix.js';
import { addRows, dotRows, type Rows } from '../../core/numerics/rows.js';
import { inSteps, type Work } from '../../core/support/work.js';

/** Room for a copy of the first vectors of an orthonormal basis, in a form that is quicker to work with. */
export interface BasisCopy {
  readonly capacity: number;
  set(index: number, vector: Float64Array): void;
  /** Takes the first `count` of them out of a vector whose norm is positive. */
  removeFrom(vector: Float64Array, norm: number, count: number): void;
}

/** A symmetric matrix with no negative eigenvalue, known by its action. */
export interface Operator {
  size: number;
  apply(vector: Float64Array, out: Float64Array): Work<void>;
  /** For Lanczos, where the action is itself only good to single precision. */
  basisCopy?: BasisCopy;
}

/** A matrix A as a map from its short side to its long one and back. */
export interface LinearMap {
  short: number;
  long: number;
  /** out = A · vector */
  forward: (vector: Float64Array, out: Float64Array) => Work<void>;
  /** out = Aᵀ · vector */
  backward: (vector: Float64Array, out: Float64Array) => Work<void>;
}

export const matrixOperator = (matrix: Rows): Operator => ({
  size: matrix.count,
  apply: (vector, out) => inSteps(matrix.count, matrix.length, (from, to) => dotRows(matrix, from, to, vector, out)),
});

/** AᵀA, without forming it. */
export function normalOperator(map: LinearMap): Operator {
  const image = new Float64Array(map.long);
  return {
    size: map.short,
    *apply(vector, out) {
      yield* map.forward(vector, image);
      yield* map.backward(image, out);
    },
  };
}

/** For one long row per index of the short side. */
export const denseMap = (rows: Rows): LinearMap => ({
  short: rows.count,
  long: rows.length,
  forward(vector, out) {
    out.fill(0);
    return inSteps(rows.count, rows.length, (from, to) => addRows(rows, from, to, vector, out));
  },
  backward: (vector, out) => inSteps(rows.count, rows.length, (from, to) => dotRows(rows, from, to, vector, out)),
});

export function sparseMap({ rows, columns, indptr, indices, values }: SparseRows): LinearMap {
  const perRow = 1 + values.length / rows;
  const gather: LinearMap['forward'] = (vector, out) =>
    inSteps(rows, perRow, (from, to) => {
      for (let i = from; i < to; i++) {
        let sum = 0;
        for (let k = indptr[i], end = indptr[i + 1]; k < end; k++) sum += values[k] * vector[indices[k]];
        out[i] = sum;
      }
    });
  const scatter: LinearMap['forward'] = (vector, out) => {
    out.fill(0);
    return inSteps(rows, perRow, (from, to) => {
      for (let i = from; i < to; i++) {
        const weight = vector[i];
        for (let k = indptr[i], end = indptr[i + 1]; k < end; k++) out[indices[k]] += values[k] * weight;
      }
    });
  };
  return rows >= columns
    ? { short: columns, long: rows, forward: gather, backward: scatter }
    : { short: rows, long: columns, forward: scatter, backward: gather };
}
