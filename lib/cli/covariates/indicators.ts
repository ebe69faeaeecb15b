import type { AnnotationColumn } from '../../../types/io.js';
import { describe, invalidInput, invalidOption } from '../../core/errors.js';
import { counted, listSome } from '../../core/support/phrases.js';
import type { Notice } from '../../present/advice/advise.js';
import { toFlag } from '../../present/advice/command.js';

export interface Covariates {
  /** One row for each row of the data. */
  matrix: { data: Float64Array; rows: number; columns: number; order: 'column-major' };
  names: string[];
  /** Such as "batch (3 groups), age". */
  description: string;
  warnings: Notice[];
}

/** Names of things whose numbers have no order. */
const GROUPING = /(^|[^a-z])(batch|site|plate|lane|run|chip|slide|donor|cent(er|re)|group|cohort|study|lab)/i;

function refuseMissing({ name, values }: AnnotationColumn, placeOf: (row: number) => string): void {
  const rows = [...values.keys()].filter(
    (i) => values[i] === null || (typeof values[i] === 'number' && !Number.isFinite(values[i])),
  );
  if (rows.length === 0) return;
  const others = rows.length > 1 ? `, nor for ${counted(rows.length - 1, 'more row')}` : '';
  throw invalidInput(
    `The covariate ${describe(name)} has no value for ${placeOf(rows[0])}${others}. Fill it in, remove such rows from the data, or leave the covariate out.`,
  );
}

/** A column of zeros and ones for each group. None is spared, as the columns of the data may not be centred. */
function indicators({ name, values }: AnnotationColumn): Float64Array[] {
  const groups = [...new Set<unknown>(values)];
  if (groups.length === values.length && values.length > 1) {
    throw invalidInput(
      `The covariate ${describe(name)} has a different value in every row, so removing it would leave nothing to analyse. Leave it out.`,
    );
  }
  return groups.map((group) => Float64Array.from(values as ArrayLike<unknown>, (value) => Number(value === group)));
}

function numberedGroups({ name, values }: AnnotationColumn): Notice[] {
  const count = new Set<unknown>(values).size;
  if (!GROUPING.test(name) || count < 3 || count > values.length / 2 || ![...values].every(Number.isInteger)) return [];
  const message = `The covariate ${describe(name)} was taken for a quantity. If its numbers name groups, add ${toFlag('categorical', name)}.`;
  return [{ code: 'NUMBERED_GROUPS', message }];
}

/** Numbers stay as they are. Text, and the columns that `categorical` lists, become indicators. */
export function toCovariates(
  columns: AnnotationColumn[],
  categorical: string[],
  placeOf: (row: number) => string,
): Covariates {
  const names = columns.map(({ name }) => name);
  const grouped = categorical.flatMap((list) =>
    names.includes(list) ? [list] : list.split(',').map((name) => name.trim()),
  );
  const unknown = grouped.find((name) => !names.includes(name));
  if (unknown !== undefined) {
    throw invalidOption(
      `--categorical names ${describe(unknown)}, which is not a covariate. They are ${listSome(names.map(describe))}.`,
    );
  }
  const parts = columns.map((column) => {
    refuseMissing(column, placeOf);
    const { name, values } = column;
    if (!Array.isArray(values) && !grouped.includes(name))
      return { vectors: [values], words: name, warnings: numberedGroups(column) };
    const vectors = indicators(column);
    return { vectors, words: `${name} (${counted(vectors.length, 'group')})`, warnings: [] };
  });
  const vectors = parts.flatMap((part) => part.vectors);
  const rows = vectors[0].length;
  const data = new Float64Array(rows * vectors.length);
  vectors.forEach((vector, j) => data.set(vector, j * rows));
  return {
    matrix: { data, rows, columns: vectors.length, order: 'column-major' },
    names,
    description: listSome(
      parts.map(({ words }) => words),
      10,
    ),
    warnings: parts.flatMap((part) => part.warnings),
  };
}
