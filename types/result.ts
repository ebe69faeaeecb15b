import type { BackendName, Comparison, Method, Missing, RotationMethod, Solver } from './options.js';
import type { TableWarningCode } from './tables.js';

export type ErrorCode =
  'INVALID_INPUT' | 'INVALID_OPTION' | 'TOO_LARGE' | 'BUSY' | 'NATIVE_UNAVAILABLE' | 'NO_CONVERGENCE' | 'INTERNAL';

export type WarningCode =
  | 'UNCENTERED'
  | 'DOMINANT_COLUMN'
  | 'POSSIBLE_SHADOWING'
  | 'BORDERLINE'
  | 'CONSTANT_COLUMNS'
  | 'MANY_MISSING'
  | 'FEW_BLOCKS'
  | 'DEFLATION_STOPPED'
  | 'RANK_CAPPED'
  | 'EMPTY_LINES'
  | 'NOT_BALANCED'
  | 'WEIGHTS_FOLLOW_VALUES'
  | 'UNDERSTATED_ERRORS'
  | 'FIT_UNFINISHED'
  | 'CORRELATED_COLUMNS'
  | 'CORRELATED_ROWS'
  | 'DEPENDENT_COLUMNS'
  | 'CENSORED_COLUMNS'
  | 'LOCALIZED_COMPONENT'
  | 'ITEM_DIFFICULTY'
  | TableWarningCode;

/** What an error or a warning names first, as data. Rows and columns are the input's, and count from 0. */
export interface Place {
  row?: number;
  column?: number;
  option?: string;
}

export interface Warning extends Place {
  code: WarningCode;
  message: string;
}

/** Blocks with their labels numbered. */
export type ResolvedBlocks = { rows: number | number[]; columns: number | number[] } | { labels: number[][] };

/** The statistical options as resolved. Passed back as options, they repeat the run. */
export interface Settings {
  trials: number;
  quantile: number;
  threshold: number;
  comparison: Comparison;
  seed: number;
  missing: Missing;
  center: false | 'columns' | 'rows' | 'both' | 'totals' | 'profile';
  scale: boolean | 'both' | 'totals';
  deflate: boolean;
  leading: number;
  vectors: boolean;
  blocks?: ResolvedBlocks;
  /** From here on, absent where they are at their defaults. */
  correction?: 'projection';
  covariates?: number[][];
  minNonZeros?: number;
  maxRank?: number;
  fast?: true;
  /** Weights are data, so this only says that there were some. */
  weights?: true;
  components?: number | 'clear';
}

/** What the projection correction removed besides the column means: the sum over l of rows[i][l] · columns[l][j]. */
export interface Effects {
  /** One array for each row analysed. */
  rows: number[][];
  columns: number[][];
  /**
   * How a new row gets its first entries in `rows`: one array of weights for each, on a 1 if columns are centred, the
   * row's total under `center: 'totals'`, and then its covariates.
   */
  weights: number[][];
}

/** How a row gets its scores under `weights` or `missing: 'fit'`. */
export interface Weighting {
  /** For each component, what the row's normal equations get on their diagonal: the noise's variance ÷ its own. */
  ridges: number[];
  /** No weight times its column's factor counts for more than `cap` times the row's mean of those products. */
  cap: number;
  columnFactors: number[];
}

/**
 * How the data were prepared: prepared = (cell − columnMeans[j] − effects) / (rowScales[i] · columnScales[j]) −
 * rowMeans[i]. The arrays for columns have the input's width.
 */
export interface Preparation {
  /** `null` unless columns were centred. */
  columnMeans: number[] | null;
  /** `null` unless columns were scaled. A column with nothing to scale has 0, and is prepared as zeros. */
  columnScales: number[] | null;
  /** One per row analysed; `null` unless rows were centred under the leverage correction. */
  rowMeans: number[] | null;
  /** With `scale: 'both'` or `'totals'`. */
  rowScales?: number[];
  /** With the projection correction. */
  effects?: Effects;
  /** With `scale: 'totals'`: the mean of the analysed rows' totals. */
  meanTotal?: number;
  /** With `weights` or `missing: 'fit'`. */
  weighting?: Weighting;
}

/** One round of trials. Without `deflate` there is one. */
export interface RoundSummary {
  /** How many components it added. */
  kept: number;
  /** The cutoff of the first component that it judged. */
  cutoff: number;
}

/** Plain data that survives `JSON.stringify` unchanged. It lists K = min(m, max(rank + 1, leading)) components. */
export interface Result {
  /** How many leading components rise above the noise. */
  rank: number;
  /** How many of them are at least 1.25 times the lowest cutoff in `rounds`; for pairwise, their own cutoff. */
  clearRank: number;
  /** With `deflate` the last adds no component, unless deflation had to stop or `maxRank` was reached. */
  rounds: RoundSummary[];
  /** The K largest singular values of the prepared data. */
  singularValues: number[];
  /** The variance along each. With `center` and `scale`, they are the correlation matrix's eigenvalues.
   * With `weights` or `missing: 'fit'`, only the kept components have one. */
  eigenvalues: number[];
  /** What each singular value had to exceed. */
  cutoffs: number[];
  /** Each component's share of the prepared data's sum of squares. */
  explainedVariance: number[];
  /** Never decreasing, and blind to `threshold`. Only the first has the paper's guarantee. */
  pValues: number[];
  /** Per trial: the largest null singular value, or K of them for pairwise. */
  nullValues: number[][];
  /** The most that P(rank > 0) can be in symmetric noise; `null` where the paper's proof does not reach. */
  typeIErrorBound: number | null;
  method: Method;
  /** The rows and columns analysed. */
  rows: number;
  columns: number;
  /** The input rows, counting from 0, that had no value, or that `missing: 'drop-rows'` or `minNonZeros` left out. */
  droppedRows: number[];
  /** The input columns that had no value, or that `minNonZeros` left out. */
  droppedColumns: number[];
  settings: Settings;
  /** The backend that ran. */
  backend: BackendName;
  /** The solver that computed the null values. */
  solver: Solver;
  warnings: Warning[];
  /** With `vectors`: components × the input's columns, each of length 1 with its largest entry positive. */
  loadings?: number[][];
  /** With `vectors`: rows × components. `transform` does not need them. */
  scores?: number[][];
  /** With `vectors`. */
  preparation?: Preparation;
  /** With `vectors`, where the input has them: one for each of its rows, and of its columns. */
  rowNames?: string[];
  columnNames?: string[];
}

/** What `findRank` gives. Its warnings are those that need no null values. */
export interface RankResult extends Pick<
  Result,
  | 'rank'
  | 'method'
  | 'rows'
  | 'columns'
  | 'droppedRows'
  | 'droppedColumns'
  | 'settings'
  | 'backend'
  | 'solver'
  | 'warnings'
> {
  rounds: Pick<RoundSummary, 'kept'>[];
}

export interface BlockResult extends Result {
  settings: Settings & { blocks: ResolvedBlocks };
}

/** What `vectors: true` adds. */
export type Components = Required<Pick<Result, 'loadings' | 'scores' | 'preparation'>>;

/** Rotated components, in order of variance, each with a positive sum of loadings. */
export interface Rotation {
  method: RotationMethod;
  /** Components × the input's columns. For centred and scaled data they are on the scale of correlations. */
  loadings: number[][];
  /** Each component's variance. Their sum is that of the eigenvalues. */
  variance: number[];
  /** Between the components; the identity for varimax. */
  correlations: number[][];
  /** Rows × components, with unit variance. Empty if the result has no scores. */
  scores: number[][];
}

/** A range of trials, as plain data. */
export interface Shard {
  /** The version of this format. */
  formatVersion: number;
  method: Method;
  settings: Settings;
  /** Identifies the data, whatever form they came in. */
  fingerprint: string;
  start: number;
  end: number;
  backend: BackendName;
  solver: Solver;
  /** For each trial from `start`: one value, or `settings.leading` of them for pairwise. */
  nullValues: number[][];
}

export interface BackendInfo {
  /** The backend that `'auto'` uses. */
  backend: BackendName;
  /** The kernels in use; `null` for the pure backend's plain loops. */
  simd: 'avx512' | 'avx2' | 'portable' | 'wasm' | null;
  /** The OpenBLAS build and its kernel; `null` on the pure backend. */
  blas: string | null;
  /** The size of the pool. */
  threads: number;
  /** Why the addon did not load; `null` if it did. */
  reason: string | null;
}
