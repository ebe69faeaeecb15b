import type { AnnotationColumn } from '../../../types/io.js';
import { describe, invalidInput } from '../../core/errors.js';
import { counted, listSome } from '../../io/phrases.js';

/** The rows of a covariate file that hold each row name, according to one of its columns. */
function lookUp({ values }: AnnotationColumn, rowNames: readonly string[]): number[][] {
  const rowsOf = new Map<unknown, number[]>();
  values.forEach((value, i) => rowsOf.get(value)?.push(i) ?? rowsOf.set(value, [i]));
  // A column of numbers has lost any leading zeros.
  const keyOf = (name: string): unknown => (Array.isArray(values) ? name : /^\d+$/.test(name) ? Number(name) : name);
  return rowNames.map((name) => rowsOf.get(keyOf(name)) ?? []);
}

const countFound = (rows: number[][]): number => rows.filter(({ length }) => length > 0).length;
const countUnique = (rows: number[][]): number => rows.filter(({ length }) => length === 1).length;

/** Finds the column that holds the data's row names, and for each of them the file's row. */
export function matchRows(
  path: string,
  columns: AnnotationColumn[],
  rowNames: readonly string[],
): { key: AnnotationColumn; rows: number[] } {
  const file = JSON.stringify(path);
  const { key, found } = columns
    .map((column) => ({ key: column, found: lookUp(column, rowNames) }))
    .reduce((best, next) =>
      (countFound(next.found) - countFound(best.found) || countUnique(next.found) - countUnique(best.found)) > 0
        ? next
        : best,
    );
  if (countFound(found) === 0) {
    throw invalidInput(
      `No column of ${file} holds the names of the data's rows, such as ${describe(rowNames[0])}. Add one. If the samples are the data's columns, add --transpose.`,
    );
  }
  const absent = rowNames.filter((_, i) => found[i].length === 0);
  if (absent.length > 0) {
    throw invalidInput(
      `${file} has no row for ${absent.length} of the data's ${counted(rowNames.length, 'row')}: ${listSome(absent.map(describe))}. Add them, or remove them from the data.`,
    );
  }
  const repeated = found.findIndex(({ length }) => length > 1);
  if (repeated >= 0) {
    throw invalidInput(`${file} has ${found[repeated].length} rows for ${describe(rowNames[repeated])}. Keep one.`);
  }
  return { key, rows: found.map(([row]) => row) };
}

export function reordered({ name, values }: AnnotationColumn, rows: number[]): AnnotationColumn {
  return {
    name,
    values: Array.isArray(values) ? rows.map((i) => values[i]) : Float64Array.from(rows, (i) => values[i]),
  };
}
