import type { CompressedRows, Source } from '../../../../types/backend.js';
import type { DenseMatrix } from '../../../../types/index.js';
import { toDense } from '../../../core/input/source.js';
import { addRepeated } from '../../../core/input/sparse.js';
import type { Rows } from '../../../core/numerics/rows.js';
import { inSteps, type Work } from '../../../core/support/work.js';
import { type Allocate, ownBuffer } from './memory.js';

export interface Shape {
  rows: number;
  columns: number;
}

export type SparseRows = CompressedRows & Shape;

export type ShortRows = Rows & { rowStep: number; columnStep: number };

export type Matrix = DenseMatrix | SparseRows;

export const isSparse = (matrix: Shape): matrix is SparseRows => 'indptr' in matrix;

export const cellsOf = (matrix: Matrix): Float64Array => (isSparse(matrix) ? matrix.values : matrix.data);

/** A copy with float64 values. */
export function copyOf(source: Source, allocate: Allocate = ownBuffer): Matrix {
  const { rows, columns } = source;
  if (source.kind === 'dense') return toDense(source, new Float64Array(allocate(8 * rows * columns)));
  const given = source.read();
  const indices = new Uint32Array(allocate(given.indices.byteLength));
  const values = new Float64Array(allocate(given.values.byteLength));
  indices.set(given.indices);
  values.set(given.values);
  return { rows, columns, indptr: given.indptr.slice(), indices, values };
}

/** Visits each row's stored cells: `cellsOf(matrix)[k]` for start ≤ k < end, in column `indices?.[k] ?? k − start`. */
export function forEachRow(
  matrix: Matrix,
  visit: (row: number, start: number, end: number, indices?: Uint32Array) => void,
): Work<void> {
  return inSteps(matrix.rows, 8 * (1 + cellsOf(matrix).length / matrix.rows), (from, to) => {
    for (let i = from; i < to; i++) {
      if (isSparse(matrix)) visit(i, matrix.indptr[i], matrix.indptr[i + 1], matrix.indices);
      else visit(i, i * matrix.columns, (i + 1) * matrix.columns);
    }
  });
}

/** Replaces each stored cell with what `change` returns. */
export function updateCells(
  matrix: Matrix,
  change: (value: number, row: number, column: number) => number,
): Work<void> {
  const cells = cellsOf(matrix);
  return forEachRow(matrix, (i, start, end, indices) => {
    for (let k = start; k < end; k++) cells[k] = change(cells[k], i, indices ? indices[k] : k - start);
  });
}

export const visitCells = (matrix: Matrix, visit: (value: number, row: number, column: number) => void): Work<void> =>
  updateCells(matrix, (value, i, j) => (visit(value, i, j), value));

/** Sorts each row's indices and sums repeated ones, in place. */
export function* sumDuplicates(matrix: SparseRows): Work<SparseRows> {
  const { indices, values } = matrix;
  const indptr = new Uint32Array(matrix.rows + 1);
  const sums = new Float64Array(matrix.columns);
  let kept = 0;
  yield* forEachRow(matrix, (i, start, end) => {
    for (let k = start; k < end; k++) addRepeated(sums, indices[k], values[k]);
    for (const column of indices.slice(start, end).sort()) {
      if (sums[column] === 0) continue;
      indices[kept] = column;
      values[kept++] = sums[column];
      sums[column] = 0;
    }
    indptr[i + 1] = kept;
  });
  return { ...matrix, indptr, indices: indices.subarray(0, kept), values: values.subarray(0, kept) };
}

export function* densify(matrix: SparseRows, allocate: Allocate): Work<DenseMatrix> {
  const { rows, columns } = matrix;
  const data = new Float64Array(allocate(8 * rows * columns));
  yield* visitCells(matrix, (value, i, j) => (data[i * columns + j] = value));
  return { data, rows, columns };
}

/** Room for a dense matrix as one long row per index of its short side, and where cell (i, j) goes in it. */
export function shortRows({ rows, columns }: Shape): ShortRows {
  const data = new Float64Array(rows * columns);
  return rows >= columns
    ? { data, count: columns, length: rows, rowStep: 1, columnStep: rows }
    : { data, count: rows, length: columns, rowStep: columns, columnStep: 1 };
}

/** Where row i's stored values reach `column`, by bisection. The row's indices must be sorted. */
export function firstStoredFrom({ indptr, indices }: SparseRows, i: number, column: number): number {
  let low = indptr[i];
  for (let high = column === 0 ? low : indptr[i + 1]; low < high;) {
    const middle = (low + high) >>> 1;
    if (indices[middle] < column) low = middle + 1;
    else high = middle;
  }
  return low;
}
