import type { AnyNamedMatrix } from '../../../types/io.js';

/** Sums for each row, or for each column. */
export interface Side {
  length: number;
  sums: Float64Array;
  squares: Float64Array;
  nonZeros: Float64Array;
  missing: Float64Array;
  /** At least 0. */
  largest: Float64Array;
}

/** What one pass over the cells shows. */
export interface Profile {
  rows: Side;
  columns: Side;
  /** The share of the non-zero cells that are whole numbers. */
  wholeShare: number;
  hasMissing: boolean;
  /** The shares of all cells. */
  missingShare: number;
  zeroShare: number;
  /** The range of the cells, widened to hold 0. */
  least: number;
  most: number;
}

function newSide(length: number): Side {
  const zeros = (): Float64Array => new Float64Array(length);
  return { length, sums: zeros(), squares: zeros(), nonZeros: zeros(), missing: zeros(), largest: zeros() };
}

function add({ sums, squares, nonZeros, largest }: Side, index: number, value: number): void {
  sums[index] += value;
  squares[index] += value * value;
  nonZeros[index]++;
  if (value > largest[index]) largest[index] = value;
}

const sum = (values: Float64Array): number => values.reduce((total, value) => total + value, 0);

function scan(matrix: AnyNamedMatrix): Profile {
  const [rows, columns] = [newSide(matrix.rows), newSide(matrix.columns)];
  const totals = { fractions: 0, least: 0, most: 0 };
  const missingValue = 'missingValue' in matrix ? matrix.missingValue : undefined;
  const visit = (i: number, j: number, value: number): void => {
    if (value === missingValue || Number.isNaN(value)) {
      rows.missing[i]++;
      columns.missing[j]++;
    } else if (value !== 0) {
      add(rows, i, value);
      add(columns, j, value);
      if (!Number.isInteger(value)) totals.fractions++;
      if (value < totals.least) totals.least = value;
      if (value > totals.most) totals.most = value;
    }
  };
  if ('indptr' in matrix) {
    const { indptr, indices, values } = matrix;
    for (let i = 0; i < rows.length; i++)
      for (let k = indptr[i]; k < indptr[i + 1]; k++) visit(i, indices[k], values[k]);
  } else if ('order' in matrix && matrix.order === 'column-major') {
    const { data } = matrix;
    for (let j = 0, k = 0; j < columns.length; j++) for (let i = 0; i < rows.length; i++) visit(i, j, data[k++]);
  } else {
    const { data } = matrix;
    for (let i = 0, k = 0; i < rows.length; i++) for (let j = 0; j < columns.length; j++) visit(i, j, data[k++]);
  }
  const { fractions, least, most } = totals;
  const [nonZeros, missing, cells] = [sum(rows.nonZeros), sum(rows.missing), rows.length * columns.length];
  const shares = {
    hasMissing: missing > 0,
    missingShare: missing / cells,
    zeroShare: (cells - missing - nonZeros) / cells,
  };
  return { rows, columns, wholeShare: 1 - fractions / (nonZeros || 1), ...shares, least, most };
}

const profiles = new WeakMap<AnyNamedMatrix, Profile>();

/** Each matrix is scanned once, so it must not change afterwards. */
export function profileOf(matrix: AnyNamedMatrix): Profile {
  if (!profiles.has(matrix)) profiles.set(matrix, scan(matrix));
  return profiles.get(matrix)!;
}

export const transposed = (profile: Profile): Profile => ({ ...profile, rows: profile.columns, columns: profile.rows });

/** How many of a side's rows or columns pass a test. */
export function countOf({ length }: Side, test: (index: number) => boolean): number {
  let count = 0;
  for (let index = 0; index < length; index++) if (test(index)) count++;
  return count;
}

/** The mean of each column, or with a transposed profile of each row. */
export const meansOf = ({ rows, columns }: Profile): Float64Array =>
  columns.sums.map((total, j) => total / (rows.length - columns.missing[j]) || 0);

export function variancesOf(profile: Profile): Float64Array {
  const { rows, columns } = profile;
  return meansOf(profile).map(
    (mean, j) => Math.max(0, columns.squares[j] / (rows.length - columns.missing[j]) - mean ** 2) || 0,
  );
}

/** The standard deviation of the finite values. */
export function deviationOf(values: Float64Array): number {
  const finite = values.filter(Number.isFinite);
  const mean = sum(finite) / finite.length;
  return Math.sqrt(sum(finite.map((value) => (value - mean) ** 2)) / finite.length);
}

/** The cells of up to `count` rows from all over a dense matrix, and of its first `width` columns. Missing ones are NaN. */
export function sampleRows(matrix: AnyNamedMatrix, count: number, width: number): number[][] {
  if ('indptr' in matrix) return [];
  const { data, rows, columns, order, missingValue } = matrix;
  const length = Math.min(rows, count);
  return Array.from({ length }, (_, k) => {
    const i = Math.floor((k * rows) / length);
    return Array.from({ length: Math.min(columns, width) }, (_, j) => {
      const value = data[order === 'column-major' ? j * rows + i : i * columns + j];
      return value === missingValue ? NaN : value;
    });
  });
}

/** The distinct values, in order. */
export const levelsOf = (cells: readonly number[]): number[] =>
  [...new Set(cells)].filter((value) => !Number.isNaN(value)).sort((a, b) => a - b);
