import { type Cell, ownText } from '../../core/input/tables/cell.js';
import type { KnownColumns } from '../../core/input/tables/programs.js';
import { listSome } from '../../core/support/phrases.js';

export { type Cell, ownText };

export interface Row {
  cells: Cell[];
  /** Counting from 1, as an editor or a spreadsheet does. */
  line: number;
  /** Where a quoted cell goes on over several lines. */
  lastLine?: number;
  comment?: boolean;
  /** The line as it was written, where the format is text. */
  text?: string;
}

/** What a format knows about its table. */
export interface Dialect {
  traits: string[];
  /** What `Row.line` counts. */
  unit: 'line' | 'row';
  delimiter?: string;
  /** Rows stop at their last cell, so a short one is no fault. */
  sparseRows?: boolean;
  /** The format has no titles or notes: every row belongs to the table. */
  exact?: boolean;
  /** Column names that come from outside the rows. */
  names?: string[];
}

export interface Layout {
  names?: string[];
  headerLine?: number;
  /** The table's columns, any empty ones at the end included. */
  width: number;
  /** The fewest cells that a row may have. */
  required: number;
  /** The sample's rows of data, and the comments among them. */
  body: Row[];
  /** What the columns mean, if a known program wrote them. */
  known?: KnownColumns;
  /** Rows beyond the sample that still come before the data. */
  rowsToSkip?: number;
  /** The rows of data that the file says it has. */
  declaredRows?: number;
}

/** How many cells there are, up to the last that is not empty. */
export const filledLength = ({ cells }: Row): number => cells.findLastIndex((cell) => cell !== '') + 1;

export const filledCells = ({ cells }: Row): Cell[] => cells.filter((cell) => cell !== '');

export const firstCell = ({ cells }: Row): Cell => cells.find((cell) => cell !== '') ?? '';

/** Whether a row has a number that is neither in quotes nor stored as text. */
export const hasBareNumber = ({ text, cells }: Row): boolean =>
  text === undefined ? cells.some((cell) => typeof cell === 'number') : /\d/.test(text.replace(/"[^"]*"/g, ''));

/** "line 3", or "lines 1, 2". */
export const linesOf = (rows: readonly Row[], unit: string): string =>
  `${unit}${rows.length > 1 ? 's' : ''} ${listSome(rows.map(({ line }) => String(line)))}`;
