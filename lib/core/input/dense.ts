import type { CompactArray, DenseSource } from '../../../types/backend.js';
import type { Cells, GetterMatrix } from '../../../types/index.js';
import { describe, failure, invalidInput } from '../errors.js';
import { cellAt, type Text } from '../support/message.js';
import { isCells, isTyped, type Unchecked } from '../support/unchecked.js';
import { convertCell, copyCells, dimension } from './cells.js';
import { CHUNK_CELLS, compactStorageOf, withCompactForm, withMissingValue } from './compact.js';

type Shape = Pick<DenseSource, 'rows' | 'columns' | 'columnMajor'>;

function byLines(shape: Shape, copyLine: (line: number, target: Float64Array, at: number) => void): DenseSource {
  const [lines, length] = shape.columnMajor ? [shape.columns, shape.rows] : [shape.rows, shape.columns];
  return {
    kind: 'dense',
    rows: shape.rows,
    columns: shape.columns,
    columnMajor: shape.columnMajor,
    read(visit) {
      const perChunk = Math.min(lines, Math.ceil(CHUNK_CELLS / length));
      const chunk = new Float64Array(perChunk * length);
      for (let first = 0; first < lines; first += perChunk) {
        const count = Math.min(perChunk, lines - first);
        for (let k = 0; k < count; k++) copyLine(first + k, chunk, k * length);
        visit(chunk.subarray(0, count * length), first);
      }
    },
  };
}

export function fromRows(data: readonly unknown[]): DenseSource {
  const rowAt = (i: number): Cells => {
    const row = data[i];
    if (isCells(row)) return row;
    throw failure(
      'INVALID_INPUT',
      `Row ${i} (counting from 0) is ${describe(row)}. Each row must be an array of numbers; ` +
        'pass a flat array as { data, rows, columns }.',
      { row: i },
    );
  };
  if (data.length === 0) throw invalidInput('The matrix is empty: it needs at least one row.');
  const columns = rowAt(0).length;
  if (columns === 0) throw invalidInput('Row 0 is empty: the matrix needs at least one column.');
  const span = { start: 0, step: 1, count: columns };
  const source = byLines({ rows: data.length, columns, columnMajor: false }, (i, target, at) => {
    const row = rowAt(i);
    if (row.length !== columns) {
      throw failure(
        'INVALID_INPUT',
        `Row ${i} (counting from 0) has ${row.length} cells, but row 0 has ${columns}. ` +
          'Give every row the same length, with NaN for a missing cell.',
        { row: i },
      );
    }
    copyCells(row, span, target, at, (j) => cellAt(i, j));
  });
  const storage = compactStorageOf(data[0]);
  return storage && data.every((row) => compactStorageOf(row) === storage) ? withCompactForm(source, storage) : source;
}

export function fromGetter(matrix: GetterMatrix): DenseSource {
  const shape = { rows: dimension(matrix.rows, 'rows'), columns: dimension(matrix.columns, 'columns') };
  return byLines({ ...shape, columnMajor: false }, (i, target, at) => {
    const where = (j: number): Text => cellAt(i, j);
    for (let j = 0; j < shape.columns; j++) {
      const value: unknown = matrix.get(i, j);
      target[at + j] = typeof value === 'number' ? value : convertCell(value, where, j);
    }
  });
}

function strided(data: Cells, rows: number, columns: number, stride: readonly number[], offset: number): DenseSource {
  const columnMajor = rows > 1 && (columns === 1 || Math.abs(stride[0]) < Math.abs(stride[1]));
  const [lineStep, step, count] = columnMajor ? [stride[1], stride[0], rows] : [stride[0], stride[1], columns];
  const shape = { rows, columns, columnMajor };
  const inOrder = ArrayBuffer.isView(data) && step === 1 && lineStep === count;
  const whole = inOrder ? data.subarray(offset, offset + rows * columns) : undefined;
  if (isTyped(whole, 'Float64Array'))
    return { kind: 'dense', ...shape, read: (visit) => visit(whole as Float64Array, 0) };
  const source = byLines(shape, (line, target, at) => {
    const where = (k: number): Text => (columnMajor ? cellAt(k, line) : cellAt(line, k));
    copyCells(data, { start: offset + line * lineStep, step, count }, target, at, where);
  });
  return withCompactForm(source, compactStorageOf(data), whole as CompactArray | undefined);
}

function dataOf({ data }: Unchecked): Cells {
  if (isCells(data)) return data;
  throw invalidInput(`The matrix's data must be an array or typed array of numbers; got ${describe(data)}.`);
}

function strideOf({ order = 'row-major' }: Unchecked, rows: number, columns: number): number[] {
  if (order === 'row-major') return [columns, 1];
  if (order === 'column-major') return [1, rows];
  throw invalidInput(`The matrix's order must be "row-major" or "column-major"; got ${describe(order)}.`);
}

export function fromFlat(matrix: Unchecked): DenseSource {
  const data = dataOf(matrix);
  const rows = dimension(matrix.rows, 'rows');
  const columns = dimension(matrix.columns, 'columns');
  const stride = strideOf(matrix, rows, columns);
  if (data.length !== rows * columns) {
    throw invalidInput(
      `The matrix's data has length ${data.length}, but ${rows} rows × ${columns} columns need ${rows * columns}. ` +
        'Correct the shape or the data.',
    );
  }
  return withMissingValue(strided(data, rows, columns, stride, 0), matrix);
}

export function fromNdarray(matrix: Unchecked): DenseSource {
  const data = dataOf(matrix);
  const pair = (name: string, value: unknown): number[] => {
    if (isCells(value) && value.length === 2 && [...value].every(Number.isInteger)) return [...value] as number[];
    throw invalidInput(`The matrix's ${name} must be two integers, for rows and columns; got ${describe(value)}.`);
  };
  const [rows, columns] = pair('shape', matrix.shape).map((size, axis) => dimension(size, `shape[${axis}]`));
  const stride = pair('stride', matrix.stride ?? matrix.strides ?? strideOf(matrix, rows, columns));
  const offset = matrix.offset ?? 0;
  if (typeof offset !== 'number' || !Number.isInteger(offset)) {
    throw invalidInput(`The matrix's offset must be an integer; got ${describe(offset)}.`);
  }
  const spans = [(rows - 1) * stride[0], (columns - 1) * stride[1]];
  const lowest = offset + Math.min(0, spans[0]) + Math.min(0, spans[1]);
  const highest = offset + Math.max(0, spans[0]) + Math.max(0, spans[1]);
  if (lowest < 0 || highest >= data.length) {
    throw invalidInput(
      `The matrix's shape, stride and offset reach index ${lowest < 0 ? lowest : highest}, but its data has length ` +
        `${data.length}. Correct them; strides count elements, not bytes.`,
    );
  }
  return withMissingValue(strided(data, rows, columns, stride, offset), matrix);
}
