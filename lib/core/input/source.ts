import type { Source } from '../../../types/backend.js';
import type { DenseMatrix, GetterMatrix, Warning } from '../../../types/index.js';
import { describe, FlipPAError, invalidInput } from '../errors.js';
import { type Names } from '../support/message.js';
import type { Unchecked } from '../support/unchecked.js';
import { fromFlat, fromGetter, fromNdarray, fromRows } from './dense.js';
import { addRepeated, fromSparse } from './sparse.js';
import { fromTable } from './tables/index.js';

/** LAPACK and the sparse indices count in signed 32-bit integers. */
const MAX_EXTENT = 2 ** 31 - 1024;

function recognise(data: unknown): Source {
  if (Array.isArray(data)) return fromRows(data);
  if (typeof data === 'object' && data !== null) {
    const matrix = data as Unchecked;
    if ('indptr' in matrix) return fromSparse(matrix);
    if ('shape' in matrix) return fromNdarray(matrix);
    if (typeof matrix.get === 'function' && 'rows' in matrix) return fromGetter(data as GetterMatrix);
    if ('data' in matrix) return fromFlat(matrix);
  }
  throw invalidInput(
    `Expected a matrix; got ${describe(data)}. Pass an array of rows, { data, rows, columns }, an ml-matrix Matrix, ` +
      'an ndarray, a table of row objects, or sparse { rows, columns, indptr, indices, values }.',
  );
}

/** What a caller gave as the data. */
export interface Input {
  source: Source;
  names: Names;
  /** What reading a table set aside. */
  warnings: Warning[];
  /** The names of the columns that a reader set aside for having no value. */
  emptyColumns: string[];
  isTable: boolean;
}

const namesIn = (names: unknown): string[] | undefined =>
  Array.isArray(names) && names.every((name) => typeof name === 'string') ? names.slice() : undefined;

function namesOf(named: unknown, { rows, columns }: Source): Names {
  const fitting = (names: unknown, length: number): string[] | undefined =>
    Array.isArray(names) && names.length === length ? namesIn(names) : undefined;
  const { rowNames, columnNames } = named as Unchecked;
  return { rowNames: fitting(rowNames, rows), columnNames: fitting(columnNames, columns) };
}

/**
 * Checks a matrix's form and shape. Only a table is copied: no other cell is read until `read`.
 * A table's columns that are named in `keep` are not set aside.
 */
export function readInput(data: unknown, keep?: readonly string[]): Input {
  const table = fromTable(data, { keep });
  const source = sourceOf(table?.matrix ?? data);
  return {
    source,
    names: namesOf(table ?? data, source),
    warnings: table?.warnings ?? [],
    emptyColumns: namesIn(((table ?? data) as Unchecked).emptyColumns) ?? [],
    isTable: table !== undefined,
  };
}

export const toSource = (data: unknown): Source => sourceOf(fromTable(data)?.matrix ?? data);

function sourceOf(data: unknown): Source {
  const source = recognise(data);
  if (Math.max(source.rows, source.columns, source.kind === 'sparse' ? source.stored : 0) > MAX_EXTENT) {
    throw new FlipPAError(
      'TOO_LARGE',
      `The matrix is ${source.rows}×${source.columns}, but rows, columns and stored sparse values are each limited ` +
        `to ${MAX_EXTENT}. Analyse a sample of it.`,
    );
  }
  return source;
}

/** Writes `lines` lines of cells as columns of a row-major array, from column `first`. */
export function writeTransposed(cells: Float64Array, length: number, target: Float64Array, first: number): void {
  const lines = cells.length / length;
  const width = target.length / length;
  for (let top = 0; top < lines; top += 16) {
    const bottom = Math.min(lines, top + 16);
    for (let k = 0; k < length; k++) {
      for (let line = top; line < bottom; line++) target[k * width + first + line] = cells[line * length + k];
    }
  }
}

/** Visits the rows in order. `row` is only valid during the visit. */
export function forEachRow(source: Source, visit: (row: Float64Array, index: number) => void): void {
  const { rows, columns } = source;
  const visitAll = (cells: Float64Array, first: number): void => {
    for (let at = 0; at < cells.length; at += columns) visit(cells.subarray(at, at + columns), first + at / columns);
  };
  if (source.kind === 'dense') return source.columnMajor ? visitAll(toDense(source).data, 0) : source.read(visitAll);
  const { indptr, indices, values } = source.read();
  const row = new Float64Array(columns);
  for (let i = 0; i < rows; i++) {
    row.fill(0);
    for (let k = indptr[i]; k < indptr[i + 1]; k++) addRepeated(row, indices[k], values[k]);
    visit(row, i);
  }
}

/** A row-major copy, with NaN for missing cells. */
export function toDense(
  source: Source,
  data: Float64Array = new Float64Array(source.rows * source.columns),
): DenseMatrix {
  const { rows, columns } = source;
  if (source.kind === 'sparse') {
    const { indptr, indices, values } = source.read();
    for (let i = 0; i < rows; i++) {
      for (let k = indptr[i]; k < indptr[i + 1]; k++) addRepeated(data, i * columns + indices[k], values[k]);
    }
  } else if (source.columnMajor) {
    source.read((cells, first) => writeTransposed(cells, rows, data, first));
  } else {
    source.read((cells, first) => data.set(cells, first * columns));
  }
  return { data, rows, columns };
}
