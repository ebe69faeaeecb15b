import type { AnyNamedMatrix } from '../../../types/io.js';

/** Sums for each row, or for each column. */
export interface Side {
  length: number;
  sums: Float64Array;
  squares: Float64Array;
  nonZeros: Float64Array;
  /** At least 0. */
  largest: Float64Array;
}

/** What one pass over the cells shows. Missing cells count as zeros in the sums. */
export interface Profile {
  rows: Side;
  columns: Side;
  areWhole: boolean;
  hasMissing: boolean;
  /** The range of the cells, widened to hold 0. */
  least: number;
  most: number;
}

function newSide(length: number): Side {
  const zeros = (): Float64Array => new Float64Array(length);
  return { length, sums: zeros(), squares: zeros(), nonZeros: zeros(), largest: zeros() };
}

function add({ sums, squares, nonZeros, largest }: Side, index: number, value: number): void {
  sums[index] += value;
  squares[index] += value * value;
  nonZeros[index]++;
  if (value > largest[index]) largest[index] = value;
}

function scan(matrix: AnyNamedMatrix): Profile {
  const [rows, columns] = [newSide(matrix.rows), newSide(matrix.columns)];
  const profile = { rows, columns, areWhole: true, hasMissing: false, least: 0, most: 0 };
  const missingValue = 'missingValue' in matrix ? matrix.missingValue : undefined;
  const visit = (i: number, j: number, value: number): void => {
    if (value === missingValue || Number.isNaN(value)) profile.hasMissing = true;
    else if (value !== 0) {
      add(rows, i, value);
      add(columns, j, value);
      if (!Number.isInteger(value)) profile.areWhole = false;
      if (value < profile.least) profile.least = value;
      if (value > profile.most) profile.most = value;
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
  return profile;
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

/** The variance of each column, or with a transposed profile of each row. */
export const variancesOf = ({ rows, columns }: Profile): Float64Array =>
  columns.squares.map((squares, j) => squares / rows.length - (columns.sums[j] / rows.length) ** 2);
