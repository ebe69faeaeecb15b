import { dot, dotRows, newRows, rowOf, type Rows, scale } from '../../numerics/rows.js';
import type { Procedure } from '../../runtime/call.js';
import { quantile } from '../../statistics/quantile.js';
import { columnsAt, option, type Text, text } from '../../support/message.js';
import { inSteps, type Work } from '../../support/work.js';
import type { DataEvidence } from '../evidence.js';
import { inSlices, sampleVectors, sourceOf, spreadOver } from './sample.js';

/** The search takes time with the cube of the columns. */
const MOST_COLUMNS = 200;
const SAMPLE_CELLS = 8192;
/** With as many rows as columns, any column is determined by the others. */
const SPARE_ROWS = 40;
const CONFIRMING_ROWS = 1024;
const MOST_RELATIONS = 20;

/** The share of a column's variance that is only the error of the arithmetic. */
const EXACT = 1e-10;
/** Of what the others leave unexplained of a typical column. Rounding shares to whole percents leaves about 0.002. */
const NEARLY_EXACT = 0.005;

/** Columns whose standardised cells, times these weights, add up to nothing. The last is determined by the others. */
type Relation = { column: number; weight: number }[];

/** Without the rows that have a missing cell, unless too few would be left. */
function completeRows(columns: Rows): Rows {
  const { data, count, length } = columns;
  const complete = new Uint8Array(length).fill(1);
  for (let k = 0; k < data.length; k++) if (Number.isNaN(data[k])) complete[k % length] = 0;
  const left = complete.reduce((sum, flag) => sum + flag, 0);
  if (left === length || left < count + SPARE_ROWS / 2) return columns;
  return { data: data.filter((_, k) => complete[k % length]), count, length: left };
}

/** To mean 0 and length 1, with the mean for a missing cell. A constant column becomes zero. */
function standardise(column: Float64Array): void {
  // In units of its largest cell, so that squares stay in range.
  let largest = 0;
  for (const value of column) if (Math.abs(value) > largest) largest = Math.abs(value);
  for (let i = 0; i < column.length; i++) column[i] /= largest;
  const origin = column.find((value) => !Number.isNaN(value)) ?? 0;
  let [sum, count] = [0, 0];
  for (let i = 0; i < column.length; i++) {
    if (Number.isNaN((column[i] -= origin))) continue;
    sum += column[i];
    count++;
  }
  for (let i = 0; i < column.length; i++) column[i] = column[i] - sum / count || 0;
  scale(column, 1 / (Math.sqrt(dot(column, column)) || 1));
}

/** The lower triangle of the correlation matrix. */
function* correlations(sample: Rows): Work<Rows> {
  const columns = completeRows(sample);
  const lower = newRows(columns.count, columns.count);
  yield* inSteps(columns.count, columns.data.length, (from, to) => {
    for (let j = from; j < to; j++) {
      standardise(rowOf(columns, j));
      dotRows(columns, 0, j + 1, rowOf(columns, j), rowOf(lower, j));
    }
  });
  return lower;
}

/** Cholesky's factor, which passes over each column of which the earlier ones leave at most `tolerance` unexplained. */
function* factorise(lower: Rows, tolerance: number): Work<Rows> {
  const { count: size } = lower;
  const L = lower.data.slice();
  yield* inSteps(size, size * size, (from, to) => {
    for (let j = from; j < to; j++) {
      for (let k = 0; k <= j; k++) {
        let rest = L[j * size + k];
        for (let l = 0; l < k; l++) rest -= L[j * size + l] * L[k * size + l];
        const pivot = L[k * size + k];
        if (k < j) L[j * size + k] = pivot > 0 ? rest / pivot : 0;
        else L[j * size + j] = rest > tolerance ? Math.sqrt(rest) : 0;
      }
    }
  });
  return { ...lower, data: L };
}

const diagonal = (square: Rows): number[] => Array.from({ length: square.count }, (_, j) => rowOf(square, j)[j]);

/** Regresses a column that was passed over on the earlier ones, by back substitution. */
function relationOf(factor: Rows, column: number): Relation {
  const weights = rowOf(factor, column).slice(0, column + 1);
  for (let k = column - 1; k >= 0; k--) {
    const row = rowOf(factor, k);
    weights[k] = row[k] > 0 ? weights[k] / row[k] : 0;
    for (let l = 0; l < k; l++) weights[l] -= weights[k] * row[l];
  }
  weights[column] = -1;
  // Smaller weights are what rounded cells leave by chance.
  return Array.from(weights, (weight, j) => ({ column: j, weight })).filter(({ weight }) => Math.abs(weight) > 0.03);
}

function* findRelations(sample: Rows): Work<{ relations: Relation[]; tolerance: number }> {
  const lower = yield* correlations(sample);
  const exact = yield* factorise(lower, EXACT);
  const unexplained = diagonal(exact)
    .filter((pivot) => pivot > 0)
    .map((pivot) => pivot ** 2)
    .sort((a, b) => a - b);
  const tolerance = Math.max(EXACT, NEARLY_EXACT * quantile(unexplained, 0.5));
  const factor = unexplained[0] > tolerance ? exact : yield* factorise(lower, tolerance);
  const varying = diagonal(lower).flatMap((variance, j) => (variance > 0 ? [j] : []));
  const determined = varying.filter((j) => rowOf(factor, j)[j] === 0);
  // If most columns are determined, the data have no noise and these relations are their components.
  const named = determined.length > varying.length / 2 ? [] : determined.slice(0, MOST_RELATIONS);
  return { relations: named.map((j) => relationOf(factor, j)), tolerance };
}

/** Whether a relation holds in more rows. Two columns that are seldom non-zero may agree in a few by chance. */
function* holds(evidence: DataEvidence, relation: Relation, tolerance: number): Procedure<boolean> {
  const chosen = Uint32Array.from(relation, ({ column }) => column);
  const lower = yield* inSlices(
    correlations(yield* sampleVectors(sourceOf(evidence, 'cells'), 'columns', chosen, CONFIRMING_ROWS)),
  );
  // Twice as much, since the first sample was picked for fitting well.
  return diagonal(yield* inSlices(factorise(lower, 2 * tolerance))).includes(0);
}

/**
 * Of a copy, the later column; of a total and its parts, the total. Columns with a constant sum go all together, since
 * any two of them are still correlated.
 */
function columnsToLeaveOut(relation: Relation): Relation {
  const [negative, positive] = [
    relation.filter(({ weight }) => weight < 0),
    relation.filter(({ weight }) => weight > 0),
  ];
  if (relation.length > 2 && positive.length === 0) return relation;
  return positive.length === 1 && negative.length > 1 ? positive : relation.slice(-1);
}

/** Shares that were rounded miss their total by a little. */
function haveOneTotal({ data, count, length }: Rows): boolean {
  const totals = new Float64Array(length);
  for (let k = 0; k < count * length; k++) totals[k % length] += data[k];
  const sorted = totals.filter((total) => !Number.isNaN(total)).sort();
  const largest = data.reduce((most, cell) => Math.max(most, Math.abs(cell) || 0), 0);
  return sorted[sorted.length - 1] - sorted[0] <= 0.1 * largest;
}

export function* dependentColumns(evidence: DataEvidence): Procedure<Text | undefined> {
  const { rows, columns } = evidence;
  if (columns > MOST_COLUMNS || rows < Math.max(2 * columns, columns + SPARE_ROWS / 2)) return undefined;
  const length = Math.max(columns + SPARE_ROWS, Math.floor(SAMPLE_CELLS / columns));
  const sample = yield* sampleVectors(sourceOf(evidence, 'cells'), 'columns', spreadOver(columns, columns), length);
  // The search standardises its sample in place.
  const hasOneTotal = haveOneTotal(sample);
  const { relations, tolerance } = yield* inSlices(findRelations(sample));
  const confirmed: Relation[] = [];
  for (const relation of relations) if (yield* holds(evidence, relation, tolerance)) confirmed.push(relation);
  if (confirmed.length === 0) return undefined;

  if (confirmed.length === 1 && confirmed[0].length === columns && columns > 2 && hasOneTotal) {
    // Centring the rows removes that direction from the flipped copies too.
    if (evidence.settings.center !== 'columns' && evidence.settings.center) return undefined;
    return text`Every row has the same total, as rankings and shares of a whole do, and that can be counted as
      components. Use ${option('center', 'both')} with ${option('scale', false)}.`;
  }

  const named = (terms: Relation): number[] =>
    [...new Set(terms.map(({ column }) => evidence.inputColumn(column)))].sort((a, b) => a - b);
  const first = named(confirmed[0]);
  return text`Some columns are determined by others, as a copy, a total, a one-hot set or shares of a whole are, and that
    can be counted as components. Leave out ${columnsAt(...named(confirmed.flatMap(columnsToLeaveOut)))}.
    ${confirmed.length > 1 ? 'For example, the' : 'The'} values of ${columnsAt(...first.slice(-1))} follow from
    ${first.length > 11 ? `${first.length - 1} earlier columns` : columnsAt(...first.slice(0, -1))}.`;
}
