import { dotRows, rowOf, type Rows } from '../../core/numerics/rows.js';
import { Arena } from './simd/arena.js';

/** Room for a symmetric matrix, of which the upper triangle is kept, with the double-precision loops that work on it. */
export interface GramKernels {
  gram: Float64Array;
  /** Room for the rows whose products are taken. */
  cells: Float64Array;
  /** A vector for the reduction to tridiagonal form. Its other vector, v, is a row of `gram`. */
  w: Float64Array;
  /** Adds the products of rows i and i + 1 of `cells`, which has rows of this length, with the rows from them on. */
  addToGramRows(length: number, i: number): void;
  /** Adds to w what the rows from ≤ i < to, and their mirror images, contribute to gram · v. */
  addSymmetricProduct(from: number, to: number, v: Float64Array): void;
  /** Subtracts vwᵀ + wvᵀ from those rows. */
  subtractRankTwo(from: number, to: number, v: Float64Array): void;
}

function plainKernels(size: number, cellCount: number): GramKernels {
  const [gram, cells, w] = [size * size, cellCount, size].map((length) => new Float64Array(length));
  const products = new Float64Array(size);
  return {
    ...{ gram, cells, w },
    addToGramRows(length, first) {
      const rows: Rows = { data: cells, count: size, length };
      for (let i = first; i < Math.min(size, first + 2); i++) {
        dotRows(rows, i, size, rowOf(rows, i), products);
        for (let j = i; j < size; j++) gram[i * size + j] += products[j];
      }
    },
    addSymmetricProduct(from, to, v) {
      for (let i = from; i < to; i++) {
        const own = v[i];
        let sum = gram[i * size + i] * own;
        for (let j = i + 1, at = i * size + j; j < size; j++, at++) {
          sum += gram[at] * v[j];
          w[j] += gram[at] * own;
        }
        w[i] += sum;
      }
    },
    subtractRankTwo(from, to, v) {
      for (let i = from; i < to; i++) {
        const [ownV, ownW] = [v[i], w[i]];
        for (let j = i, at = i * size + j; j < size; j++, at++) gram[at] -= ownV * w[j] + ownW * v[j];
      }
    },
  };
}

function simdKernels(size: number, cellCount: number): GramKernels | undefined {
  const arena = Arena.of({ gram: 8 * size * size, cells: 8 * cellCount, w: 8 * size });
  if (!arena) return undefined;
  const { at } = arena;
  const kernels = arena.kernels('gram');
  return {
    gram: arena.view('gram', Float64Array),
    cells: arena.view('cells', Float64Array),
    w: arena.view('w', Float64Array),
    addToGramRows: (length, i) => kernels.addToGramRows(at.cells, size, length, i, at.gram),
    addSymmetricProduct: (from, to, v) => kernels.addSymmetricProduct(at.gram, size, from, to, v.byteOffset, at.w),
    subtractRankTwo: (from, to, v) => kernels.subtractRankTwo(at.gram, size, from, to, v.byteOffset, at.w),
  };
}

export const gramKernels = (size: number, cellCount: number, simd: boolean): GramKernels =>
  (simd ? simdKernels(size, cellCount) : undefined) ?? plainKernels(size, cellCount);
