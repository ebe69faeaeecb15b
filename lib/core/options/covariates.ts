import { describe, failure, FlipPAError, invalidOption } from '../errors.js';
import { forEachRow, readInput } from '../input/source.js';
import { requireHeap } from '../support/heap.js';
import { option, rowsAt, text } from '../support/message.js';
import { isCells } from '../support/unchecked.js';

const COVARIATES = option('covariates');

function readMatrix(given: unknown): ReturnType<typeof readInput> {
  const isOneColumn = isCells(given) && given.length > 0 && (typeof given[0] !== 'object' || given[0] === null);
  return readInput(isOneColumn ? { data: given, rows: given.length, columns: 1 } : given);
}

/** Runs `read`, and blames the covariates for its errors, whose places would otherwise be taken for the data's. */
function blamingCovariates<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof FlipPAError) || error.code !== 'INVALID_INPUT') throw error;
    throw invalidOption(
      text`${COVARIATES} must be a matrix of numbers, with a column of 0 and 1 for each level of a batch or other
        label. ${error.message}`,
    );
  }
}

function firstNotFinite(row: Float64Array): number {
  for (let k = 0; k < row.length; k++) if (!Number.isFinite(row[k])) return k;
  return -1;
}

/** More different rows than this are measurements rather than the levels of labels. */
const MOST_LEVELS = 4096;

/** Plain copies of rows, in which equal rows are one array. A label with many levels then takes next to no heap. */
class DistinctRows {
  private readonly byKey = new Map<number, number[]>();
  private made = 0;

  constructor(private readonly rows: number) {}

  arrayOf(row: Float64Array): number[] {
    // Different rows seldom have the same key, and then merely go unshared.
    let key = 0;
    for (let k = 0; k < row.length; k++) if (row[k] !== 0) key += row[k] / (k + Math.PI);
    const known = this.byKey.get(key);
    let same = 0;
    while (known && same < row.length && known[same] === row[same]) same++;
    if (known && same === row.length) return known;
    if (++this.made === MOST_LEVELS) requireHeap(this.rows, row.length, text`The copy of ${COVARIATES}`, 'Use fewer');
    const copy = new Array<number>(row.length);
    // Adding 0 turns −0, which JSON cannot hold, into 0.
    for (let k = 0; k < row.length; k++) copy[k] = row[k] + 0;
    if (this.made < MOST_LEVELS) this.byKey.set(key, copy);
    return copy;
  }
}

/** A checked copy of the `covariates` option, for input with this many rows. */
export function resolveCovariates(given: unknown, rows: number): number[][] {
  const { source, names, warnings } = blamingCovariates(() => readMatrix(given));
  const setAside = warnings.find(({ code }) => code !== 'POSSIBLE_ID');
  if (setAside) {
    throw invalidOption(
      text`${COVARIATES} must hold only numbers, with a column of 0 and 1 for each level of a batch or other label.
        ${setAside.message}`,
    );
  }
  if (source.rows !== rows) {
    throw invalidOption(
      text`${COVARIATES} has ${source.rows} rows, but the data have ${rows}. Give one row of covariates for each row
        of the data, in the same order.`,
    );
  }
  const distinct = new DistinctRows(rows);
  const copy = new Array<number[]>(rows);
  const copyRow = (row: Float64Array, i: number): void => {
    const bad = firstNotFinite(row);
    if (bad < 0) return void (copy[i] = distinct.arrayOf(row));
    const name = names.columnNames?.[bad];
    throw failure(
      'INVALID_OPTION',
      text`${COVARIATES} has ${Number.isNaN(row[bad]) ? 'a missing value' : row[bad]} for ${rowsAt(i)}, in covariate
        ${name ? describe(name) : bad}. Fill it in, or leave that row out of both.`,
    );
  };
  blamingCovariates(() => forEachRow(source, copyRow));
  return copy;
}
