import type { DenseMatrix } from '../../types/index.js';
import { inSteps, type Work } from '../core/support/work.js';
import { invalidInput, onlyOneValueIn } from '../core/errors.js';
import type { Random } from '../simulate/random.js';
import { SLACK } from '../core/statistics/decision.js';
import { type Data, inputIndex, type PreparedMatrix } from './data.js';
import { text } from '../core/support/message.js';

/** Centring, like each covariate, uses up a row or a column, so `n` and `p` count what is left, and there are min(n, p) values. */
export interface DataSpectrum {
  n: number;
  p: number;
  /** Singular values, descending. */
  values: Float64Array;
  /** σ₁, or 1 for a zero matrix. */
  unit: number;
  /** (σ / unit)², which cannot overflow whatever the data's scale. */
  squares: Float64Array;
}

export const withoutRounding = (values: Float64Array): Float64Array =>
  values.map((value) => (value > SLACK * values[0] ? value : 0));

/** How many of the descending values exceed the cutoff. Ties lose, as in the core methods. */
export const countAbove = (values: Float64Array, cutoff: number): number =>
  values.filter((value) => value > cutoff + SLACK * values[0]).length;

async function findSpectrum(data: Data): Promise<DataSpectrum> {
  const matrix = await data.matrix();
  const n = matrix.rows - matrix.rowDirections;
  const p = matrix.columns - matrix.columnDirections;
  const values = withoutRounding((await data.decompose(matrix)).values.subarray(0, Math.min(n, p)));
  const unit = values[0] || 1;
  return { n, p, values, unit, squares: values.map((value) => (value / unit) ** 2) };
}

export const spectrumOf = (data: Data): Promise<DataSpectrum> => data.shared(findSpectrum);

function* refuseConstantColumns({ data, rows, columns, droppedColumns }: PreparedMatrix): Work<void> {
  if (rows === 1) throw invalidInput('Correlations need at least two rows; there is one. Add more.');
  const constant: number[] = [];
  yield* inSteps(columns, rows, (from, to) => {
    for (let j = from; j < to; j++) {
      let i = 1;
      while (i < rows && data[i * columns + j] === data[j]) i++;
      if (i === rows) constant.push(inputIndex(droppedColumns, j));
    }
  });
  if (constant.length > 0)
    throw invalidInput(text`${onlyOneValueIn(constant)}, so there are no correlations. Leave out constant columns.`);
}

/** The min(n − 1, p) eigenvalues of a matrix's correlations that need not be zero. */
export async function correlationEigenvalues(data: Data, matrix: DenseMatrix): Promise<Float64Array> {
  const { values } = await data.decompose(matrix, { center: true, scale: true });
  return withoutRounding(values.subarray(0, matrix.rows - 1)).map((value) => (value * value) / (matrix.rows - 1));
}

async function findCorrelationSpectrum(data: Data): Promise<Float64Array> {
  const matrix = await data.matrix();
  await data.run(refuseConstantColumns(matrix));
  return correlationEigenvalues(data, matrix);
}

export const correlationSpectrumOf = (data: Data): Promise<Float64Array> => data.shared(findCorrelationSpectrum);

/** Overwrites the matrix with Gaussian noise, given each column's standard deviation. */
export function fillGaussian(matrix: DenseMatrix, deviations: Float64Array, random: Random): Work<void> {
  const { data, rows, columns } = matrix;
  return inSteps(rows, 8 * columns, (from, to) => {
    for (let i = from; i < to; i++) {
      for (let j = 0; j < columns; j++) data[i * columns + j] = deviations[j] * random.normal();
    }
  });
}
