import type { Source } from '../../../types/backend.js';
import type { DataInput, Result, TransformOptions } from '../../../types/index.js';
import { describe, invalidInput, invalidOption } from '../errors.js';
import { forEachRow, type Input, readInput, toDense } from '../input/source.js';
import { ones, sumOf } from '../numerics/packed.js';
import { inRange } from '../numerics/units.js';
import { centersColumns } from '../options/centring.js';
import { knownOptions } from '../options/check.js';
import { resolveCovariates } from '../options/covariates.js';
import { readWeights, refuseBadWeight } from '../options/weights.js';
import { requireHeap } from '../support/heap.js';
import { cellAt, type Names, option, text } from '../support/message.js';
import { faultError } from './faults.js';
import { addWeighted, type Fitted, inputWidth, modelOf } from './model.js';
import { type PreparedRow, scorerFor } from './scorers.js';

/** Stands for a column that a reader set aside because the new rows have no value in it. */
const EMPTY = -1;

/** Where each of the analysis's columns is in the new rows: by name if they have all of its names, or else in order. */
function placesOfColumns(model: Fitted, { source, names, emptyColumns, isTable }: Input): number[] {
  const [wanted, given] = [model.columnNames, names.columnNames];
  if (wanted && given && new Set(wanted).size === wanted.length) {
    const places = new Map([
      ...emptyColumns.map((name) => [name, EMPTY] as const),
      ...given.map((name, j) => [name, j] as const),
    ]);
    const absent = wanted.find((name) => !places.has(name));
    if (absent === undefined) return wanted.map((name) => places.get(name)!);
    if (isTable || source.columns !== wanted.length)
      throw invalidInput(
        `The new rows have no column of numbers named ${describe(absent)}. Pass the analysis's columns.`,
      );
  }
  if (source.columns === inputWidth(model)) return Array.from({ length: source.columns }, (_, j) => j);
  throw invalidInput(
    `The new rows have ${source.columns} columns, but the analysis had ${inputWidth(model)}. Pass the same columns.`,
  );
}

function newCovariates({ settings }: Fitted, given: unknown, rows: number): number[][] | undefined {
  const resolved = given === undefined ? undefined : resolveCovariates(given, rows);
  const [expected, found] = [settings.covariates, resolved].map((matrix) => matrix?.[0].length ?? 0);
  if (found === expected) return resolved;
  throw invalidOption(text`The analysis had ${expected} ${option('covariates')}, and the new rows have ${found}. Give
    them the same ones, in the same order.`);
}

/** Row-major, and laid out like the new rows. */
function newWeights({ settings }: Fitted, given: unknown, shape: Source): Float64Array | undefined {
  if ((given !== undefined) !== (settings.weights ?? false)) {
    const remedy = settings.weights ? 'Give the new rows theirs, in the same units' : 'Leave them out here too';
    throw invalidOption(text`The analysis had ${settings.weights ? '' : 'no '}${option('weights')}. ${remedy}.`);
  }
  const source = readWeights(given, shape);
  return source && toDense(source).data;
}

/** Refuses the cells that the analysis would have, and tells whether to keep the row. Gaps stay NaN unless they are zeros. */
function screenRow(cells: Float64Array, row: number, { settings }: Fitted, names: Names): boolean {
  const { missing, center } = settings;
  let complete = true;
  cells.forEach((value, column) => {
    if (Math.abs(value) === Infinity)
      throw faultError({ fault: value > 0 ? 'infinity' : '-infinity', row, column }, { settings }, names);
    if (value < 0 && center === 'totals')
      throw invalidInput(
        text`Found a negative value at ${cellAt(row, column)}, but the analysis was of raw counts. Pass counts.`,
      );
    if (!Number.isNaN(value)) return;
    if (missing === 'error') throw faultError({ fault: 'missing', row, column }, { settings }, names);
    complete = false;
    if (missing === 'zero') cells[column] = 0;
  });
  return complete || missing !== 'drop-rows';
}

/**
 * Prepares a row in place. What a projection removes along a row can stay, as the loadings are orthogonal to it.
 * A cell that is still missing takes its fitted value, and so ends as zero.
 */
function prepareRow(cells: Float64Array, model: Fitted, covariates: number[]): Omit<PreparedRow, 'weights'> {
  const { settings, columns } = model;
  const { columnMeans, columnScales, rowMeans, effects } = model.preparation;
  const total = sumOf(cells);
  const given = [
    ...(centersColumns(settings) ? [1] : []),
    ...(settings.center === 'totals' ? [total] : []),
    ...covariates,
  ];
  const known = effects?.weights.map((own) => own.reduce((sum, weight, k) => sum + weight * given[k], 0)) ?? [];
  columnMeans?.forEach((mean, j) => (cells[j] -= mean));
  if (effects) addWeighted(cells, effects.columns, known, -1);
  cells.forEach((value, j) => {
    const scale = columnScales?.[j] ?? 1;
    cells[j] = scale === 0 || Number.isNaN(value) ? 0 : value / scale;
  });
  if (rowMeans) {
    const mean = cells.reduce((sum, value) => sum + value / columns, 0);
    cells.forEach((value, j) => (cells[j] = value - mean));
  }
  return { cells, total, known };
}

/**
 * The scores of new rows on a result's components. The rows are prepared as the analysed ones were, with their column
 * means and scales; so `missing: 'drop-rows'` leaves incomplete rows out here too. `minNonZeros` drops no new row.
 *
 * @param result from a call with `vectors: true`; it need not have kept its `scores`
 * @returns for each row, one score for each of the result's loadings
 */
export function transform(result: Result, rows: DataInput, options?: TransformOptions): number[][] {
  const model = modelOf(result, 'transform');
  const scoresOf = scorerFor(model);
  const input = readInput(rows, model.columnNames);
  const { source } = input;
  const places = placesOfColumns(model, input);
  const names = { rowNames: input.names.rowNames, columnNames: model.columnNames };
  // Bound to a result and passed to `map`, it is given an index in place of options.
  const given = knownOptions(typeof options === 'number' ? undefined : options, ['covariates', 'weights']);
  const covariates = newCovariates(model, given.covariates, source.rows);
  const stated = newWeights(model, given.weights, source);
  requireHeap(source.rows, model.loadings.length, 'The scores', 'Pass fewer rows at a time');

  const [cells, weights] = [ones(places.length), ones(places.length)];
  const scores: number[][] = [];
  forEachRow(source, (row, i) => {
    places.forEach((place, j) => {
      const weight = place === EMPTY ? 0 : (stated?.[i * source.columns + place] ?? 1);
      refuseBadWeight(weight, i, j, names);
      cells[j] = weight > 0 ? row[place] : NaN;
      weights[j] = Number.isNaN(cells[j]) ? 0 : weight;
    });
    for (const j of model.droppedColumns) cells[j] = 0;
    if (!screenRow(cells, i, model, names)) return;
    scores.push(scoresOf({ ...prepareRow(cells, model, covariates?.[i] ?? []), weights }).map((x) => inRange(x) + 0));
  });
  return scores;
}
