import type { Dataset, Plan, Resources, Sizes, Storage } from './backend.js';

/** The addon's errors carry one of these as `code`. */
export type AddonErrorCode = 'INVALID_INPUT' | 'TOO_LARGE' | 'NO_CONVERGENCE' | 'INTERNAL';

export interface AddonDataset extends Dataset {
  /** Copies whole rows, or whole columns, of a dense matrix. Signed bytes come as their bits. */
  write(cells: Float64Array | Float32Array | Uint8Array, firstLine: number, columnMajor: boolean): void;
}

/** What native/binding exports. It checks every argument itself. */
export interface Addon extends Resources {
  /** Picks the kernels ('' for the best) and sets the default limits. Only the first call in a process counts. */
  initialize(simd: string, threads: number, memoryLimit: number): void;
  describe(): { simd: 'avx512' | 'avx2' | 'portable'; blas: string };
  plan(sizes: Sizes): Plan;
  /** The most bytes that the process's datasets and jobs have held at once since this was last called, beyond what they held then. */
  peakBytes(): number;
  dense(rows: number, columns: number, threads: number, storage: Storage, missingValue?: number): AddonDataset;
  sparse(
    rows: number,
    columns: number,
    threads: number,
    indptr: Uint32Array,
    indices: Uint32Array,
    values: Float64Array,
  ): AddonDataset;
}
