import { VISIT_COST } from './cells/cells.js';
import { isSparse, type SparseRows } from './cells/matrix.js';
import { dot, newRows, rowOf, type Rows } from '../../core/numerics/rows.js';
import { eachInSteps, type Work } from '../../core/support/work.js';
import type { LineSquares } from './measures.js';
import type { Panels } from './panels.js';

/** The expansion is used only if no line's low-rank part has this many times its squares: four digits may cancel. */
const MOST_CANCELLATION = 1e4;

/** The view's terms and X's shifts, with one row of weights for each row, and for each column, of the matrix. */
function* lowRankParts({ cells, view, rows, columns, terms }: Panels): Work<{ left: Rows; right: Rows }> {
  const width = terms + 2;
  const [left, right] = [newRows(rows, width), newRows(columns, width)];
  yield* eachInSteps(rows, VISIT_COST * width, (i) => {
    const factor = view?.rowFactors[i] ?? 1;
    for (let l = 0; view && l < terms; l++) left.data[i * width + l] = view.left[l * rows + i];
    left.data.set([factor, factor * (cells.rowShifts?.[i] ?? 0)], i * width + terms);
  });
  yield* eachInSteps(columns, VISIT_COST * width, (j) => {
    const factor = view?.columnFactors[j] ?? 1;
    for (let l = 0; view && l < terms; l++) right.data[j * width + l] = view.right[l * columns + j];
    right.data.set([factor * (cells.columnShifts?.[j] ?? 0), factor], j * width + terms);
  });
  return { left, right };
}

/** out[i] = Σⱼ weights[j] · (own[i] · other[j])², by way of the small matrix Σⱼ weights[j] · other[j] other[j]ᵀ. */
function* lowRankSquares(own: Rows, other: Rows, weights: Float64Array, out: Float64Array): Work<void> {
  const width = own.length;
  const moments = new Float64Array(width * width);
  yield* eachInSteps(other.count, width * width, (j) => {
    for (let a = 0, at = j * width; a < width; a++) {
      const weighted = weights[j] * other.data[at + a];
      for (let b = 0; b <= a; b++) moments[a * width + b] += weighted * other.data[at + b];
    }
  });
  yield* eachInSteps(own.count, width * width, (i) => {
    out[i] = 0;
    for (let a = 0, at = i * width; a < width; a++) {
      let sum = 0;
      for (let b = 0; b < a; b++) sum += moments[a * width + b] * own.data[at + b];
      out[i] += own.data[at + a] * (2 * sum + moments[a * width + a] * own.data[at + a]);
    }
  });
}

/**
 * Weighted sums of the squares of a view of sparse cells, without a pass over its zeros. A cell is s − t, with s stored
 * and t of low rank, so its square is t², which small matrices sum up, plus s(s − 2t), which is sparse.
 */
export class SparseSquares {
  private constructor(
    private readonly corrections: SparseRows,
    private readonly left: Rows,
    private readonly right: Rows,
    private readonly exact: LineSquares,
  ) {}

  /** Nothing if a pass over the cells is cheaper, or if the two parts would cancel. `exact` is from such a pass. */
  static *of(panels: Panels, exact: LineSquares): Work<SparseSquares | undefined> {
    const { cells, view, rows, columns, terms } = panels;
    const { stored } = cells;
    if (!isSparse(stored) || panels.sparse || 2 * (terms + 2) > panels.short) return undefined;
    const { left, right } = yield* lowRankParts(panels);
    for (const [own, other, squares] of [
      [left, right, exact.rowSquares],
      [right, left, exact.columnSquares],
    ] as const) {
      const lowRank = new Float64Array(own.count);
      yield* lowRankSquares(own, other, new Float64Array(other.count).fill(1), lowRank);
      if (lowRank.some((sum, k) => sum > MOST_CANCELLATION * squares[k])) return undefined;
    }

    const { indptr, indices } = stored;
    const values = new Float64Array(indices.length);
    yield* eachInSteps(rows, (1 + indices.length / rows) * (VISIT_COST + left.length), (i) => {
      const weights = rowOf(left, i);
      for (let k = indptr[i]; k < indptr[i + 1]; k++) {
        const j = indices[k];
        const value = view ? view.rowFactors[i] * stored.values[k] * view.columnFactors[j] : stored.values[k];
        values[k] = value * (value - 2 * dot(weights, rowOf(right, j)));
      }
    });
    return new SparseSquares({ rows, columns, indptr, indices, values }, left, right, exact);
  }

  /** See `Sweep` in balance.ts. */
  *sweep(
    columnFactors: Float64Array,
    rowFactorFor: (row: number, sum: number) => number,
    columnSums: Float64Array,
  ): Work<void> {
    const { rows, columns, indptr, indices, values } = this.corrections;
    const [perRow, sparseSums] = [new Float64Array(rows), new Float64Array(columns)];
    yield* lowRankSquares(this.left, this.right, columnFactors, perRow);
    yield* eachInSteps(rows, VISIT_COST * (1 + indices.length / rows), (i) => {
      let sum = perRow[i];
      for (let k = indptr[i]; k < indptr[i + 1]; k++) sum += values[k] * columnFactors[indices[k]];
      const factor = (perRow[i] = rowFactorFor(i, this.exact.rowSquares[i] > 0 ? sum : 0));
      for (let k = indptr[i]; k < indptr[i + 1]; k++) sparseSums[indices[k]] += factor * values[k];
    });
    yield* lowRankSquares(this.right, this.left, perRow, columnSums);
    for (let j = 0; j < columns; j++)
      columnSums[j] = this.exact.columnSquares[j] > 0 ? columnSums[j] + sparseSums[j] : 0;
  }
}
