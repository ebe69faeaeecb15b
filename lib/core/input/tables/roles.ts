import { parseEitherWay } from '../../support/parse-number.js';
import type { Cell } from './cell.js';
import type { KnownColumns } from './programs.js';

const OCTET = '(?:[01]?\\d?\\d|2[0-4]\\d|25[0-5])';
const IP_ADDRESS = new RegExp(`^${OCTET}(?:\\.${OCTET}){3}$`);
const DOTTED = /^\d+(?:\.\d+){2,}$/;

/** Telephone, version and identity numbers. */
const CODE_NAME = /(?:^|[^a-z])(?:ip|ipv4|id|tel|code|ssn|dni|cpf|rut|version)(?![a-z])|addr|adress|phone|telefon/i;

/** A number in the billions passes for an address one time in 64, so several in a row do not. */
const FEWEST_ADDRESSES = 3;

/** Whether a column's cells, such as 192.000.002.044, only look like numbers whose points separate thousands. */
function holdsDottedCodes(name: string | undefined, cells: readonly Cell[]): boolean {
  if (!cells.some((cell) => typeof cell === 'string' && cell.indexOf('.') < cell.lastIndexOf('.'))) return false;
  const filled = cells.map(String).filter((cell) => /\d/.test(cell));
  const mostAre = (form: RegExp): boolean => filled.filter((cell) => form.test(cell)).length > 0.8 * filled.length;
  if (CODE_NAME.test(name?.replace(/([a-z])([A-Z])/g, '$1 $2') ?? '')) return mostAre(DOTTED);
  return filled.length >= FEWEST_ADDRESSES && mostAre(IP_ADDRESS);
}

/** The headers that pandas, R and readr leave above an index. */
const INDEX_NAME = /^(?:|Unnamed: 0|\.\.\.1|row\.names|_row)$/;

/** What pandas calls an index that it saves in Arrow or Parquet, wherever it stands. */
export const isPandasIndex = (name = ''): boolean => /^__index_level_\d+__$/.test(name);

/** The share of a first column's texts that must differ for them to be the names of the rows. */
const DISTINCT_NAMES = 0.9;

/** The first rows of a table, by column. */
export interface TableSample {
  names: readonly string[] | undefined;
  known: KnownColumns | undefined;
  cellsOf: (column: number) => Cell[];
}

/** What the user has said. Positions count from 0. */
export interface Wishes {
  /** The column with the row names, or `false` for none. */
  nameColumn?: number | false;
  labelColumn?: number;
  /** The user has listed the columns that are data. */
  areListed?: boolean;
}

export interface Roles {
  /** It may be among the chosen too, since only the whole table can show that it is not numeric. */
  nameColumn?: number;
  /** The columns that are left out whatever they hold, each with the reason. */
  setAside: Map<number, string>;
}

/** The first column with anything in it, if it is an index or holds distinct text. */
function guessNameColumn(
  { names, cellsOf }: TableSample,
  chosen: Uint8Array,
  labelColumn?: number,
): number | undefined {
  const column = chosen.findIndex((_, j) => cellsOf(j).some((cell) => cell !== ''));
  if (column < 0 || chosen[column] > 1 || column === labelColumn) return undefined;
  if (names && INDEX_NAME.test(names[column] ?? '') && names.some(Boolean)) {
    chosen[column] = 0;
    return column;
  }
  const cells = cellsOf(column);
  const texts = cells.filter((cell) => parseEitherWay(cell) === undefined);
  return texts.length > cells.length / 2 && new Set(texts).size >= DISTINCT_NAMES * texts.length ? column : undefined;
}

/**
 * What each column is for, as far as a sample shows. `chosen` has 1 for each column that may be data, and 2 for one that
 * must be. Those that are not become 0.
 */
export function assignRoles(sample: TableSample, chosen: Uint8Array, wishes: Wishes): Roles {
  const { known, names, cellsOf } = sample;
  const roles: Roles = { setAside: new Map() };
  const knownNames = known?.rowNames;
  if (typeof wishes.nameColumn === 'number') {
    chosen[(roles.nameColumn = wishes.nameColumn)] = 0;
    if (knownNames !== undefined && chosen[knownNames] === 1) roles.setAside.set(knownNames, 'other names of the rows');
  } else if (wishes.nameColumn === undefined) {
    const named = knownNames ?? names?.findIndex(isPandasIndex) ?? -1;
    if (named < 0) roles.nameColumn = guessNameColumn(sample, chosen, wishes.labelColumn);
    else if (chosen[named] < 2) chosen[(roles.nameColumn = named)] = 0;
  }
  for (let j = 0; j < chosen.length; j++) {
    if (chosen[j] !== 1) continue;
    if (known && !wishes.areListed && known.isDetail(j)) roles.setAside.set(j, known.details);
    else if (isPandasIndex(names?.[j]) && wishes.nameColumn !== false) roles.setAside.set(j, 'row names');
    else if (holdsDottedCodes(names?.[j], cellsOf(j))) roles.setAside.set(j, 'text');
    if (roles.setAside.has(j)) chosen[j] = 0;
  }
  return roles;
}
