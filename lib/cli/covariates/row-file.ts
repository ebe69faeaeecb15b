import type { AnnotationColumn } from '../../../types/io.js';
import { describe, invalidInput } from '../../core/errors.js';
import { counted, listSome } from '../../core/support/phrases.js';
import { type Input, loadInput } from '../flags/reading.js';

/** A second file, which describes the data's rows. */
export interface RowFile {
  path: string;
  rows: number;
  columns: AnnotationColumn[];
}

export async function readRowFile(path: string): Promise<RowFile> {
  const { matrix } = await loadInput(path, {
    annotationColumns: '1-',
    rowNames: false,
    ...(!/\.(z?sav|parquet|json)$/i.test(path) && { header: true }),
  });
  const columns = (matrix.annotations ?? []).map(({ name, values }, j) => ({
    name: name || `column ${j + 1}`,
    values,
  }));
  return { path, rows: matrix.rows, columns };
}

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
function matchRows(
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

function reordered({ name, values }: AnnotationColumn, rows: number[]): AnnotationColumn {
  return {
    name,
    values: Array.isArray(values) ? rows.map((i) => values[i]) : Float64Array.from(rows, (i) => values[i]),
  };
}

/** The file's columns in the order of the data's rows. `key` holds their names; without any, the order is the file's. */
export function alignRows(
  { path, rows: count, columns }: RowFile,
  { matrix }: Input,
): { key?: AnnotationColumn; others: AnnotationColumn[] } {
  if (matrix.rowNames) {
    const { key, rows } = matchRows(path, columns, matrix.rowNames);
    const others = columns.filter((column) => column !== key);
    return { key: reordered(key, rows), others: others.map((column) => reordered(column, rows)) };
  }
  if (count === matrix.rows) return { others: columns };
  throw invalidInput(
    `${JSON.stringify(path)} has ${counted(count, 'row')} under its header, and the data have ${matrix.rows}. Give it one for each, in the same order, or name the data's rows with --row-names.`,
  );
}
