import type { Cells, MatrixInput, NumericArray } from './matrix.js';

export type Method = 'flippa' | 'blockFlippa' | 'permpa';
export type Comparison = 'upper-edge' | 'pairwise';
export type Missing = 'error' | 'mean' | 'zero' | 'drop-rows' | 'fit';
export type Center = boolean | 'columns' | 'rows' | 'both' | 'totals' | 'profile';
export type Correction = 'leverage' | 'projection';
export type Preset = 'questionnaire' | 'table' | 'omics' | 'counts' | 'genotypes';
export type BackendName = 'native' | 'pure';
export type Solver = 'svd' | 'gram' | 'lanczos';

/** Integers in [0, 2³²) are used as they are; any other set of labels is numbered by first appearance. */
export type Labels = NumericArray | readonly (number | string | boolean)[];

/** A grid of blocks. Each side is a block size (default 1) or one group label per row or column. */
export interface GridBlocks {
  rows?: number | Labels | undefined;
  columns?: number | Labels | undefined;
}

/** Blocks of any shape: one label per cell, as an array of rows or flat, row by row. */
export interface FreeBlocks {
  labels: readonly Labels[] | Labels;
}

export type Blocks = GridBlocks | FreeBlocks;

export interface Progress {
  /** Trials finished. On a large matrix many run at once, and the part of them that is done counts too. */
  completed: number;
  /** Trials planned so far. It grows when deflation or a high pairwise rank needs another round. */
  total: number;
  /** With `deflate`, the round that is running, counting from 0. */
  round?: number;
}

/** Where and how a call runs. None of these changes the rank. */
export interface RunOptions {
  /** `'native'` fails rather than fall back. @defaultValue `'auto'` */
  backend?: BackendName | 'auto' | undefined;
  /** The most threads this call may use. @defaultValue all of the pool */
  threads?: number | undefined;
  /** Rejects the call with the signal's reason. */
  signal?: AbortSignal | undefined;
}

export interface Options extends RunOptions {
  /** How many null matrices to draw, from 1 to 1,000,000. @defaultValue 100 */
  trials?: number | undefined;
  /** The quantile of the null values that sets the cutoff, in [0, 1]. @defaultValue 1 */
  quantile?: number | undefined;
  /** Added to each cutoff, in the units of the singular values. @defaultValue 0 */
  threshold?: number | undefined;
  /** Compare σₖ with the largest null value, or with the k-th. @defaultValue `'upper-edge'` */
  comparison?: Comparison | undefined;
  /** A type I error level in [10⁻⁶, 1). It sets `quantile`, and `trials` unless that is given. */
  alpha?: number | undefined;
  /** An integer in [0, 2⁵³). The result reports it. @defaultValue random */
  seed?: number | undefined;
  /**
   * What to do with NaN, `null` and `undefined` cells. `'mean'` needs centred columns. `'fit'` fits the components to the
   * observed cells alone. @defaultValue `'error'`, or `'fit'` with `weights`
   */
  missing?: Missing | undefined;
  /**
   * Subtract means; `true` is `'columns'`. `'totals'` removes each sample's depth from counts, and `'profile'` what
   * normalisation leaves in log intensities. @defaultValue false
   */
  center?: Center | undefined;
  /**
   * Divide each column by its root mean square: its standard deviation, if centred. `'both'` evens out the noise of
   * rows and columns. `'totals'` does so for counts with far more rows than columns. @defaultValue false
   */
  scale?: boolean | 'both' | 'totals' | undefined;
  /** Options that suit a kind of data, for `flippa` and `findRank`. An option given beside it wins. */
  preset?: Preset | undefined;
  /**
   * How the null matrices allow for the noise that centring and deflation remove.
   * @defaultValue `'projection'` with `covariates`, `'totals'`, `'profile'` or `scale: 'both'`; else `'leverage'`
   */
  correction?: Correction | undefined;
  /** Known effects to remove, such as batch or age: one row, or one number, for each row of the input. */
  covariates?: MatrixInput | Cells | undefined;
  /**
   * 1 ÷ the square of each cell's error, up to a common factor; 0 where a cell was not observed. The `true` of a
   * result's settings must be replaced with the matrix.
   */
  weights?: MatrixInput | true | undefined;
  /** Leave out columns with fewer non-zero cells, and then rows with none. @defaultValue 0 */
  minNonZeros?: number | undefined;
  /** Remove the components found and test again, to find weak ones that they shadow. @defaultValue false */
  deflate?: boolean | undefined;
  /** Stop counting here. If more components would pass, a `RANK_CAPPED` warning says so. @defaultValue no limit */
  maxRank?: number | undefined;
  /**
   * Give up the digits that decide nothing: null values to about 0.1%, from thinned copies of a large matrix. It acts
   * with the upper-edge comparison and `solver: 'auto'`, and not for PermPA. @defaultValue false
   */
  fast?: boolean | undefined;
  /** List at least this many components; `Infinity` lists all. It never caps the rank. @defaultValue 10 */
  leading?: number | undefined;
  /** Add `loadings`, `scores` and what `transform` and `denoise` need. @defaultValue false */
  vectors?: boolean | undefined;
  /**
   * How many components `loadings` and `scores` hold: a number, or `'clear'` for the clear rank. It implies `vectors`,
   * and changes no rank. @defaultValue the rank
   */
  components?: number | 'clear' | undefined;
  /** How null values are computed. @defaultValue `'auto'` */
  solver?: Solver | 'auto' | undefined;
  /** Called as trials finish. If it throws, the call fails with that error. */
  onProgress?: ((progress: Progress) => void) | undefined;
}

export interface FlippaOptions extends Options {
  /** With the projection correction, `{ columns }` gives neighbouring columns one sign. */
  blocks?: Blocks | undefined;
}

export interface RankOptions extends Options {
  /** @defaultValue `'blockFlippa'` if `blocks` is given without a preset, else `'flippa'` */
  method?: Method | undefined;
  blocks?: Blocks | undefined;
}

export interface TransformOptions {
  /** The new rows' covariates, if the analysis had any. */
  covariates?: MatrixInput | Cells | undefined;
  /** Their weights, if the analysis had any, in the same units. */
  weights?: MatrixInput | undefined;
}

export type RotationMethod = 'varimax' | 'promax';

export interface RotateOptions {
  /** @defaultValue `'varimax'` */
  method?: RotationMethod | undefined;
}

export interface BlockOptions extends Options {
  /** The entries that share a sign. */
  blocks: Blocks;
}

export interface ShardOptions extends Options {
  seed: number;
  /** The first trial to run, counting from 0. */
  start: number;
  /** One past the last trial to run. */
  end: number;
  /** @defaultValue `'blockFlippa'` if `blocks` is given without a preset, else `'flippa'` */
  method?: Method | undefined;
  blocks?: Blocks | undefined;
}

export interface Configuration {
  /** The size of the process's pool. @defaultValue the cores the process may use */
  threads?: number | undefined;
  /** The bytes that all pending calls may hold. @defaultValue half of the memory the process may use */
  memoryLimit?: number | undefined;
}
