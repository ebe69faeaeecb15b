import { addScaled, dot, rowOf, type Rows } from '../../core/numerics/rows.js';
import { eachInSteps, inSteps, type Work } from '../../core/support/work.js';
import { makeReflector } from './direct.js';
import type { GramKernels } from './gram-kernels.js';
import { tridiagonalEigen } from './tridiagonal.js';

/** A Gram matrix in double precision: the products of some rows with each other. It starts as zeros. */
export class Gram {
  readonly matrix: Rows;

  constructor(private readonly kernels: GramKernels) {
    const size = kernels.w.length;
    this.matrix = { data: kernels.gram, count: size, length: size };
  }

  /** Where the rows must be written, end to end, before `add`. */
  get cells(): Float64Array {
    return this.kernels.cells;
  }

  clear(): void {
    this.matrix.data.fill(0);
  }

  /** Adds the products of the rows in `cells`, which are of this length, to the upper triangle. */
  add(length: number): Work<void> {
    const size = this.matrix.count;
    return eachInSteps(Math.ceil(size / 2), size * length, (pair) => this.kernels.addToGramRows(length, 2 * pair));
  }

  /** The whole matrix. */
  *mirrored(): Work<Rows> {
    const { data, count: size } = this.matrix;
    yield* eachInSteps(size, size, (i) => {
      for (let j = 0; j < i; j++) data[i * size + j] = data[j * size + i];
    });
    return this.matrix;
  }

  /**
   * All singular values of the rows, descending. The matrix is destroyed by its reduction to tridiagonal form: Golub and
   * Van Loan, Matrix Computations, 4th edition, section 8.3.1.
   */
  *singularValues(): Work<Float64Array> {
    const { kernels, matrix } = this;
    const size = matrix.count;
    const diagonal = new Float64Array(size);
    const off = new Float64Array(size);
    for (let k = 0, next = 1; k < size; k++, next++) {
      const v = rowOf(matrix, k);
      diagonal[k] = v[k];
      const rest = size - next;
      if (rest === 0) break;
      const [vTail, wTail] = [v.subarray(next), kernels.w.subarray(next).fill(0)];
      off[k] = makeReflector(vTail);
      yield* inSteps(rest, rest, (from, to) => kernels.addSymmetricProduct(next + from, next + to, v));
      addScaled(wTail, -dot(wTail, vTail) / 2, vTail);
      yield* inSteps(rest, rest, (from, to) => kernels.subtractRankTwo(next + from, next + to, v));
      if (rest > 64) yield;
    }
    const order = yield* tridiagonalEigen(diagonal, off);
    return Float64Array.from(order, (k) => Math.sqrt(Math.max(0, diagonal[k])));
  }
}
