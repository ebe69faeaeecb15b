import type { Projection as Bases } from '../../../types/backend.js';
import type { Shape } from './cells/matrix.js';
import { addRows, addScaled, dotRows, rowOf, type Rows, rowsIn, scale } from '../../core/numerics/rows.js';
import { eachInSteps, inSteps, type Work } from '../../core/support/work.js';
import { isTall } from './panels.js';

/** vector ← (I − QQᵀ) · vector, for orthonormal rows Q. */
function* removeFrom(vector: Float64Array, basis: Rows): Work<void> {
  if (basis.count === 0) return;
  const weights = new Float64Array(basis.count);
  yield* inSteps(basis.count, basis.length, (from, to) => dotRows(basis, from, to, vector, weights));
  scale(weights, -1);
  yield* inSteps(basis.count, basis.length, (from, to) => addRows(basis, from, to, weights, vector));
}

/** Removes known directions from both sides of a null matrix. Either basis may be empty. */
export class Projection {
  /** The directions that are removed from each side. */
  readonly short: Rows;
  readonly long: Rows;

  constructor(shape: Shape, { rowBasis, columnBasis }: Bases) {
    const [rows, columns] = [rowsIn(rowBasis, shape.rows), rowsIn(columnBasis, shape.columns)];
    [this.short, this.long] = isTall(shape) ? [columns, rows] : [rows, columns];
  }

  get isEmpty(): boolean {
    return this.short.count + this.long.count === 0;
  }

  get hasLongSide(): boolean {
    return this.long.count > 0;
  }

  /** Projects a vector as long as the short side, in place. */
  onShortSide(vector: Float64Array): Work<void> {
    return removeFrom(vector, this.short);
  }

  onLongSide(vector: Float64Array): Work<void> {
    return removeFrom(vector, this.long);
  }

  /** Projects a matrix in place. It has one row for each index of the short side. */
  *onMatrix(matrix: Rows): Work<void> {
    for (let r = 0; r < matrix.count && this.hasLongSide; r++) {
      yield* this.onLongSide(rowOf(matrix, r));
      yield;
    }
    for (let l = 0; l < this.short.count; l++) {
      const direction = rowOf(this.short, l);
      const image = new Float64Array(matrix.length);
      yield* inSteps(matrix.count, matrix.length, (from, to) => addRows(matrix, from, to, direction, image));
      yield* eachInSteps(matrix.count, matrix.length, (r) => addScaled(rowOf(matrix, r), -direction[r], image));
      yield;
    }
  }
}
