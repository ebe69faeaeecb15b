import type { Work } from '../../../core/support/work.js';
import type { Arena, Kernels } from '../simd/arena.js';

/** The vectors of a block in double precision. Entry k of all lies together, and fills a cache line. */
export const BLOCK = 8;

/** A matrix in an arena. Cell (r, c) is `data[r · rowStep + c · columnStep]`. */
export interface Strided<Data extends Float64Array | Float32Array = Float64Array> {
  data: Data;
  rows: number;
  columns: number;
  rowStep: number;
  columnStep: number;
}

type Either = Strided<Float64Array | Float32Array>;

export const byRows = <Data extends Either['data']>(
  data: Data,
  rows: number,
  columns: number,
  rowStep = columns,
): Strided<Data> => ({
  data,
  rows,
  columns,
  rowStep,
  columnStep: 1,
});

export const transposed = <Matrix extends Either>(matrix: Matrix): Matrix => ({
  ...matrix,
  ...{ rows: matrix.columns, columns: matrix.rows, rowStep: matrix.columnStep, columnStep: matrix.rowStep },
});

export const rowsOf = <Matrix extends Either>(matrix: Matrix, from: number, to: number): Matrix => ({
  ...matrix,
  data: matrix.data.subarray(from * matrix.rowStep),
  rows: to - from,
});

export const columnsOf = <Matrix extends Either>(matrix: Matrix, from: number, to: number): Matrix => ({
  ...matrix,
  data: matrix.data.subarray(from * matrix.columnStep),
  columns: to - from,
});

/** Line l has `values[k]` at `places[k]`, for starts[l] ≤ k < starts[l + 1]. */
export interface SparseLines<Values = Float64Array> {
  starts: Uint32Array;
  places: Uint32Array;
  values: Values;
}

/** A product is cut into pieces of this size, whose factors stay in cache, and which take under a millisecond. */
const PIECE = { rows: 64, depth: 128, columns: 256 };
const PRODUCTS_PER_STEP = 2 ** 20;

/** The loops over an arena's blocks and lines: in WebAssembly if it has that kind of memory, and else their plain twins. */
export class LineKernels {
  readonly simd?: Kernels<'blocks'>;
  private sincePause = 0;

  constructor(arena: Arena<string>) {
    if (arena.hasKernels) this.simd = arena.kernels('blocks');
  }

  /** out += left · right. The rows of `out` and `right` must be contiguous, with room up to a multiple of 64 bytes. */
  *addProduct<Matrix extends Either>(out: Matrix, left: Matrix, right: Matrix): Work<void> {
    for (let r = 0; r < out.rows; r += PIECE.rows) {
      for (let c = 0; c < out.columns; c += PIECE.columns) {
        for (let k = 0; k < left.columns; k += PIECE.depth) {
          this.addPiece(out, left, right, r, c, k);
          if (this.sincePause < PRODUCTS_PER_STEP) continue;
          this.sincePause = 0;
          yield;
        }
      }
    }
  }

  /** For the lines from `from` up to `to`: `gather` makes image = lines · block, and `scatter` adds linesᵀ · image to the block. */
  multiplySparse(
    way: 'gather' | 'scatter',
    { starts, places, values }: SparseLines,
    from: number,
    to: number,
    block: Float64Array,
    image: Float64Array,
  ): void {
    if (this.simd) {
      const lines = [starts.byteOffset + 4 * from, to - from, places.byteOffset, values.byteOffset];
      return this.simd[way](...lines, block.byteOffset, image.byteOffset);
    }
    if (way === 'gather') image.fill(0, 0, BLOCK * (to - from));
    for (let line = from, at = 0; line < to; line++, at += BLOCK) {
      for (let k = starts[line]; k < starts[line + 1]; k++) {
        const entry = BLOCK * places[k];
        if (way === 'gather') for (let v = 0; v < BLOCK; v++) image[at + v] += values[k] * block[entry + v];
        else for (let v = 0; v < BLOCK; v++) block[entry + v] += values[k] * image[at + v];
      }
    }
  }

  private addPiece(out: Either, left: Either, right: Either, r: number, c: number, k: number): void {
    const rows = Math.min(PIECE.rows, out.rows - r);
    const columns = Math.min(PIECE.columns, out.columns - c);
    const depth = Math.min(PIECE.depth, left.columns - k);
    const [outAt, leftAt, rightAt] = [
      r * out.rowStep + c,
      r * left.rowStep + k * left.columnStep,
      k * right.rowStep + c,
    ];
    this.sincePause += rows * columns * depth;
    if (this.simd) {
      const unit = out.data.BYTES_PER_ELEMENT;
      return this.simd.addProduct(
        out.data.byteOffset + unit * outAt,
        unit * out.rowStep,
        left.data.byteOffset + unit * leftAt,
        unit * left.rowStep,
        unit * left.columnStep,
        right.data.byteOffset + unit * rightAt,
        unit * right.rowStep,
        rows,
        depth,
        unit * columns,
        +(unit === 4),
      );
    }
    const [sums, entries] = [out.data, right.data];
    for (let i = 0; i < rows; i++) {
      for (let l = 0, sum = outAt + i * out.rowStep; l < depth; l++) {
        const weight = left.data[leftAt + i * left.rowStep + l * left.columnStep];
        for (let j = 0, entry = rightAt + l * right.rowStep; j < columns; j++)
          sums[sum + j] += weight * entries[entry + j];
      }
    }
  }
}
