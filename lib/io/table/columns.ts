import { BESIDE_LIST, findListColumn, itemNames, type ListColumn } from '../../core/input/tables/lists.js';
import { assignRoles, type Roles } from '../../core/input/tables/roles.js';
import type { ReadSettings } from '../options.js';
import { identifiesRows } from './beside.js';
import type { Cell, Layout, Row } from './row.js';
import { FileColumns } from './select.js';

/** What each column of a text table or a sheet is for, as far as the options and the sample show. */
export interface ColumnPlan extends Roles {
  /** The items of `list` follow the file's own columns, whose positions then stay true. */
  file: FileColumns;
  list?: ListColumn;
  /** As from `FileColumns.choose`: the columns to read as numbers. */
  chosen: Uint8Array;
  labelColumn?: number;
  /** The column of row names, or else one that is no data and tells the sample's rows apart. */
  idColumn?: number;
}

/** An ID stands among the first columns. */
const MOST_BEFORE_ID = 20;

/** Whether the list is read. Naming its column in `columns` or `exclude` names all its items. */
export function chooseItems(list: ListColumn, chosen: Uint8Array, { columns }: ReadSettings): boolean {
  const first = chosen.length - list.length;
  if (columns ? chosen[list.column] : !chosen[list.column]) chosen.fill(columns ? 1 : 0, first);
  const isRead = chosen.subarray(first).some(Boolean);
  if (isRead) chosen[list.column] = 0;
  return isRead;
}

export function planColumns(
  { width, names, known }: Layout,
  sample: readonly Row[],
  options: ReadSettings,
): ColumnPlan {
  const cellsOf = (j: number): Cell[] => sample.map(({ cells }) => cells[j] ?? '');
  const found = known ? undefined : findListColumn(width, cellsOf);
  const own = names && Array.from({ length: width }, (_, j) => names[j] ?? '');
  const file = found
    ? new FileColumns(width + found.length, own && [...own, ...itemNames(own[found.column], found)])
    : new FileColumns(width, names);
  const chosen = file.choose(options);
  const list = found && chooseItems(found, chosen, options) ? found : undefined;
  const labelColumn = options.labelColumn === undefined ? undefined : file.one(options.labelColumn, 'labelColumn');
  if (labelColumn !== undefined) chosen[labelColumn] = 0;

  const roles = assignRoles({ names, known, cellsOf }, chosen, {
    nameColumn: options.rowNames
      ? file.one(options.rowNames, 'rowNames')
      : options.rowNames === false
        ? false
        : undefined,
    labelColumn: labelColumn ?? list?.column,
    areListed: options.columns !== undefined,
  });
  if (list && roles.nameColumn === list.column) roles.nameColumn = undefined;
  for (let j = 0; list && !options.columns && j < width; j++) {
    if (chosen[j] && j !== roles.nameColumn) roles.setAside.set(j, BESIDE_LIST);
    chosen[j] = 0;
  }
  const isId = (j: number): boolean => {
    const isText = Number.isNaN(Number(sample[0]?.cells[j]));
    return j !== found?.column && (!chosen[j] || isText) && identifiesRows(names?.[j], j === 0, cellsOf(j));
  };
  const guessed =
    options.rowNames === false ? undefined : [...Array(Math.min(width, MOST_BEFORE_ID)).keys()].find(isId);
  return { ...roles, file, list, chosen, labelColumn, idColumn: roles.nameColumn ?? guessed };
}
