import type { Result } from '../../types/index.js';
import type { Reading } from '../io/core.js';
import { printable } from './printable.js';
import { analysedRows } from './words.js';

export interface Table {
  rows: readonly (readonly number[])[];
  rowNames: readonly string[];
  columnNames: readonly string[];
}

/** Text is written in pieces of about this many characters, or bytes. */
export const PIECE = 262_144;

/** A name as a cell that no spreadsheet runs as a formula. */
function nameCell(name: string): string {
  const text = printable(name);
  const inert = /^\s*[=+\-@＝＋－＠]/.test(text) && !/^-\d+(\.\d+)?$/.test(text) ? `'${text}` : text;
  return /[",;]|^#/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** With an empty corner above the row names, which R and pandas both understand. */
export function* toDelimited({ rows, rowNames, columnNames }: Table, delimiter: string): Generator<string> {
  let text = `${['""', ...columnNames.map(nameCell)].join(delimiter)}\n`;
  for (const [i, row] of rows.entries()) {
    text += `${[nameCell(rowNames[i]), ...row].join(delimiter)}\n`;
    if (text.length < PIECE) continue;
    yield text;
    text = '';
  }
  yield text;
}

export interface AllNames {
  rowNames: string[];
  columnNames: string[];
}

/** Names for what has none: the file's own numbers, which stay true when columns are left out. */
export function namesOf({ matrix, origin }: Reading): AllNames {
  // After transposing, the file's word alone would call a row a column.
  const places = (unit: 'row' | 'column', length: number, place: (index: number) => string): string[] =>
    Array.from({ length }, (_, k) =>
      place(k).startsWith('column') === (unit === 'column') ? place(k) : `${unit} ${k + 1} (file ${place(k)})`,
    );
  return {
    rowNames: matrix.rowNames ?? places('row', matrix.rows, origin.row),
    columnNames: matrix.columnNames ?? places('column', matrix.columns, origin.column),
  };
}

const componentNames = ({ rank }: Result): string[] => Array.from({ length: rank }, (_, k) => `PC${k + 1}`);

export const scoresTable = (result: Result, { rowNames }: AllNames): Table => ({
  rows: result.scores ?? [],
  rowNames: analysedRows(result).map((i) => rowNames[i]),
  columnNames: componentNames(result),
});

export const loadingsTable = (result: Result, { columnNames }: AllNames): Table => ({
  rows: columnNames.map((_, j) => (result.loadings ?? []).map((loading) => loading[j])),
  rowNames: columnNames,
  columnNames: componentNames(result),
});
