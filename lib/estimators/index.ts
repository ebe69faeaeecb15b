import type * as Types from '../../types/estimators.js';
import type { DataInput, DenseMatrix, GridBlocks } from '../../types/index.js';
import * as adjusted from './act.js';
import * as bulk from './bema.js';
import * as whitening from './biwhitening.js';
import * as comparison from './compare.js';
import * as criteria from './criteria.js';
import * as deterministic from './dpa.js';
import { estimate } from './estimator.js';
import * as classical from './horn.js';
import * as partial from './map.js';
import * as blockwise from './prewhiten.js';
import * as thresholds from './thresholds.js';

export type * from '../../types/estimators.js';

/** Bai, Choi and Fujikoshi's information criterion, for noise of one variance. */
export const bcf = (data: DataInput, options?: Types.EstimatorOptions): Promise<Types.CriterionEstimate> =>
  estimate(criteria.bcf, data, options);

/** Hu, Zhang, Guo and Zhu's generalised information criterion, for noise of one variance. */
export const gic = (data: DataInput, options?: Types.EstimatorOptions): Promise<Types.CriterionEstimate> =>
  estimate(criteria.gic, data, options);

/** Adjusted correlation thresholding, for noise whose variance differs only between columns. */
export const act = (data: DataInput, options?: Types.ActOptions): Promise<Types.ActEstimate> =>
  estimate(adjusted.act, data, options);

/** Bulk eigenvalue matching against the Marchenko–Pastur law, for noise of one variance. */
export const bema0 = (data: DataInput, options?: Types.Bema0Options): Promise<Types.CutoffEstimate> =>
  estimate(bulk.bema0, data, options);

/** Bulk eigenvalue matching for gamma-distributed column variances. It decomposes about 700 random matrices. */
export const bema = (data: DataInput, options?: Types.BemaOptions): Promise<Types.BemaEstimate> =>
  estimate(bulk.bema, data, options);

/** Scales rows and columns to even out the noise, and counts the singular values above √n + √p. */
export const biwhitening = (data: DataInput, options?: Types.BiwhiteningOptions): Promise<Types.CutoffEstimate> =>
  estimate(whitening.biwhitening, data, options);

/** Universal singular value thresholding, for noise whose largest variance is known. */
export const usvt = (data: DataInput, options: Types.UsvtOptions): Promise<Types.CutoffEstimate> =>
  estimate(thresholds.usvt, data, options);

/** The hard threshold that denoises best, for noise of one variance. It drops weak components on purpose. */
export const gavishDonoho = (data: DataInput, options?: Types.EstimatorOptions): Promise<Types.CutoffEstimate> =>
  estimate(thresholds.gavishDonoho, data, options);

/** Horn's parallel analysis of the correlation matrix, against Gaussian noise. */
export const horn = (data: DataInput, options?: Types.HornOptions): Promise<Types.HornEstimate> =>
  estimate(classical.horn, data, options);

/** Velicer's minimum average partial: the number of components that leaves the least partial correlation. */
export const map = (data: DataInput, options?: Types.EstimatorOptions): Promise<Types.CriterionEstimate> =>
  estimate(partial.map, data, options);

/** Kaiser's rule: the number of eigenvalues of the correlation matrix above 1. It makes no allowance for sampling. */
export const kaiser = (data: DataInput, options?: Types.EstimatorOptions): Promise<Types.KaiserEstimate> =>
  estimate(classical.kaiser, data, options);

/** Deterministic parallel analysis, or DDPA with `deflate`, for noise whose variance differs only between columns. */
export const dpa = (data: DataInput, options?: Types.DpaOptions): Promise<Types.CutoffEstimate> =>
  estimate(deterministic.dpa, data, options);

/**
 * Removes the correlation within each block of rows and of columns, as estimated from the data themselves.
 *
 * @example await flippa(await prewhiten(X, { rows: 25, columns: 15 }));
 */
export const prewhiten = (
  data: DataInput,
  blocks: GridBlocks,
  options?: Types.EstimatorOptions,
): Promise<DenseMatrix> => blockwise.prewhiten(data, blocks, options);

/**
 * Runs the core methods and the estimators on one matrix. A method that fails has an `error` in place of its rank.
 *
 * @example for (const { label, rank } of (await compare(X, { seed: 1 })).estimates) console.log(label, rank);
 */
export const compare = (data: DataInput, options?: Types.CompareOptions): Promise<Types.CompareResult> =>
  comparison.compare(data, options);
