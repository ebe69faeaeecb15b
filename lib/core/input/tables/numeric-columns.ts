import type { DenseMatrix } from '../../../../types/index.js';
import type { TableWarning } from '../../../../types/tables.js';
import { describe, failure, FlipPAError, invalidInput, kindOf, messageOf } from '../../errors.js';
import { cellAt, columnsAt, type Names, placeOf, text, warning } from '../../support/message.js';
import { isNumber, parseNumber } from '../../support/parse-number.js';
import { type Cell, textOf } from './cell.js';
import { findIdentifiers } from './identifiers.js';
import { warnOfIdentifiers, warnOfValues } from './inspect.js';
import { addText, ColumnJudge, reasonFor, type Tally, type Wording, wordSetAside, wordsRemedy } from './judge.js';
import { BESIDE_LIST, findListColumn, itemNames, itemsOf, type ListColumn } from './lists.js';
import { recogniseProgram } from './programs.js';
import { assignRoles } from './roles.js';
import type { Table, TableMatrix } from './table.js';

const MOST_LISTED = 5;

/** About as many rows as a file's layout is guessed from. */
const sampledRows = (columns: number): number => Math.min(1000, 6 + Math.ceil(100_000 / columns));

const wordingFor = (names: Names, warnings: TableWarning[]): Wording => ({
  columns(columns) {
    const more = columns.length - MOST_LISTED;
    return text`${columnsAt(...columns.slice(0, MOST_LISTED))}${more > 0 ? ` and ${more} more` : ''}`;
  },
  cell: cellAt,
  leaveOut: ({ length }) => `leave ${length > 1 ? 'them' : 'the column'} out of the table`,
  declareMissing: 'make it null where it is missing',
  declareCodes: () => 'make those cells null',
  otherDecimal: () => 'whose comma could be a decimal mark. Convert the column to numbers',
  warn: (code, message) => warnings.push(warning(code, message, names)),
  refusal: (message) => failure('INVALID_INPUT', message.toString(names), placeOf(message)),
});

/** A value as a file would hold it. */
function toCell(value: unknown): Cell {
  if (typeof value === 'number') return value;
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (value === null || value === undefined) return '';
  return textOf(value) ?? (kindOf(value) === 'Date' ? ((value as Date).toJSON() ?? '') : describe(value));
}

/** A file's delimiter and its other cells show whether "1,234" is in the thousands. Here nothing does. */
const numberOf = (cell: Cell): number | undefined =>
  typeof cell === 'number'
    ? cell
    : cell.includes(',') && isNumber(parseNumber(cell, ','))
      ? undefined
      : parseNumber(cell, '.');

/** Visits a column's values, up to row `end`. A library may fail at any of them. */
function visitColumn(
  table: Table,
  column: number,
  wording: Wording,
  visit: (value: unknown, row: number) => void,
  end = Infinity,
): void {
  let row = 0;
  try {
    for (const value of table.cells(column)) {
      visit(value, row);
      if (++row === end) return;
    }
    if (row !== table.rows) throw new Error(`it has ${row} cells, but the table has ${table.rows} rows`);
  } catch (error) {
    if (error instanceof FlipPAError) throw error;
    const reason = messageOf(error).replace(/\.$/, '');
    throw wording.refusal(text`Could not read ${columnsAt(column)}: ${reason}. Correct it, or leave it out.`);
  }
}

function valuesOf(table: Table, column: number, wording: Wording, end?: number): unknown[] {
  const values: unknown[] = [];
  visitColumn(table, column, wording, (value) => values.push(value), end);
  return values;
}

function readList(table: Table, list: ListColumn, wording: Wording): DenseMatrix {
  const data = new Float64Array(table.rows * list.length);
  visitColumn(table, list.column, wording, (value, row) => {
    const items = itemsOf(value, list);
    if (items) return data.set(items, row * list.length);
    throw wording.refusal(
      text`Found ${describe(value)} at ${cellAt(row, list.column)}, where other rows have a list of ${list.length} numbers.
        Correct it, or make it null.`,
    );
  });
  return { data, rows: table.rows, columns: list.length };
}

/** The cells of these columns, row by row, and what each column held. */
function readColumns(table: Table, chosen: Uint8Array, wording: Wording): { data: Float64Array; tallies: Tally[] } {
  const tallies = [...chosen.keys()]
    .filter((column) => chosen[column])
    .map((column): Tally => ({ column, demanded: chosen[column] > 1, numbers: 0, texts: 0 }));
  const width = tallies.length;
  const data = new Float64Array(table.rows * width);
  tallies.forEach((tally, k) =>
    visitColumn(table, tally.column, wording, (value, row) => {
      const cell = toCell(value);
      const number = numberOf(cell);
      if (isNumber(number)) tally.numbers++;
      data[row * width + k] = number ?? addText(tally, String(cell), row, width, textOf(value) ?? value);
    }),
  );
  return { data, tallies };
}

/** Closes the gaps that the other columns leave, in place. */
export function keepInPlace(data: Float64Array, isKept: readonly boolean[]): Float64Array {
  if (isKept.every(Boolean)) return data;
  let to = 0;
  for (let at = 0; at < data.length; at++) if (isKept[at % isKept.length]) data[to++] = data[at];
  return data.subarray(0, to);
}

/** Copies a table's columns of numbers, and sets the others aside unless `keep` names them. */
export function numericColumns(table: Table, keep: readonly string[] = []): TableMatrix {
  const { rows, columnNames: names } = table;
  if (rows === 0 || names.length === 0) {
    throw invalidInput('The table is empty: it needs at least one row and one column.');
  }
  const warnings: TableWarning[] = [];
  const wording = wordingFor(table, warnings);
  const sampleOf = (column: number): unknown[] => valuesOf(table, column, wording, sampledRows(names.length));
  const demanded = new Set(keep);
  const chosen = Uint8Array.from(names, (name) => (demanded.has(name) ? 2 : 1));
  const list = chosen.includes(2) ? undefined : findListColumn(names.length, sampleOf);
  if (list) chosen[list.column] = 0;
  const sample = { names, known: recogniseProgram(names), cellsOf: (j: number) => sampleOf(j).map(toCell) };
  const roles = assignRoles(sample, chosen, { labelColumn: list?.column });
  if (list) chosen.forEach((own, j) => own && roles.setAside.set(j, BESIDE_LIST));

  const { data, tallies } = readColumns(table, list ? new Uint8Array(0) : chosen, wording);
  const judge = new ColumnJudge(tallies, wording);
  const numeric = tallies.map((tally) => judge.isNumeric(tally, '.'));
  const kept = tallies.filter((_, k) => numeric[k]).map(({ column }) => column);
  const nameColumn = kept.includes(roles.nameColumn!) ? undefined : roles.nameColumn;
  const reasons = new Map(roles.setAside);
  for (const [k, tally] of tallies.entries()) if (!numeric[k]) reasons.set(tally.column, reasonFor(tally));
  if (nameColumn !== undefined) reasons.set(nameColumn, 'row names');
  const setAside = wordSetAside(new Map([...reasons].sort(([one], [other]) => one - other)), wording);
  if (kept.length === 0 && !list) {
    const remedy = judge.words ? `Its columns ${wordsRemedy(judge.words)}` : 'Convert the data to numbers';
    throw wording.refusal(text`Found no column of numbers in the table. ${setAside} ${remedy}.`);
  }
  if (reasons.size > 0) wording.warn('COLUMNS_SET_ASIDE', setAside);
  judge.reportAnswers(kept.length);

  const rowNames =
    table.rowNames ??
    (nameColumn === undefined ? undefined : valuesOf(table, nameColumn, wording).map((value) => String(toCell(value))));
  const emptyColumns = names.filter((_, j) => reasons.get(j) === 'empty');
  const described = { ...(rowNames && { rowNames }), ...(emptyColumns.length > 0 && { emptyColumns }), warnings };
  if (list)
    return { matrix: readList(table, list, wording), columnNames: itemNames(names[list.column], list), ...described };

  const matrix = { data: keepInPlace(data, numeric), rows, columns: kept.length };
  warnOfIdentifiers(
    findIdentifiers(matrix, kept, names).filter((column) => chosen[column] < 2),
    wording,
  );
  warnOfValues({ matrix, kept, valueLabels: judge.valueLabels }, wording);
  return { matrix, columnNames: kept.map((column) => names[column]), ...described };
}
