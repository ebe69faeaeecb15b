import type { Blocks, Options, RunOptions } from './options.js';
import type { ErrorCode, Warning } from './result.js';

/** What every estimator takes. The data are prepared as for `flippa`: by default, not at all. */
export interface EstimatorOptions extends RunOptions, Pick<Options, 'missing' | 'center' | 'scale'> {}

export interface ActOptions extends EstimatorOptions {
  /** The largest rank to consider. @defaultValue 100 */
  rmax?: number | undefined;
}

export interface Bema0Options extends EstimatorOptions {
  /** The share of the eigenvalues left out of the bulk at each end, in [0, 0.5). @defaultValue 0.1 */
  alpha?: number | undefined;
}

export interface BemaOptions extends Bema0Options, Pick<Options, 'seed'> {
  /** Null matrices for each shape that the fit tries. @defaultValue 10 */
  fitDraws?: number | undefined;
  /** Null matrices for the cutoff. @defaultValue 500 */
  draws?: number | undefined;
}

export interface BiwhiteningOptions extends EstimatorOptions {
  /** Each cell's variance is estimated by its square, or for Poisson counts by itself. @defaultValue `'general'` */
  variance?: 'general' | 'poisson' | undefined;
}

export interface UsvtOptions extends EstimatorOptions {
  /** The largest variance of any cell's noise, in the units of the prepared data. */
  maxVariance: number;
  /** The margin η in the cutoff (2 + η)·√(maxVariance · max(n, p)). @defaultValue 0.01 */
  eta?: number | undefined;
}

export interface HornOptions extends EstimatorOptions, Pick<Options, 'seed'> {
  /** How many Gaussian matrices to draw. @defaultValue 20 */
  draws?: number | undefined;
  /** The quantile of their eigenvalues that sets each cutoff, in [0, 1]. @defaultValue 0.95 */
  quantile?: number | undefined;
}

export interface DpaOptions extends EstimatorOptions {
  /** DDPA: remove each component found, and work out the edge again. @defaultValue false */
  deflate?: boolean | undefined;
  /** A singular value must exceed (1 + ε) times the edge. @defaultValue 0 */
  epsilon?: number | undefined;
}

export interface Estimate {
  rank: number;
}

export interface CutoffEstimate extends Estimate {
  /** What a singular value had to exceed. For biwhitening it applies to the whitened matrix; for DDPA it is the last. */
  cutoff: number;
}

export interface CriterionEstimate extends Estimate {
  /** The criterion at rank 0, 1, …, less its value at rank 0. The rank is where it is least. */
  criterion: number[];
}

export interface ActEstimate extends Estimate {
  /** The leading eigenvalues of the correlation matrix, corrected for bias. */
  correctedEigenvalues: number[];
  /** What a corrected eigenvalue had to exceed. */
  cutoff: number;
}

export interface BemaEstimate extends CutoffEstimate {
  /** The shape of the gamma distribution fitted to the columns' noise variances, from 0.1 to 50. */
  shape: number;
  seed: number;
}

export interface KaiserEstimate extends Estimate {
  /** The min(n − 1, p) leading eigenvalues of the correlation matrix. */
  eigenvalues: number[];
}

export interface HornEstimate extends KaiserEstimate {
  /** What each had to exceed. */
  cutoffs: number[];
  seed: number;
}

export type ComparedMethod =
  | 'flippa'
  | 'blockFlippa'
  | 'permpa'
  | 'bcf'
  | 'gic'
  | 'act'
  | 'bema0'
  | 'bema'
  | 'biwhitening'
  | 'poissonBiwhitening'
  | 'usvt'
  | 'gavishDonoho'
  | 'horn'
  | 'dpa'
  | 'map'
  | 'kaiser';

export interface CompareOptions
  extends
    EstimatorOptions,
    Pick<Options, 'seed' | 'trials' | 'quantile' | 'deflate' | 'preset' | 'covariates' | 'minNonZeros' | 'correction'> {
  /** Which methods to run, in the order of the result. @defaultValue all whose inputs are given */
  methods?: readonly ComparedMethod[] | undefined;
  /** Adds BlockFlipPA. */
  blocks?: Blocks | undefined;
  /** Adds USVT: the largest variance of any cell's noise. */
  maxVariance?: number | undefined;
  /** Adds Poisson biwhitening: the cells are counts. @defaultValue false */
  counts?: boolean | undefined;
  /** Called as the work advances, in steps of about one matrix decomposed. */
  onProgress?: Options['onProgress'];
  /** Called with each method's answer as soon as it is known. MAP, Horn's analysis and BEMA, the slowest, come last. */
  onEstimate?: ((estimate: ComparedEstimate) => void) | undefined;
}

/** One method's answer, or why it has none. */
export type ComparedEstimate = {
  method: ComparedMethod;
  /** The name to print, such as "Gavish–Donoho". */
  label: string;
  /** What the noise must be like for the rank to be trusted. */
  assumption: string;
  /** How the data visibly break that assumption. An empty list is no proof that it holds. */
  violations: string[];
  /** Those of the core methods' results. The other estimators give none. */
  warnings: Warning[];
} & ({ rank: number; error: null } | { rank: null; error: { code: ErrorCode; message: string } });

/** Plain data that survives `JSON.stringify` unchanged. */
export interface CompareResult {
  estimates: ComparedEstimate[];
  /** The seed of every method that draws random numbers. */
  seed: number;
}
