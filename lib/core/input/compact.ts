import type { CompactArray, CompactStorage, DenseSource, LineReader } from '../../../types/backend.js';
import { describe, invalidInput } from '../errors.js';
import type { Unchecked } from '../support/unchecked.js';

/** Cells converted at a time: small enough to stay in cache on the way to the backend. */
export const CHUNK_CELLS = 32_768;

const STORAGES: Partial<Record<string, CompactStorage>> = {
  Float32Array: 'float32',
  Int8Array: 'int8',
  Uint8Array: 'uint8',
  Uint8ClampedArray: 'uint8',
};

const ARRAYS = { float32: Float32Array, int8: Int8Array, uint8: Uint8Array };

/** The storage that holds this array's cells as they are, if one does. */
export const compactStorageOf = (cells: unknown): CompactStorage | undefined =>
  ArrayBuffer.isView(cells) ? STORAGES[(cells as Float32Array)[Symbol.toStringTag]] : undefined;

/** Adds a compact form to a source whose cells all fit it. `whole` has them all, if they lie in order. */
export function withCompactForm(source: DenseSource, storage?: CompactStorage, whole?: CompactArray): DenseSource {
  if (!storage) return source;
  const Cells = ARRAYS[storage];
  const read: LineReader<CompactArray> = whole
    ? (visit) => visit(new Cells(whole.buffer as ArrayBuffer, whole.byteOffset, whole.length), 0)
    : (visit) => source.read((cells, firstLine) => visit(new Cells(cells), firstLine));
  return { ...source, compact: { storage, read } };
}

/** A source in which the matrix's `missingValue`, if it names one, reads as missing. */
export function withMissingValue(source: DenseSource, { missingValue: given }: Unchecked): DenseSource {
  if (given === undefined || Number.isNaN(given)) return source;
  if (typeof given !== 'number') {
    throw invalidInput(`The matrix's missingValue must be a number, such as -1; got ${describe(given)}.`);
  }
  const { compact } = source;
  // A float32 cell that was set to 99.9 holds the nearest float32.
  const missingValue = compact?.storage === 'float32' ? Math.fround(given) : given;
  const length = source.columnMajor ? source.rows : source.columns;
  const read: LineReader<Float64Array> = (visit) =>
    source.read((cells, firstLine) => {
      // A few lines at a time, as `cells` may be the caller's whole array.
      const step = length * Math.ceil(CHUNK_CELLS / length);
      for (let at = 0; at < cells.length; at += step) {
        const marked = cells.subarray(at, at + step).map((cell) => (cell === missingValue ? NaN : cell));
        visit(marked, firstLine + at / length);
      }
    });
  const marked = { ...source, read, compact: undefined };
  if (compact?.storage === 'float32') return withCompactForm(marked, 'float32');
  return { ...marked, compact: compact && { ...compact, missingValue } };
}
