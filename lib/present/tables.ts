import type { Result, Rotation } from '../../types/index.js';
import type { Reading } from '../io/core.js';
import { printable } from './printable.js';
import { componentName, sortedByComponent } from './rotation.js';
import { analysedRows } from './words.js';

export interface Table {
  rows: readonly (readonly number[])[];
  rowNames: readonly string[];
  columnNames: readonly string[];
  /** What stands above the row names. */
  heading?: string;
  /** The order of the rows in a file that has their names. */
  order?: number[];
}

/** Text is written in pieces of about this many characters, or bytes. */
export const PIECE = 262_144;

/** A name as a cell that no spreadsheet runs as a formula. */
function nameCell(name: string): string {
  const text = printable(name);
  const inert = /^\s*[=+\-@＝＋－＠]/.test(text) && !/^-\d+(\.\d+)?$/.test(text) ? `'${text}` : text;
  return /[",;]|^#/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** A header and a line for each row, in pieces. */
export function* inPieces(header: string, rows: Iterable<number>, lineOf: (row: number) => string): Generator<string> {
  let text = `${header}\n`;
  for (const row of rows) {
    text += `${lineOf(row)}\n`;
    if (text.length < PIECE) continue;
    yield text;
    text = '';
  }
  yield text;
}

/** Without a heading the corner is empty, which R and pandas both understand. */
export function toDelimited(table: Table, delimiter: string): Generator<string> {
  const { rows, rowNames, columnNames, heading, order } = table;
  const header = [heading ? nameCell(heading) : '""', ...columnNames.map(nameCell)].join(delimiter);
  return inPieces(header, order ?? rows.keys(), (i) => [nameCell(rowNames[i]), ...rows[i]].join(delimiter));
}

export interface AllNames {
  rowHeading: string;
  rowNames: string[];
  columnNames: string[];
}

/** Rows without names go by their IDs. What has neither goes by the file's own numbers, which stay true when columns are left out. */
export function namesOf({ matrix, origin }: Reading): AllNames {
  // After transposing, the file's word alone would call a row a column.
  const places = (unit: 'row' | 'column', length: number, place: (index: number) => string): string[] =>
    Array.from({ length }, (_, k) =>
      place(k).startsWith('column') === (unit === 'column') ? place(k) : `${unit} ${k + 1} (file ${place(k)})`,
    );
  const ids = origin.rowIds?.findLast(({ values }) => matrix.rowNames?.every((name, i) => name === values[i]) ?? true);
  const rowNames = matrix.rowNames ?? ids?.values;
  return {
    rowHeading: ids?.name || (rowNames ? 'id' : 'row'),
    rowNames: rowNames ?? places('row', matrix.rows, origin.row),
    columnNames: matrix.columnNames ?? places('column', matrix.columns, origin.column),
  };
}

const componentNames = ({ loadings = [] }: Result, rotation?: Rotation): string[] =>
  loadings.map((_, k) => componentName(k, rotation));

export const scoresTable = (result: Result, { rowHeading, rowNames }: AllNames, rotation?: Rotation): Table => ({
  rows: (rotation ?? result).scores ?? [],
  rowNames: analysedRows(result).map((i) => rowNames[i]),
  columnNames: componentNames(result, rotation),
  heading: rowHeading,
});

export const loadingsTable = (result: Result, { columnNames }: AllNames, rotation?: Rotation): Table => ({
  rows: columnNames.map((_, j) => ((rotation ?? result).loadings ?? []).map((loading) => loading[j])),
  rowNames: columnNames,
  columnNames: componentNames(result, rotation),
  ...(rotation && { order: sortedByComponent(rotation, [...columnNames.keys()]) }),
});
