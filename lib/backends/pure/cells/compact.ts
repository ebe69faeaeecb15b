import type { CompactArray, CompactStorage, DenseSource, LowRank } from '../../../../types/backend.js';
import type { Shape } from './matrix.js';
import type { Allocate } from './memory.js';

const ARRAYS: Record<CompactStorage, { new (buffer: ArrayBufferLike): CompactArray; BYTES_PER_ELEMENT: number }> = {
  float32: Float32Array,
  int8: Int8Array,
  uint8: Uint8Array,
};

/** Lines that are transposed together, so that both arrays are touched a cache line at a time. */
const LINES_AT_ONCE = 64;

/** Float32 or byte cells, row by row. They never change: a cell's value is its code times its column's factor. */
export interface CompactMatrix extends Shape {
  storage: CompactStorage;
  codes: CompactArray;
  /** The code of a missing cell. NaN always is one. */
  missingValue: number;
  columnFactors: Float64Array;
  /** The value of a missing cell is its column's entry here, plus its entry of `fillChange`. */
  fills: Float64Array;
  fillChange?: LowRank;
}

export const isCompact = (matrix: Shape): matrix is CompactMatrix => 'codes' in matrix;

export function compactCopyOf(
  source: DenseSource,
  compact: NonNullable<DenseSource['compact']>,
  allocate: Allocate,
): CompactMatrix {
  const { rows, columns } = source;
  const { storage, missingValue = NaN } = compact;
  const codes = new ARRAYS[storage](allocate(ARRAYS[storage].BYTES_PER_ELEMENT * rows * columns));
  compact.read((cells, first) => {
    if (!source.columnMajor) return codes.set(cells, first * columns);
    const lines = cells.length / rows;
    for (let top = 0; top < lines; top += LINES_AT_ONCE) {
      const bottom = Math.min(lines, top + LINES_AT_ONCE);
      for (let i = 0; i < rows; i++) {
        for (let line = top; line < bottom; line++) codes[i * columns + first + line] = cells[line * rows + i];
      }
    }
  });
  const [columnFactors, fills] = [1, NaN].map((value) => new Float64Array(columns).fill(value));
  return { rows, columns, storage, codes, missingValue, columnFactors, fills };
}

/** Entry (i, j) of Σₗ left[l] · right[l]ᵀ. */
export function lowRankEntry({ left, right }: LowRank, { rows, columns }: Shape, i: number, j: number): number {
  let sum = 0;
  for (let a = i, b = j; a < left.length; a += rows, b += columns) sum += left[a] * right[b];
  return sum;
}

/** Fills `out` with the values of row i, from column `first` on. */
export function decodeRow(matrix: CompactMatrix, i: number, first: number, out: Float64Array): void {
  const { codes, missingValue, columnFactors, fills, fillChange } = matrix;
  const start = i * matrix.columns;
  for (let k = 0, j = first; k < out.length; k++, j++) {
    const code = codes[start + j];
    if (code === code && code !== missingValue) out[k] = code * columnFactors[j];
    else out[k] = fillChange ? fills[j] + lowRankEntry(fillChange, matrix, i, j) : fills[j];
  }
}
