import { describe, failure, FlipPAError, invalidOption } from '../errors.js';
import { readInput, toDense } from '../input/source.js';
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
  requireHeap(rows, source.columns, text`The copy of ${COVARIATES}`, 'Use fewer');
  const { data, columns } = blamingCovariates(() => toDense(source));
  const bad = data.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0) {
    const name = names.columnNames?.[bad % columns];
    throw failure(
      'INVALID_OPTION',
      text`${COVARIATES} has ${Number.isNaN(data[bad]) ? 'a missing value' : data[bad]} for
        ${rowsAt(Math.floor(bad / columns))}, in covariate ${name ? describe(name) : bad % columns}. Fill it in, or
        leave that row out of both.`,
    );
  }
  // Adding 0 turns −0, which JSON cannot hold, into 0.
  return Array.from({ length: rows }, (_, i) =>
    Array.from(data.subarray(i * columns, (i + 1) * columns), (x) => x + 0),
  );
}
