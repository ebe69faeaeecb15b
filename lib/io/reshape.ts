import type { DenseMatrix } from '../../types/index.js';
import type { CompressedMatrix, GenotypeMatrix } from '../../types/io.js';
import { invalidInput } from '../core/errors.js';
import { writeTransposed } from '../core/input/source.js';
import { option, text } from '../core/support/message.js';
import type { Contents, NumberMatrix, Reading } from './context.js';
import type { ReadSettings } from './options.js';
import { FileColumns } from './table/select.js';

type Matrix = NumberMatrix | GenotypeMatrix;
export type VisitEntry = (row: number, column: number, value: number) => void;

/** Compressed rows from entries in any order. `entries` is called twice: to count them, then to place them. */
export function compress(rows: number, columns: number, entries: (visit: VisitEntry) => void): CompressedMatrix {
  const indptr = new Uint32Array(rows + 1);
  entries((row) => indptr[row + 1]++);
  for (let i = 0; i < rows; i++) indptr[i + 1] += indptr[i];
  const next = indptr.slice();
  const indices = new Uint32Array(indptr[rows]);
  const values = new Float64Array(indptr[rows]);
  entries((row, column, value) => {
    indices[next[row]] = column;
    values[next[row]++] = value;
  });
  return { rows, columns, indptr, indices, values };
}

export function forEachEntry({ rows, indptr, indices, values }: CompressedMatrix, visit: VisitEntry): void {
  for (let i = 0; i < rows; i++) for (let k = indptr[i]; k < indptr[i + 1]; k++) visit(i, indices[k], values[k]);
}

export const isGenotypes = (matrix: Matrix): matrix is GenotypeMatrix =>
  'data' in matrix && matrix.data instanceof Int8Array;

function transposeMatrix(matrix: Matrix): Matrix {
  const { rows, columns } = matrix;
  if (isGenotypes(matrix)) {
    return {
      ...matrix,
      rows: columns,
      columns: rows,
      order: matrix.order === 'row-major' ? 'column-major' : 'row-major',
    };
  }
  if ('indptr' in matrix) return compress(columns, rows, (visit) => forEachEntry(matrix, (i, j, x) => visit(j, i, x)));
  const data = new Float64Array(matrix.data.length);
  writeTransposed(matrix.data, columns, data, 0);
  return { data, rows: columns, columns: rows };
}

export function transpose({ matrix, origin }: Reading): Reading {
  return {
    matrix: Object.assign(
      { ...matrix, rowNames: matrix.columnNames, columnNames: matrix.rowNames },
      transposeMatrix(matrix),
    ),
    origin: {
      ...origin,
      traits: [...origin.traits, 'transposed'],
      rowIds: undefined,
      row: origin.column,
      column: origin.row,
      rowSelector: origin.columnSelector,
      columnSelector: origin.rowSelector,
    },
  };
}

/** For each of `count` rows or columns, its place among the kept ones, or −1. */
export function placesOf(count: number, kept?: readonly number[]): Int32Array {
  const places = new Int32Array(count).map((_, j) => (kept ? -1 : j));
  kept?.forEach((from, to) => (places[from] = to));
  return places;
}

/** A copy of some rows or some columns, in the same storage. */
function submatrix(matrix: Matrix, keptRows?: readonly number[], keptColumns?: readonly number[]): Matrix {
  const [rows, columns] = [keptRows?.length ?? matrix.rows, keptColumns?.length ?? matrix.columns];
  const [rowAt, columnAt] = [placesOf(matrix.rows, keptRows), placesOf(matrix.columns, keptColumns)];
  if ('indptr' in matrix) {
    return compress(rows, columns, (visit) =>
      forEachEntry(matrix, (i, j, x) => rowAt[i] < 0 || columnAt[j] < 0 || visit(rowAt[i], columnAt[j], x)),
    );
  }
  const copy: DenseMatrix | GenotypeMatrix = isGenotypes(matrix)
    ? { data: new Int8Array(rows * columns), rows, columns, order: matrix.order, missingValue: matrix.missingValue }
    : { data: new Float64Array(rows * columns), rows, columns };
  const [outer, inner, length] = matrix.order === 'column-major' ? [columnAt, rowAt, rows] : [rowAt, columnAt, columns];
  outer.forEach((line, from) => {
    if (line < 0) return;
    for (let k = 0; k < inner.length; k++)
      if (inner[k] >= 0) copy.data[line * length + inner[k]] = matrix.data[from * inner.length + k];
  });
  return copy;
}

export const keepRows = (matrix: Matrix, kept: readonly number[]): Matrix => submatrix(matrix, kept);
export const keepColumns = (matrix: Matrix, kept: readonly number[]): Matrix => submatrix(matrix, undefined, kept);

function columnOf(matrix: NumberMatrix, column: number): Float64Array {
  const cells = new Float64Array(matrix.rows);
  if ('indptr' in matrix) forEachEntry(matrix, (i, j, value) => j === column && (cells[i] += value));
  else cells.forEach((_, i) => (cells[i] = matrix.data[i * matrix.columns + column]));
  return cells;
}

/** Applies the options that pick columns to a matrix from a format that has only numbers. */
export function fromBareMatrix(matrix: NumberMatrix, traits: string[], options: ReadSettings): Contents {
  const file = new FileColumns(matrix.columns);
  const picks = [options.columns, options.exclude, options.rowNames, options.labelColumn, options.annotationColumns];
  if (!picks.some(Boolean)) return { matrix, file, traits };

  const chosen = file.choose(options);
  const setAside = (name: 'rowNames' | 'labelColumn'): string[] | undefined => {
    const wanted = options[name];
    if (!wanted) return undefined;
    const column = file.one(wanted, name);
    chosen[column] = 0;
    return Array.from(columnOf(matrix, column), String);
  };
  const rowNames = setAside('rowNames');
  const labels = setAside('labelColumn');
  const kept = [...chosen.keys()].filter((j) => chosen[j]);
  if (kept.length === 0 && !options.annotationColumns)
    throw invalidInput(text`No column is left beside the row names and labels. Widen ${option('columns')}.`);
  const gap = labels?.indexOf('NaN') ?? -1;
  if (gap >= 0) throw invalidInput(`The label in row ${gap + 1} is missing. Give every row a label.`);
  traits.push(`${kept.length} of ${matrix.columns} columns`);
  return {
    matrix: keepColumns(matrix, kept),
    rowNames,
    labels,
    annotations: file.annotated(options).map((j) => ({ name: `${j + 1}`, values: columnOf(matrix, j) })),
    file,
    kept,
    traits,
  };
}
