import type { CompressedRows, SparseSource } from '../../../types/backend.js';
import type { Cells } from '../../../types/index.js';
import { describe, invalidInput } from '../errors.js';
import { cellAt } from '../support/message.js';
import { isCells, isTyped, type Unchecked } from '../support/unchecked.js';
import { copyCells, dimension } from './cells.js';

const asNumber = (value: unknown): number =>
  typeof value === 'number' || typeof value === 'bigint' ? Number(value) : NaN;

/** Adds a stored value to its cell. Infinity must not turn into NaN here, or it would pass for a missing value. */
export function addRepeated(cells: Float64Array, index: number, value: number): void {
  if (Math.abs(value) === Infinity) cells[index] = value;
  else if (Math.abs(cells[index]) !== Infinity) cells[index] += value;
}

function readPointers(given: Cells, stored: number): Uint32Array {
  const indptr = new Uint32Array(given.length);
  const last = given.length - 1;
  for (let i = 0; i <= last; i++) {
    const value = asNumber(given[i]);
    const fits = i === 0 ? value === 0 : value >= indptr[i - 1] && (i === last ? value === stored : value <= stored);
    if (!fits || !Number.isInteger(value)) {
      throw invalidInput(
        `indptr[${i}] is ${describe(given[i])}. indptr must be integers that start at 0, never decrease, ` +
          `and end at the number of stored values, ${stored}.`,
      );
    }
    indptr[i] = value;
  }
  return indptr;
}

const sharesIndices = (given: Cells): boolean => isTyped(given, 'Int32Array') || isTyped(given, 'Uint32Array');

/** A negative index reads as a huge one, so one comparison checks both ends. */
function allBelow(indices: Uint32Array, limit: number): boolean {
  for (let k = 0; k < indices.length; k++) if (indices[k] >= limit) return false;
  return true;
}

function readIndices(given: Cells, columns: number, rowOf: (k: number) => number): Uint32Array {
  const shared = sharesIndices(given) ? (given as Uint32Array) : undefined;
  const indices = shared
    ? new Uint32Array(shared.buffer, shared.byteOffset, shared.length)
    : new Uint32Array(given.length);
  if (isTyped(given, 'Uint16Array')) indices.set(given as Uint16Array);
  if ((shared || isTyped(given, 'Uint16Array')) && allBelow(indices, columns)) return indices;
  for (let k = 0; k < given.length; k++) {
    const value = asNumber(given[k]);
    if (!(value >= 0 && value < columns && Number.isInteger(value))) {
      throw invalidInput(
        `indices[${k}], in row ${rowOf(k)}, is ${describe(given[k])}. ` +
          `Column indices must be integers from 0 to ${columns - 1}.`,
      );
    }
    if (!shared) indices[k] = value;
  }
  return indices;
}

export function fromSparse(matrix: Unchecked): SparseSource {
  const rows = dimension(matrix.rows, 'rows');
  const columns = dimension(matrix.columns, 'columns');
  const [pointers, positions, cells] = ['indptr', 'indices', 'values'].map((name) => {
    const array = matrix[name];
    if (isCells(array)) return array;
    throw invalidInput(`A sparse matrix's ${name} must be an array or typed array; got ${describe(array)}.`);
  });
  const stored = cells.length;
  if (pointers.length !== rows + 1) {
    throw invalidInput(
      `indptr has length ${pointers.length}, but ${rows} rows need ${rows + 1}. Pass compressed rows (CSR), not columns.`,
    );
  }
  if (positions.length !== stored) {
    throw invalidInput(`indices has length ${positions.length} and values has ${stored}. Give one index per value.`);
  }
  const sharesValues = isTyped(cells, 'Float64Array');
  const read = (): CompressedRows => {
    const indptr = readPointers(pointers, stored);
    const rowOf = (k: number): number => indptr.findIndex((end) => end > k) - 1;
    const indices = readIndices(positions, columns, rowOf);
    if (sharesValues) return { indptr, indices, values: cells as Float64Array };
    const values = new Float64Array(stored);
    copyCells(cells, { start: 0, step: 1, count: stored }, values, 0, (k) => cellAt(rowOf(k), indices[k]));
    return { indptr, indices, values };
  };
  const convertedBytes = stored * ((sharesValues ? 0 : 8) + (sharesIndices(positions) ? 0 : 4));
  return { kind: 'sparse', rows, columns, stored, convertedBytes, read };
}
