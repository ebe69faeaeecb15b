import type { DenseMatrix } from '../../types/index.js';
import type { CompressedMatrix, GenotypeMatrix } from '../../types/io.js';
import { invalidInput } from '../core/errors.js';
import { writeTransposed } from '../core/input/source.js';
import { option, text } from '../core/support/message.js';
import type { Contents } from './contents.js';
import type { Loaded } from './context.js';
import type { ReadSettings } from './options.js';
import { FileColumns } from './table/select.js';

type Matrix = Loaded['matrix'];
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

const isGenotypes = (matrix: Matrix | GenotypeMatrix): matrix is GenotypeMatrix =>
  'data' in matrix && matrix.data instanceof Int8Array;

function transposeMatrix(matrix: Matrix | GenotypeMatrix): Matrix | GenotypeMatrix {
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

export function transpose({ matrix, rowNames, columnNames, origin, ...rest }: Contents): Contents {
  return {
    ...rest,
    matrix: transposeMatrix(matrix),
    rowNames: columnNames,
    columnNames: rowNames,
    origin: { ...origin, traits: [...origin.traits, 'transposed'], row: origin.column, column: origin.row },
  };
}

function keepColumns(matrix: Matrix, kept: readonly number[]): Matrix {
  const { rows } = matrix;
  const columns = kept.length;
  if ('indptr' in matrix) {
    const moved = new Int32Array(matrix.columns).fill(-1);
    kept.forEach((from, to) => (moved[from] = to));
    return compress(rows, columns, (visit) => forEachEntry(matrix, (i, j, x) => moved[j] < 0 || visit(i, moved[j], x)));
  }
  const data = new Float64Array(rows * columns);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) data[i * columns + j] = matrix.data[i * matrix.columns + kept[j]];
  }
  return { data, rows, columns } satisfies DenseMatrix;
}

function columnOf(matrix: Matrix, column: number): Float64Array {
  const cells = new Float64Array(matrix.rows);
  if ('indptr' in matrix) forEachEntry(matrix, (i, j, value) => j === column && (cells[i] += value));
  else cells.forEach((_, i) => (cells[i] = matrix.data[i * matrix.columns + column]));
  return cells;
}

/** Applies the options that pick columns to a matrix from a format that has only numbers. */
export function fromBareMatrix(matrix: Matrix, traits: string[], options: ReadSettings): Loaded {
  const origin = { traits, row: (i: number) => `row ${i + 1}`, column: (j: number) => `column ${j + 1}` };
  const picks = [options.columns, options.exclude, options.rowNames, options.labelColumn, options.annotationColumns];
  if (!picks.some(Boolean)) return { matrix, origin };

  const file = new FileColumns(matrix.columns);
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
    origin: { ...origin, column: (j) => origin.column(kept[j]) },
  };
}
