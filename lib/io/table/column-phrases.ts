import { listSome } from '../phrases.js';
import type { FileColumns } from './select.js';

const MOST_NAMED = 5;

/** Such as `columns 3 ("height"), 4 ("weight")`. */
export const columnsNamed = (file: FileColumns, columns: readonly number[]): string =>
  `column${columns.length > 1 ? 's' : ''} ${listSome(
    columns.map((column) => file.label(column)),
    MOST_NAMED,
  )}`;

/** The value of an option for the columns that `columnsNamed` shows. */
export const selectorsOf = (file: FileColumns, columns: readonly number[]): string =>
  columns
    .slice(0, MOST_NAMED)
    .map((column) => file.selector(column))
    .join(',');
