import type { DenseMatrix } from '../../../../types/index.js';

export const NEEDS_OBSERVATIONS =
  'flippa needs the observations that it was computed from, one to a row, since it flips the sign of each value.';

/** Rounding to two decimals, as journals do, may differ by this much between the two halves. */
const ROUNDING = 0.0101;

const SMALLEST_SIZE = 3;

/** pandas gives a constant variable an empty row and an empty column, and the reader has set the column aside. */
function withoutEmptyRows(matrix: DenseMatrix): DenseMatrix {
  const { data, rows, columns } = matrix;
  if (rows <= columns || rows > 2 * columns) return matrix;
  const all = Array.from({ length: rows }, (_, i) => data.subarray(i * columns, (i + 1) * columns));
  const filled = all.filter((row) => !row.every(Number.isNaN));
  if (filled.length !== columns) return matrix;
  const square = new Float64Array(columns * columns);
  filled.forEach((row, i) => square.set(row, i * columns));
  return { data: square, rows: columns, columns };
}

/** Whether a table is a correlation or a covariance matrix. The first may have one half blank or filled with zeros. */
export function kindOfSquare(matrix: DenseMatrix): 'correlation' | 'covariance' | undefined {
  const { data, rows, columns } = withoutEmptyRows(matrix);
  if (rows !== columns || rows < SMALLEST_SIZE) return undefined;
  const deviations = Array.from({ length: rows }, (_, i) => Math.sqrt(data[i * rows + i]));
  if (deviations.some((deviation) => deviation === Infinity) || !deviations.some((deviation) => deviation > 0))
    return undefined;
  // A constant variable has no correlations, and a covariance of 0.
  const hasUnitDiagonal = deviations.every((deviation) => !(Math.abs(deviation - 1) > 1e-6));

  let [isSymmetric, hasLower, hasUpper, hasFraction] = [true, false, false, false];
  for (let i = 0; i < rows; i++) {
    if (data[i * rows + i] < 0) return undefined;
    for (let j = 0; j < i; j++) {
      const [lower, upper] = [data[i * rows + j], data[j * rows + i]];
      // The Cauchy–Schwarz inequality.
      const bound = deviations[i] * deviations[j] || 0;
      if (Math.max(Math.abs(lower || 0), Math.abs(upper || 0)) > bound * (1 + ROUNDING)) return undefined;
      isSymmetric &&= Object.is(lower, upper) || Math.abs(lower - upper) <= bound * ROUNDING;
      hasLower ||= Boolean(lower);
      hasUpper ||= Boolean(upper);
      hasFraction ||= Boolean(lower % 1 || upper % 1);
      if (!isSymmetric && hasLower && hasUpper) return undefined;
    }
  }
  // Whole numbers alone are more likely the links of a network, or counts.
  if (!hasFraction) return undefined;
  return hasUnitDiagonal ? 'correlation' : isSymmetric ? 'covariance' : undefined;
}
