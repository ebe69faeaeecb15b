import type { DenseMatrix, Warning } from '../../types/index.js';
import { addScaled, dot } from '../core/numerics/rows.js';
import { inSteps, type Work } from '../core/support/work.js';
import { DEFAULT_RMAX } from './act.js';
import type { Data } from './data.js';
import { countAbove, spectrumOf } from './spectra.js';
import { gavishDonohoCutoff } from './thresholds.js';

/** What a method may need of the data, and what is said where the data lack it. */
export const VIOLATIONS = {
  evenRows: 'the noise differs between rows',
  evenColumns: 'the noise differs between columns',
  independence: 'neighbouring rows or columns share noise',
  weakSignal: 'the signal outweighs the noise',
  tall: 'there are not clearly more rows than columns',
  shortSearch: 'there are so few rows that its search reaches the last eigenvalues',
};

export type Assumption = keyof typeof VIOLATIONS;

/** Variances whose standard deviation is this share of their mean move the edge of the noise by several percent. */
const UNEVEN = 0.25;
/** In standard errors: chance alone passes it in about 3 of 10,000 matrices. */
const SIGNIFICANT = 3.5;
/** Enough to take out what dominates the cells, and cheap to compute. */
const MOST_COMPONENTS = 50;

/** Each row's or column's noise, as two sums of squares over alternate cells. */
type Halves = [Float64Array, Float64Array];

/**
 * Chance moves the two halves independently, so their covariance is that of the true variances, whatever the noise's
 * distribution. This is the split-half estimate of reliability.
 */
function isUneven(halves: Halves, leverages: Float64Array): boolean {
  const usable = [...leverages.keys()].filter((k) => leverages[k] < 0.5);
  const [a, b] = halves.map((half) => {
    // Removing components takes this share of a row's noise with them.
    const sums = Float64Array.from(usable, (k) => half[k] / (1 - leverages[k]));
    const mean = sums.reduce((total, sum) => total + sum, 0) / sums.length;
    return sums.map((sum) => sum / mean - 1);
  });
  const correlation = dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
  const isSignificant = Math.atanh(Math.min(correlation, 1)) * Math.sqrt(usable.length - 3) > SIGNIFICANT;
  return isSignificant && dot(a, b) / usable.length > UNEVEN ** 2;
}

/** The squares of what the components leave, in multiples of `unit`. `right` holds the components' vectors, end to end. */
function* noiseSquares(
  { data, rows, columns }: DenseMatrix,
  right: Float64Array,
  unit: number,
): Work<[Halves, Halves]> {
  const [byRow, byColumn] = [rows, columns].map((length): Halves => [
    new Float64Array(length),
    new Float64Array(length),
  ]);
  yield* inSteps(rows, 2 * (right.length + columns), (from, to) => {
    for (let i = from; i < to; i++) {
      const row = data.slice(i * columns, (i + 1) * columns).map((value) => value / unit);
      for (let start = 0; start < right.length; start += columns) {
        const vector = right.subarray(start, start + columns);
        addScaled(row, -dot(row, vector), vector);
      }
      for (let j = 0; j < columns; j++) {
        byRow[j & 1][i] += row[j] * row[j];
        byColumn[i & 1][j] += row[j] * row[j];
      }
    }
  });
  return [byRow, byColumn];
}

function leveragesOf(vectors: Float64Array, length: number): Float64Array {
  const leverages = new Float64Array(length);
  vectors.forEach((value, k) => (leverages[k % length] += value * value));
  return leverages;
}

async function findViolations(data: Data): Promise<Assumption[]> {
  const matrix = await data.matrix();
  const spectrum = await spectrumOf(data);
  const { n, p, values, squares, unit } = spectrum;
  // Uneven noise passes for components, and removing too many would hide it.
  const count = Math.min(
    countAbove(values, gavishDonohoCutoff(spectrum)),
    Math.floor(values.length / 4),
    MOST_COMPONENTS,
  );
  const none = new Float64Array(0);
  const { left, right } =
    count > 0 ? await data.decompose(matrix, { count, vectors: true }) : { left: none, right: none };
  const [byRow, byColumn] = await data.run(noiseSquares(matrix, right, unit));
  const total = (list: Float64Array): number => list.reduce((sum, square) => sum + square, 0);
  const violated = {
    evenRows: isUneven(byRow, leveragesOf(left, matrix.rows)),
    evenColumns: isUneven(byColumn, leveragesOf(right, matrix.columns)),
    weakSignal: total(squares.subarray(0, count)) > total(squares) / 2,
    tall: p > 0.9 * n,
    shortSearch: p > n && n <= DEFAULT_RMAX + 1,
  };
  return (Object.keys(violated) as (keyof typeof violated)[]).filter((name) => violated[name]);
}

/** Which of a method's assumptions the data visibly break. `warnings` are those of the core methods so far. */
export async function violationsOf(
  assumptions: readonly Assumption[],
  data: Data,
  warnings: readonly Warning[],
): Promise<string[]> {
  const found = assumptions.some((name) => name !== 'independence') ? [...(await data.shared(findViolations))] : [];
  if (warnings.some(({ code }) => code === 'CORRELATED_ROWS' || code === 'CORRELATED_COLUMNS'))
    found.push('independence');
  return assumptions.filter((name) => found.includes(name)).map((name) => VIOLATIONS[name]);
}
