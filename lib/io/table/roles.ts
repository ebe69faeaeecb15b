import { parseEitherWay } from '../../core/support/parse-number.js';
import type { ReadSettings } from '../options.js';
import type { FileColumns } from './select.js';
import { holdsDottedCodes } from './dotted-codes.js';
import type { Layout } from './layout.js';
import type { Row } from './row.js';

/** The headers that pandas, R and readr leave above an index. */
const INDEX_NAME = /^(?:|Unnamed: 0|\.\.\.1|row\.names|_row)$/;

/** What each column is for, as far as the options and the sample show. Positions count from 0. */
export interface Roles {
  /** As from `FileColumns.choose`: the columns to read as numbers. */
  chosen: Uint8Array;
  nameColumn?: number;
  labelColumn?: number;
  /** The columns that are left out whatever they hold, each with the reason. */
  setAside: Map<number, string>;
}

/** The first column with anything in it, if it is an index or holds distinct text. */
function guessNameColumn({ names }: Layout, sample: Row[], { chosen, labelColumn }: Roles): number | undefined {
  const column = chosen.findIndex((_, j) => sample.some(({ cells }) => (cells[j] ?? '') !== ''));
  if (column < 0 || chosen[column] > 1 || column === labelColumn) return undefined;
  const cells = sample.map((row) => row.cells[column] ?? '');
  const isUnnamed = names !== undefined && INDEX_NAME.test(names[column] ?? '') && names.some(Boolean);
  if (isUnnamed) {
    chosen[column] = 0;
    return column;
  }
  const texts = cells.filter((cell) => parseEitherWay(cell) === undefined);
  // It stays among the chosen, because only the whole file can show that it is not numeric.
  return texts.length > cells.length / 2 && new Set(texts).size >= 0.9 * texts.length ? column : undefined;
}

export function assignRoles(layout: Layout, sample: Row[], file: FileColumns, options: ReadSettings): Roles {
  const { known, names } = layout;
  const chosen = file.choose(options);
  const roles: Roles = { chosen, setAside: new Map() };
  if (options.labelColumn !== undefined) chosen[(roles.labelColumn = file.one(options.labelColumn, 'labelColumn'))] = 0;

  const knownNames = known?.rowNames;
  if (options.rowNames) {
    chosen[(roles.nameColumn = file.one(options.rowNames, 'rowNames'))] = 0;
    if (knownNames !== undefined && chosen[knownNames] === 1) roles.setAside.set(knownNames, 'other names of the rows');
  } else if (options.rowNames === undefined) {
    if (knownNames === undefined) roles.nameColumn = guessNameColumn(layout, sample, roles);
    else if (chosen[knownNames] < 2) chosen[(roles.nameColumn = knownNames)] = 0;
  }

  const isDotted = (j: number): boolean =>
    sample.some(({ cells: { [j]: cell } }) => typeof cell === 'string' && cell.indexOf('.') < cell.lastIndexOf('.')) &&
    holdsDottedCodes(
      names?.[j],
      sample.map(({ cells }) => cells[j] ?? ''),
    );
  for (let j = 0; j < chosen.length; j++) {
    if (chosen[j] !== 1) continue;
    // Whoever sets `columns` has said which ones are data.
    if (known && !options.columns && known.isDetail(j)) roles.setAside.set(j, known.details);
    else if (isDotted(j)) roles.setAside.set(j, 'text');
    if (roles.setAside.has(j)) chosen[j] = 0;
  }
  return roles;
}
