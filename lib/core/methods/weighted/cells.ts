// The cells of a weighted analysis, checked and brought into working units.
import type { Fault, Prepared, Source } from '../../../../types/backend.js';
import type { Settings } from '../../../../types/index.js';
import { invalidInput } from '../../errors.js';
import { NO_VECTORS } from '../../numerics/packed.js';
import { largestOf } from '../../numerics/rows.js';
import { exponentOf, timesPowerOfTwo } from '../../numerics/units.js';
import { centersColumns } from '../../options/centring.js';
import { refuseBadWeight } from '../../options/weights.js';
import type { Names } from '../../support/message.js';
import { eachInSteps, type Work } from '../../support/work.js';
import { Kept, type KeptLines } from '../kept.js';

/** X and W of docs/method.md, row-major. Both are zero where a cell was not observed. */
export interface WeightedCells extends Pick<Source, 'rows' | 'columns'> {
  values: Float64Array;
  weights: Float64Array;
}

/** What a visit to a cell costs, in multiplications. */
const VISIT = 4;

export const forEachRow = ({ rows, columns }: WeightedCells, visit: (row: number) => void, terms = 0): Work<void> =>
  eachInSteps(rows, columns * (VISIT + terms), visit);

/** Zeroes the cells that were not observed, and finds the rows and columns that have enough of the others. */
export function* screenCells(cells: WeightedCells, { minNonZeros }: Settings, names: Names): Work<KeptLines | Fault> {
  const { rows, columns, values, weights } = cells;
  const counts = new Uint32Array(columns);
  const isCounted = (at: number): boolean => (minNonZeros ? values[at] !== 0 : weights[at] > 0);
  let fault: Fault | undefined;
  yield* forEachRow(cells, (row) => {
    for (let column = 0, at = row * columns; column < columns && !fault; column++, at++) {
      const value = values[at];
      const weight = weights[at];
      refuseBadWeight(weight, row, column, names);
      if (Math.abs(value) === Infinity) fault = { fault: value > 0 ? 'infinity' : '-infinity', row, column };
      if (Number.isNaN(value) || !(weight > 0)) values[at] = weights[at] = 0;
      if (isCounted(at)) counts[column]++;
    }
  });
  if (fault) return fault;
  const isKept = (j: number): boolean => counts[j] >= (minNonZeros ?? 1);
  const droppedColumns = [...counts.keys()].filter((j) => !isKept(j));
  if (droppedColumns.length === columns) {
    if (minNonZeros) return { fault: 'no-columns', row: 0, column: 0 };
    throw invalidInput(
      'No cell was observed: each is missing, or has a weight of 0. Give the measured cells a weight.',
    );
  }
  const droppedRows: number[] = [];
  yield* forEachRow(cells, (i) => {
    if (!counts.some((_, j) => isKept(j) && isCounted(i * columns + j))) droppedRows.push(i);
  });
  return { rows: new Kept(rows, droppedRows), columns: new Kept(columns, droppedColumns) };
}

/** Closes the gaps that the dropped lines leave, in place. */
export function* keepLines(cells: WeightedCells, kept: KeptLines): Work<WeightedCells> {
  const [rows, columns] = [kept.rows.size, kept.columns.size];
  const [values, weights] = [cells.values, cells.weights].map((all) => all.subarray(0, rows * columns));
  if (values.length === cells.values.length) return cells;
  const left = { rows, columns, values, weights };
  yield* forEachRow(left, (i) => {
    for (let j = 0, start = kept.rows.toInput(i) * cells.columns; j < columns; j++) {
      values[i * columns + j] = cells.values[start + kept.columns.toInput(j)];
      weights[i * columns + j] = cells.weights[start + kept.columns.toInput(j)];
    }
  });
  return left;
}

/** Each column's first observed value, its largest magnitude and weight, and whether it is constant. */
function* surveyColumns(cells: WeightedCells) {
  const { rows, columns, values, weights } = cells;
  const [first, largest, heaviest] = [0, 1, 2].map(() => new Float64Array(columns));
  const constantColumns = new Float64Array(columns).fill(1);
  const missingCounts = new Float64Array(columns).fill(rows);
  yield* forEachRow(cells, (i) => {
    for (let j = 0, at = i * columns; j < columns; j++, at++) {
      if (weights[at] === 0) continue;
      if (missingCounts[j]-- === rows) first[j] = values[at];
      if (values[at] !== first[j]) constantColumns[j] = 0;
      if (Math.abs(values[at]) > largest[j]) largest[j] = Math.abs(values[at]);
      if (weights[at] > heaviest[j]) heaviest[j] = weights[at];
    }
  });
  return { first, largest, heaviest, constantColumns, missingCounts };
}

/**
 * Centres and scales the columns in place, and brings values and weights near 1. The weights are then in units of
 * 4^`weightExponent`. The fit would find the means too, but this keeps every digit however large they are.
 */
export function* standardise(cells: WeightedCells, settings: Settings): Work<Prepared & { weightExponent: number }> {
  const { rows, columns, values, weights } = cells;
  const { first, largest, heaviest, constantColumns, missingCounts } = yield* surveyColumns(cells);
  const centres = centersColumns(settings);
  const weightExponent = Math.trunc(exponentOf(largestOf(heaviest)) / 2);
  const weightFactor = 4 ** -weightExponent;
  const exponents = largest.map(exponentOf);
  const units = exponents.map((exponent) => 2 ** -exponent);
  const [sums, totals, columnSquares] = [0, 1, 2].map(() => new Float64Array(columns));
  yield* forEachRow(cells, (i) => {
    for (let j = 0, at = i * columns; j < columns; j++, at++) {
      totals[j] += weights[at] *= weightFactor;
      sums[j] += weights[at] * (values[at] *= units[j]);
    }
  });
  const means = sums.map((sum, j) => (!centres ? 0 : constantColumns[j] ? first[j] * units[j] : sum / totals[j] || 0));
  yield* forEachRow(cells, (i) => {
    for (let j = 0, at = i * columns; j < columns; j++, at++) {
      values[at] = weights[at] > 0 ? values[at] - means[j] : 0;
      columnSquares[j] += values[at] ** 2;
    }
  });
  const spreads = columnSquares.map((squares, j) =>
    Math.sqrt(squares / Math.max(1, rows - missingCounts[j] - +centres)),
  );
  const varying = exponents.filter((_, j) => spreads[j] > 0);
  const exponent = settings.scale || varying.length === 0 ? 0 : largestOf(varying);
  const factors = spreads.map((spread, j) => spread && (settings.scale ? 1 / spread : 2 ** (exponents[j] - exponent)));
  yield* forEachRow(cells, (i) => {
    for (let j = 0, at = i * columns; j < columns; j++, at++) values[at] *= factors[j];
  });
  const inDataUnits = (own: Float64Array): Float64Array => own.map((value, j) => timesPowerOfTwo(value, exponents[j]));
  return {
    ...{ exponent, weightExponent, missingCounts, constantColumns },
    columnMeans: centres ? inDataUnits(means) : NO_VECTORS,
    columnScales: settings.scale ? inDataUnits(spreads) : NO_VECTORS,
    ...{ droppedRows: NO_VECTORS, rowMeans: NO_VECTORS, columnSums: NO_VECTORS, columnSquares: NO_VECTORS },
  };
}
