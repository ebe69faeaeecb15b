import { describe, invalidInput, kindOf } from '../../errors.js';
import { rowsAt, text } from '../../support/message.js';
import type { Unchecked } from '../../support/unchecked.js';
import type { Table } from './table.js';

/** Where Papa Parse puts the cells that the header has no name for. */
const EXTRA_CELLS = '__parsed_extra';

/** A row's cells by name, or `undefined` if it is no row object. */
function cellsOf(given: unknown): Unchecked | undefined {
  // The models of an ORM keep their cells apart from their own keys.
  const { toJSON } = (given ?? {}) as Unchecked;
  const row: unknown = typeof toJSON === 'function' && !ArrayBuffer.isView(given) ? toJSON.call(given) : given;
  if (kindOf(row) !== 'Object') return undefined;
  const isArrayLike = '0' in (row as object) && 'length' in (row as object);
  return isArrayLike ? undefined : (row as Unchecked);
}

export const isRowObjects = (data: readonly unknown[]): boolean => cellsOf(data[0]) !== undefined;

function checkedRow(given: unknown, i: number): Unchecked {
  const row = cellsOf(given);
  if (!row) {
    throw invalidInput(
      text`Found ${describe(given)} as ${rowsAt(i)}, but the first row is an object with a key for each column.
        Give every row in that form.`,
    );
  }
  if (Object.hasOwn(row, EXTRA_CELLS)) {
    throw invalidInput(
      text`There are more cells in ${rowsAt(i)} than the header has names (Papa Parse put them in ${EXTRA_CELLS}).
        Correct that line, or the delimiter.`,
    );
  }
  return row;
}

/** The keys of all rows, as they first appear. JavaScript moves integer keys to the front, so d3's own list leads. */
function keysOf(rows: readonly Unchecked[], listed: unknown): string[] {
  const keys = new Set<string>();
  for (const row of rows) for (const key of Object.keys(row)) keys.add(key);
  const leading = Array.isArray(listed) ? (listed as string[]).filter((key) => keys.has(key)) : [];
  return [...new Set([...leading, ...keys])];
}

export function fromRowObjects(data: readonly unknown[]): Table {
  const rows = Array.from(data, checkedRow);
  const columnNames = keysOf(rows, (data as { columns?: unknown }).columns);
  // Papa Parse makes a row with one empty cell of the line break that ends a file.
  const isEmptyLine = (cells: unknown[]): boolean => cells.length === 1 && (cells[0] ?? '') === '';
  while (columnNames.length > 1 && rows.length > 1 && isEmptyLine(Object.values(rows[rows.length - 1]))) rows.pop();
  return {
    rows: rows.length,
    columnNames,
    *cells(column) {
      const key = columnNames[column];
      for (const row of rows) yield Object.hasOwn(row, key) ? row[key] : undefined;
    },
  };
}
