import type { CompressedMatrix } from '../../../types/io.js';
import { failure } from '../../core/errors.js';
import { option, text } from '../../core/support/message.js';
import { checkMemory } from '../bytes/limits.js';
import type { ReadSettings } from '../options.js';
import { placesOf } from '../reshape.js';
import type { Damaged } from '../bytes/zip.js';

/** A list of numbers in a file, which can be read a piece at a time, and more than once. */
export interface StoredList {
  length: number;
  pieces(): AsyncIterable<Float64Array>;
}

/** A matrix in SciPy's compressed form: rows (CSR) or columns (CSC) one after another. */
export interface StoredSparse {
  rows: number;
  columns: number;
  byRows: boolean;
  indptr: StoredList;
  indices: StoredList;
  values: StoredList;
}

/** A value and its index. */
const BYTES_PER_ENTRY = 12;

/** What reading holds for each row and column, even an empty one. */
const BYTES_PER_LINE = 16;

const MOST_ENTRIES = 2 ** 32 - 1;

export const isSize = (size: number): boolean => Number.isSafeInteger(size) && size >= 0;

export async function readList(list: StoredList): Promise<Float64Array> {
  const numbers = new Float64Array(list.length);
  let at = 0;
  for await (const piece of list.pieces()) {
    numbers.set(piece, at);
    at += piece.length;
  }
  return numbers;
}

/** The pieces of two lists of one length, cut so that they match. */
async function* inStep(first: StoredList, second: StoredList): AsyncGenerator<Float64Array[], void> {
  const others = second.pieces()[Symbol.asyncIterator]();
  let other: Float64Array = new Float64Array(0);
  try {
    for await (let piece of first.pieces()) {
      while (piece.length > 0) {
        if (other.length === 0) other = (await others.next()).value as Float64Array;
        const length = Math.min(piece.length, other.length);
        yield [piece.subarray(0, length), other.subarray(0, length)];
        [piece, other] = [piece.subarray(length), other.subarray(length)];
      }
    }
    // A checksum is tested at the end.
    await others.next();
  } finally {
    await others.return?.();
  }
}

async function readStarts(stored: StoredSparse, damaged: Damaged): Promise<Float64Array> {
  const { indptr, indices, values } = stored;
  const lines = stored.byRows ? stored.rows : stored.columns;
  if (indptr.length !== lines + 1 || indices.length !== values.length) {
    throw damaged('the parts of its sparse matrix do not fit its shape');
  }
  const starts = await readList(indptr);
  const isRising = starts.every((start, k) => Number.isInteger(start) && start >= (starts[k - 1] ?? 0));
  if (isRising && starts[0] === 0 && starts[lines] === values.length) return starts;
  throw damaged('the row or column pointers of its sparse matrix do not fit its entries');
}

/**
 * Reads the `kept` columns, or all, into compressed rows. Beside the result it holds one piece of the file at a time.
 * Where the rows' lengths are not known, a first pass over the indices counts them.
 */
export async function readCompressed(
  stored: StoredSparse,
  kept: readonly number[] | undefined,
  options: ReadSettings,
  damaged: Damaged,
): Promise<CompressedMatrix> {
  const { rows, byRows } = stored;
  const columns = kept?.length ?? stored.columns;
  if (!isSize(rows) || !isSize(stored.columns)) throw damaged('its sparse matrix has an impossible shape');
  const lineBytes = BYTES_PER_LINE * (rows + stored.columns);
  checkMemory(lineBytes, `The shape ${rows}×${stored.columns}`, options);
  const starts = await readStarts(stored, damaged);
  const places = placesOf(stored.columns, kept);
  const bound = byRows ? stored.columns : rows;

  /** Gives a function that takes the pieces of the indices in turn, and visits the entries that are kept. */
  const walker = (visit: (row: number, column: number, k: number) => void): ((piece: Float64Array) => void) => {
    let [line, entry] = [0, 0];
    return (piece) => {
      for (let k = 0; k < piece.length; k++, entry++) {
        while (entry >= starts[line + 1]) line++;
        const index = piece[k];
        if (!(index >>> 0 === index && index < bound)) throw damaged(`its sparse matrix has the index ${index}`);
        const column = places[byRows ? index : line];
        if (column >= 0) visit(byRows ? line : index, column, k);
      }
    };
  };

  let next = starts;
  if (kept || !byRows) {
    const counts = (next = new Float64Array(rows + 1));
    const count = walker((row) => counts[row + 1]++);
    for await (const piece of stored.indices.pieces()) count(piece);
    for (let i = 0; i < rows; i++) counts[i + 1] += counts[i];
  }
  const entries = next[rows];
  const subject = `The sparse matrix, ${rows}×${columns} with ${entries} entries,`;
  checkMemory(lineBytes + BYTES_PER_ENTRY * entries, subject, options);
  if (entries > MOST_ENTRIES) {
    throw failure(
      'TOO_LARGE',
      text`${subject} has more than ${MOST_ENTRIES}. Read part of it with ${option('columns')}.`,
    );
  }

  const indptr = new Uint32Array(next);
  const free = indptr.slice();
  const indices = new Uint32Array(entries);
  const values = new Float64Array(entries);
  let current: Float64Array;
  const place = walker((row, column, k) => {
    indices[free[row]] = column;
    values[free[row]++] = current[k];
  });
  for await (const [indexPiece, valuePiece] of inStep(stored.indices, stored.values)) {
    current = valuePiece;
    place(indexPiece);
  }
  return { rows, columns, indptr, indices, values };
}
