import type { Source } from '../../../types/backend.js';
import type { Components, DataInput, Result, TransformOptions } from '../../../types/index.js';
import { describe, invalidInput, invalidOption } from '../errors.js';
import { type Input, readInput, toDense } from '../input/source.js';
import { addRepeated } from '../input/sparse.js';
import { inRange } from '../numerics/units.js';
import { balancesNoise, centersColumns } from '../options/centring.js';
import { knownOptions } from '../options/check.js';
import { resolveCovariates } from '../options/covariates.js';
import { requireHeap } from '../support/heap.js';
import { option, text } from '../support/message.js';
import { faultError } from './faults.js';

function componentsOf(result: Result, user: string): Components {
  const { loadings, scores, preparation, settings } = (result ?? {}) as Partial<Result>;
  if (Array.isArray(loadings) && Array.isArray(scores) && preparation && settings)
    return { loadings, scores, preparation };
  const found = settings ? 'this one has none' : `got ${describe(result)}`;
  throw invalidInput(
    text`${user} needs a result with components; ${found}. Run the analysis with ${option('vectors', true)}.`,
  );
}

/** Stored results of the first release have no `droppedColumns`. */
const droppedColumnsOf = ({ droppedColumns = [] }: Partial<Result>): number[] => droppedColumns;
const inputWidth = (result: Result): number => result.columns + droppedColumnsOf(result).length;

function addWeighted(row: Float64Array | number[], vectors: number[][], weights: readonly number[], factor = 1): void {
  weights.forEach((weight, k) => {
    for (let j = 0; j < row.length; j++) row[j] += factor * weight * vectors[k][j];
  });
}

/** Refuses the cells that the analysis would have, and tells whether to keep the row. Missing cells stay NaN under 'mean'. */
function screenRow(row: Float64Array, index: number, { settings }: Result): boolean {
  const { missing, center } = settings;
  let complete = true;
  row.forEach((value, column) => {
    const place = { row: index, column };
    if (Math.abs(value) === Infinity)
      throw faultError({ fault: value > 0 ? 'infinity' : '-infinity', ...place }, settings);
    if (value < 0 && center === 'totals') throw faultError({ fault: 'negative', ...place }, settings);
    if (!Number.isNaN(value)) return;
    if (missing === 'error') throw faultError({ fault: 'missing', ...place }, settings);
    complete = false;
    if (missing !== 'mean') row[column] = 0;
  });
  return complete || missing !== 'drop-rows';
}

/**
 * Prepares a row in place. What a projection removes from a row can stay, as the loadings are orthogonal to it.
 * A cell that is still missing takes its fitted value, and so ends as zero.
 */
function prepareRow(
  row: Float64Array,
  { settings, columns }: Result,
  { preparation }: Components,
  covariates: number[],
): void {
  const { columnMeans, columnScales, effects } = preparation;
  const known = [
    ...(centersColumns(settings) ? [1] : []),
    ...(settings.center === 'totals' ? [row.reduce((sum, value) => sum + value, 0)] : []),
    ...covariates,
  ];
  columnMeans?.forEach((mean, j) => (row[j] -= mean));
  if (effects) {
    const weights = effects.weights.map((own) => own.reduce((sum, weight, k) => sum + weight * known[k], 0));
    addWeighted(row, effects.columns, weights, -1);
  }
  row.forEach((value, j) => {
    const scale = columnScales?.[j] ?? 1;
    row[j] = scale === 0 || Number.isNaN(value) ? 0 : value / scale;
  });
  if (!preparation.rowMeans) return;
  const mean = row.reduce((sum, value) => sum + value / columns, 0);
  row.forEach((value, j) => (row[j] = value - mean));
}

function forEachRow(source: Source, visit: (row: Float64Array, index: number) => void): void {
  const { rows, columns } = source;
  if (source.kind === 'dense') {
    const { data } = toDense(source);
    for (let i = 0; i < rows; i++) visit(data.subarray(i * columns, (i + 1) * columns), i);
    return;
  }
  const { indptr, indices, values } = source.read();
  const row = new Float64Array(columns);
  for (let i = 0; i < rows; i++) {
    row.fill(0);
    for (let k = indptr[i]; k < indptr[i + 1]; k++) addRepeated(row, indices[k], values[k]);
    visit(row, i);
  }
}

/** Where each of the analysis's columns is in the new rows, if it is not in its own place. A table goes by its names. */
function columnOrder(result: Result, { source, names, isTable }: Input): number[] | undefined {
  const [wanted, given] = [result.columnNames, names.columnNames];
  if (isTable && wanted && given && new Set(wanted).size === wanted.length) {
    const places = new Map(given.map((name, j) => [name, j]));
    const absent = wanted.find((name) => !places.has(name));
    if (absent === undefined) return wanted.map((name) => places.get(name)!);
    throw invalidInput(
      `The new rows have no column of numbers named ${describe(absent)}. Pass the analysis's columns.`,
    );
  }
  if (source.columns === inputWidth(result)) return undefined;
  throw invalidInput(
    `The new rows have ${source.columns} columns, but the analysis had ${inputWidth(result)}. Pass the same columns.`,
  );
}

function newCovariates({ settings }: Result, given: unknown, rows: number): number[][] | undefined {
  const { covariates } = knownOptions(given, ['covariates']);
  const resolved = covariates === undefined ? undefined : resolveCovariates(covariates, rows);
  const [expected, found] = [settings.covariates, resolved].map((matrix) => matrix?.[0].length ?? 0);
  if (found === expected) return resolved;
  throw invalidOption(text`The analysis had ${expected} ${option('covariates')}, and the new rows have ${found}. Give
    them the same ones, in the same order.`);
}

/**
 * The scores of new rows on a result's components. The rows are prepared as the analysed ones were, with their column
 * means and scales; so `missing: 'drop-rows'` leaves incomplete rows out here too. `minNonZeros` drops no new row.
 *
 * @param result from a call with `vectors: true`, and without `scale: 'both'` or `'totals'`
 * @returns one array of `result.rank` scores per row
 */
export function transform(result: Result, rows: DataInput, options?: TransformOptions): number[][] {
  const components = componentsOf(result, 'transform');
  if (balancesNoise(result.settings)) {
    throw invalidInput(text`With ${option('scale', result.settings.scale)}, each row's scale was found together with all the others',
      so a new row has no scores that compare with theirs. Analyse the old and the new rows together.`);
  }
  const input = readInput(rows);
  const order = columnOrder(result, input);
  // Bound to a result and passed to `map`, it is given an index in place of options.
  const covariates = newCovariates(result, typeof options === 'number' ? undefined : options, input.source.rows);
  requireHeap(input.source.rows, components.loadings.length, 'The scores', 'Pass fewer rows at a time');
  const scores: number[][] = [];
  forEachRow(input.source, (given, index) => {
    const row = order ? Float64Array.from(order, (j) => given[j]) : given;
    for (const j of droppedColumnsOf(result)) row[j] = 0;
    if (!screenRow(row, index, result)) return;
    prepareRow(row, result, components, covariates?.[index] ?? []);
    scores.push(
      components.loadings.map((loading) => inRange(row.reduce((sum, value, j) => sum + value * loading[j], 0))),
    );
  });
  return scores;
}

/**
 * The analysed rows rebuilt from the kept components alone, in the original units. At rank 0 only the means, and the
 * effects of covariates, are left. Columns that were left out are zero.
 *
 * @param result from a call with `vectors: true`
 */
export function denoise(result: Result): number[][] {
  const { loadings, scores, preparation } = componentsOf(result, 'denoise');
  const { columnMeans, columnScales, rowMeans, rowScales, effects } = preparation;
  const width = inputWidth(result);
  requireHeap(scores.length, width, 'The denoised matrix', 'Use the scores and loadings instead');
  return scores.map((weights, i) => {
    const row = new Array<number>(width).fill(rowMeans?.[i] ?? 0);
    addWeighted(row, loadings, weights, rowScales?.[i]);
    for (let j = 0; j < width; j++) row[j] = row[j] * (columnScales?.[j] ?? 1) + (columnMeans?.[j] ?? 0);
    if (effects) addWeighted(row, effects.columns, effects.rows[i]);
    for (const j of droppedColumnsOf(result)) row[j] = 0;
    return row.map(inRange);
  });
}
