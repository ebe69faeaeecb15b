import type { BackendName, Missing, Solver } from './options.js';
import type { Source, Storage } from './source.js';

export type * from './source.js';

/** Work in a backend. It may be waited for either way. */
export interface Task<T> {
  /** Blocks for about this long at most, and tells whether the task has ended. */
  wait(milliseconds: number): boolean;
  /** Calls back, later, once the task has ended. */
  whenDone(callback: () => void): void;
  /** Trials finished so far. */
  completed(): number;
  cancel(): void;
  /** The outcome of an ended task; throws if it failed. */
  result(): T;
}

/** Why data could not be used. The place counts the rows and columns that the dataset had at the time. */
export interface Fault {
  fault: 'missing' | 'infinity' | '-infinity' | 'negative' | 'empty-column' | 'no-rows' | 'no-columns';
  row: number;
  column: number;
}

export interface ScreenRequest {
  /** Above 0, drops the columns with fewer cells that are neither zero nor missing, then the rows left with none. */
  minNonZeros: number;
  /** A negative cell is a fault, as an infinite one always is, even in a column that would be dropped. */
  refuseNegative: boolean;
}

/** Ascending indices. */
export interface Screened {
  droppedRows: Float64Array;
  droppedColumns: Float64Array;
}

export interface PrepareRequest {
  missing: Missing;
  centerColumns: boolean;
  centerRows: boolean;
  scale: boolean;
  /** Expand sparse data to float64. Nothing needs it: it is asked for where the dense form is no larger. */
  densify: boolean;
}

/** A backend holds X, the prepared data divided by 2^exponent, and gives all values in those working units. */
export interface Prepared {
  exponent: number;
  droppedRows: Float64Array;
  /** What was subtracted and divided by, in the data's units. Empty where the step was not asked for. */
  columnMeans: Float64Array;
  columnScales: Float64Array;
  /** In working units, like the next two. */
  rowMeans: Float64Array;
  columnSums: Float64Array;
  columnSquares: Float64Array;
  /** Per column, before any row was dropped for them. */
  missingCounts: Float64Array;
  /** 1 for a column whose values are all equal. */
  constantColumns: Float64Array;
}

/** Equally many vectors as long as a column (`left`) and as a row (`right`), each set end to end. */
export interface LowRank {
  left: Float64Array;
  right: Float64Array;
}

/**
 * A matrix that is made from X as it is needed:
 * rowFactors[i] · X[i][j] · columnFactors[j] − Σₗ left[l][i] · right[l][j]. Where a request has none, it means X.
 */
export interface View extends LowRank {
  rowFactors: Float64Array;
  columnFactors: Float64Array;
}

/** Orthonormal vectors as long as a column (`rowBasis`) and as a row (`columnBasis`), end to end. Either may be empty. */
export interface Projection {
  rowBasis: Float64Array;
  columnBasis: Float64Array;
}

/** What one pass over a view M gives. */
export interface Measures {
  /** The sum of squares of each row, and of each column. */
  rowSquares: Float64Array;
  columnSquares: Float64Array;
  /** M · q for each q of `columnBasis`, and Mᵀ · q for each q of `rowBasis`, end to end. */
  rowProducts: Float64Array;
  columnProducts: Float64Array;
}

/** Factors for the squared cells. A row or column of zeros has 1. */
export interface Balance {
  rowFactors: Float64Array;
  columnFactors: Float64Array;
}

export interface ReadRequest {
  view?: View;
  /** Ascending. */
  rows: Uint32Array;
  columns: Uint32Array;
  /** Gives NaN for the cells that were missing in the input. */
  markMissing: boolean;
}

/** The cells that were filled in: those of column j are in the rows `rows[starts[j]]` up to `rows[starts[j + 1] − 1]`. */
export interface MissingCells {
  starts: Uint32Array;
  rows: Uint32Array;
}

export interface SpectrumRequest {
  view?: View;
  count: number;
  vectors: boolean;
  /** Use a full SVD, however dear. */
  svd: boolean;
  /** No trials will run beside it, so a large one may use threaded BLAS. */
  alone: boolean;
  /** The values asked for are known to stand clear of the rest, so Lanczos will find them in few steps. */
  separated: boolean;
  /** Above 0, values that do not exceed this may be left out, which saves time. The first `least` never are. */
  above: number;
  least: number;
  /** Values within 10⁻³ will do. */
  fast: boolean;
  /**
   * Guesses at the leading vectors, end to end, from a matrix like this one. They are as long as a column if there are
   * fewer rows than columns, and else as a row. There may be none, and they need not be orthonormal.
   */
  start: Float64Array;
}

export interface Spectrum extends LowRank {
  /** Descending: as many as were asked for, or more where those came free. With `vectors`, each has a pair. */
  values: Float64Array;
}

/** The null matrices are P_r (signs ∘ view) P_c, where each P removes the directions of a basis. */
export interface Noise extends Projection {
  view?: View;
}

/** A sign for each entry, for each block of a grid or for each label; or a shuffle of each column. */
export type NullKind = 'entries' | 'grid' | 'labels' | 'shuffles';

/** Entry (i, j) takes the sign of (rowGroups[i], columnGroups[j]), or of (0, labels[i·p + j]). */
export interface NullModel {
  kind: NullKind;
  rowGroups?: Uint32Array;
  columnGroups?: Uint32Array;
  labels?: Uint32Array;
}

/** What decides the route of a range of trials, besides the matrix. */
export interface RouteOptions {
  /** Singular values per trial. */
  count: number;
  solver: Solver;
  /** Take the route that holds the least memory, rather than the fastest. */
  lean: boolean;
  /** The most trials whose Gram matrices are held at once, on the route that forms them together. */
  batch: number;
  /** Whether the null matrices have the stored sparse values and no others. The solver is then Lanczos. */
  sparse: boolean;
  /** For one value by Lanczos: it is enough that 99 in 100 are within 2·10⁻⁴. */
  fast: boolean;
  /** Above 0, with `fast`, the trials flip a sparse stand-in of about this many cells. docs/method.md defines it. */
  thinTo: number;
}

export interface TrialsRequest extends NullModel, RouteOptions {
  seed: number;
  round: number;
  trials: Uint32Array;
  /** Makes Lanczos work in double precision, to a tight tolerance. */
  precise: boolean;
  /** The null model may leave the spectrum tied, so Lanczos must prove that it missed no value. */
  fewSigns: boolean;
}

/** What really ran. */
export interface TrialsReport {
  /** The backend's name for the route. */
  route: string;
  /** Whether most steps were taken in 16 bits. */
  sixteenBits: boolean;
  /** Lanczos steps, summed over the trials. */
  steps: number;
  /** How many trials were run again in double precision. */
  redone: number;
}

export interface TrialsTask extends Task<Float64Array> {
  /** For a task that has ended. */
  report(): TrialsReport;
}

/**
 * Asks only on which side of a bar each trial's largest value lies; `count` is 1. A trial stops once Christoffel's bound
 * puts it at or under `below`, or once it has passed `above` and has a residual of 3·10⁻³, or else when it has converged.
 */
export interface BoundsRequest extends TrialsRequest {
  below: number;
  above: number;
  /** Trials start in the order given, and all stop once this many have ended under `below`, or over `above`. */
  enoughBelow: number;
  enoughAbove: number;
  /** About how many Lanczos steps a trial will take, if that is fewer than to converge. */
  steps: number;
}

/**
 * One call's copy of the data. `screen`, if it is needed, comes first, and then `prepare`. Those two and `fill` run
 * alone. A request's arrays must not change until its task has ended.
 */
export interface Dataset {
  screen(request: ScreenRequest): Task<Screened | Fault>;
  prepare(request: PrepareRequest): Task<Prepared | Fault>;
  missingCells(): Task<MissingCells>;
  /** Adds Σₗ left[l][i] · right[l][j] to each cell of X that was missing. It is called once at most. */
  fill(change: LowRank): Task<void>;
  measure(request: Projection & { view?: View }): Task<Measures>;
  /**
   * Sinkhorn's iteration on the squared cells, from row factors of 1. Each step gives every column, and then every row,
   * a mean of 1; the means leave out rows and columns of zeros. It may stop early when no factor moves by 10⁻¹⁰ of itself,
   * or with `fast` by 10⁻³.
   */
  balance(request: { view: View; steps: number; fast: boolean }): Task<Balance>;
  /** The cells where the given rows and columns cross, row by row. */
  read(request: ReadRequest): Task<Float64Array>;
  spectrum(request: SpectrumRequest): Task<Spectrum>;
  /** Sets what later trials draw from; at first that is X. It frees what earlier trials kept. */
  setNoise(noise: Noise): void;
  /** `count` values for each trial, end to end. */
  trials(request: TrialsRequest): TrialsTask;
  /**
   * A lower and an upper bound for each trial, end to end, each as accurate as a null value. They are equal for a trial
   * that converged, and 0 and Infinity for one that did not run to its end.
   */
  bounds(request: BoundsRequest): TrialsTask;
  /** The memory goes once no task uses it. */
  close(): void;
}

/** All that a backend's memory depends on. */
export interface Sizes extends RouteOptions {
  rows: number;
  columns: number;
  /** After `densify`. */
  storage: Storage;
  /** The values that sparse input stores, also if it is expanded; 0 for dense input. */
  stored: number;
  /** Whether rows or columns may yet be dropped. */
  drops: boolean;
  threads: number;
  /** How many trials run in one request; 0 if none do. */
  trials: number;
  kind: NullKind;
  /** How many runs of neighbouring rows, and of neighbouring columns, share their signs. */
  rowRuns: number;
  columnRuns: number;
  /** Whether `bounds` is called as well as `trials`. */
  bounded: boolean;
  /** Whether `prepare` centres, which leaves sparse and compact cells with a low-rank term. */
  centered: boolean;
  /** Whether the noise has a view; the most low-rank terms in any view; and whether there is a projection. */
  viewed: boolean;
  terms: number;
  projected: boolean;
  /** The most components of the data that are asked for at once, and whether with vectors. */
  components: number;
  vectors: boolean;
}

export interface Plan {
  /** Whether the trials share most of their work, so that a few cost nearly as much as all. */
  sharesWork: boolean;
  /** Whether each of the data's values takes passes over the cells, so that none should be asked for in vain. */
  iterates: boolean;
  /** The most that the backend holds at once, its copy of the data and of each request and outcome included. */
  bytes: number;
}

export interface Backend {
  name: BackendName;
  /** How many threads a call can use, if the pool has this many. */
  usableThreads(threads: number, async: boolean): number;
  /** Whether it has vector kernels, which make Lanczos the better solver at smaller sizes. */
  hasKernels(): boolean;
  /** A pure function of the sizes. */
  plan(sizes: Sizes): Plan;
  /** Copies the data before it returns. With `async`, no task is ever waited for by blocking. */
  open(source: Source, threads: number, async: boolean): Dataset;
}

/** The limits that calls share, and the bytes they hold. */
export interface Resources {
  threads(): number;
  memoryLimit(): number;
  /** 0 leaves a limit as it is. */
  configure(threads: number, memoryLimit: number): void;
  /** False if the bytes do not fit beside those held. */
  reserve(bytes: number): boolean;
  release(bytes: number): void;
}
