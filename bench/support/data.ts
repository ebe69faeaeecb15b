import { createRequire } from 'node:module';
import { Philox } from '../../lib/core/numerics/philox.js';
import type { DenseMatrix, FlatMatrix, MatrixInput } from '../../types/index.js';
import { drawn } from './paper-data.js';

/** The built package, as users load it; or another build, for a process that times it as the baseline. */
export const library = createRequire(__filename)(
  process.env.FLIPPA_PACKAGE ?? 'flippa',
) as typeof import('../../lib/index.js');

export type Shape = [rows: number, columns: number];
export const nameOf = (shape: Shape): string => shape.map((size) => size.toLocaleString('en-US')).join('×');

/** Planted components, in multiples of the noise's largest singular value, in noise on the block profile. */
export function denseData(rows: number, columns: number, multiples = [2, 1.5]): DenseMatrix {
  const edge = 1 + Math.sqrt(columns / rows);
  return drawn(rows, columns, { strengths: multiples.map((x) => x * edge), delta: 0.75 })(1);
}

export interface Csr {
  rows: number;
  columns: number;
  indptr: Int32Array;
  indices: Int32Array;
  values: Float64Array;
}

/** Counts from 1 to 4 in 2% of the cells: 1% in the top half of the rows, and 3% below. */
export function sparseData(rows: number, columns: number): Csr {
  const philox = Philox.fromSeed(1);
  const indptr = new Int32Array(rows + 1);
  const indices = new Int32Array(Math.ceil(0.021 * rows * columns));
  const values = new Float64Array(indices.length);
  let stored = 0;
  for (let i = 0; i < rows; i++) {
    const rate = -Math.log(i < rows / 2 ? 0.99 : 0.97);
    for (let j = -1; ; stored++) {
      const [gap, count] = philox.generate(j + 1, i, 0, 0);
      j += 1 + Math.floor(-Math.log((gap + 0.5) / 2 ** 32) / rate);
      if (j >= columns) break;
      indices[stored] = j;
      values[stored] = 1 + (count % 4);
    }
    indptr[i + 1] = stored;
  }
  return { rows, columns, indptr, indices: indices.subarray(0, stored), values: values.subarray(0, stored) };
}

/** Uniform numbers in (0, 1), quickly enough for half a billion cells (Marsaglia's xorshift, 2003). */
function uniforms(): () => number {
  let state = 0x2545f491;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return ((state >>> 0) + 0.5) / 2 ** 32;
  };
}

const normalFrom = (uniform: () => number): number =>
  Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());

/** Five cell types, or five populations, make four components. */
const GROUPS = 5;
export const PLANTED_RANK = GROUPS - 1;

/** Poisson counts of cells × genes with lognormal depths and levels, about 5% of them non-zero. */
export function cellCounts(rows: number, columns: number): Csr {
  const uniform = uniforms();
  const levels = Float64Array.from({ length: columns }, () => 0.032 * Math.exp(0.8 * normalFrom(uniform)));
  const rates = Array.from({ length: GROUPS }, () =>
    levels.map((level) => level * Math.exp(0.5 * normalFrom(uniform))),
  );
  const indptr = new Int32Array(rows + 1);
  const indices = new Int32Array(Math.ceil(0.06 * rows * columns));
  const values = new Float64Array(indices.length);
  let stored = 0;
  for (let i = 0; i < rows; i++) {
    const depth = Math.exp(0.4 * normalFrom(uniform));
    const own = rates[i % GROUPS];
    // Events of a Poisson process along the genes.
    for (let j = 0, wait = -Math.log(uniform()) / depth; j < columns; j++) {
      if ((wait -= own[j]) >= 0) continue;
      for (indices[stored] = j; wait < 0; wait -= Math.log(uniform()) / depth) values[stored]++;
      stored++;
    }
    indptr[i + 1] = stored;
  }
  return { rows, columns, indptr, indices: indices.subarray(0, stored), values: values.subarray(0, stored) };
}

/** Allele counts of people × variants, from populations whose frequencies differ a little, with 2% of calls missing. */
export function genotypes(rows: number, columns: number): FlatMatrix & { data: Int8Array } {
  const uniform = uniforms();
  const data = new Int8Array(rows * columns);
  for (let j = 0; j < columns; j++) {
    const common = 0.15 + 0.35 * uniform();
    const frequencies = Array.from({ length: GROUPS }, () => common + 0.04 * normalFrom(uniform));
    for (let i = 0; i < rows; i++) {
      const frequency = frequencies[i % GROUPS];
      data[j * rows + i] = uniform() < 0.02 ? -1 : Number(uniform() < frequency) + Number(uniform() < frequency);
    }
  }
  return { data, rows, columns, order: 'column-major', missingValue: -1 };
}

/** Forty groups of rows, each with ten columns of its own: a sparse matrix of rank 40. */
function fortyBlocks(rows: number, columns: number): Csr {
  const indptr = Int32Array.from({ length: rows + 1 }, (_, i) => 10 * i);
  const indices = new Int32Array(10 * rows).map((_, k) => (10 * (Math.floor(k / 10) % 40) + (k % 10)) % columns);
  return { rows, columns, indptr, indices, values: new Float64Array(indices).map((j) => 1 + j / 4000) };
}

export const DATA_KINDS = {
  dense: denseData,
  float32: (rows: number, columns: number) => ({
    rows,
    columns,
    data: new Float32Array(denseData(rows, columns).data),
  }),
  sparse: sparseData,
  counts: cellCounts,
  genotypes,
  fortyBlocks,
} satisfies Record<string, (rows: number, columns: number) => MatrixInput>;
