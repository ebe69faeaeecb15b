// An embedding is often kept as one list in each row. Where that list is most of the data, its items are the columns.
import { isNumber, parseNumber } from '../../support/parse-number.js';

/** As JSON, Python and PostgreSQL print a list, and NumPy without the commas. */
const PRINTED = /^[[{(]([^]*)[\]})]$/;

/** The numbers in a list, with NaN for missing ones, or `undefined` if the cell is no such list. */
export function parseList(cell: unknown): number[] | undefined {
  let items: unknown[] | undefined;
  if (typeof cell === 'string')
    items = PRINTED.exec(cell.trim())?.[1]
      .trim()
      .split(/\s*,\s*|\s+/);
  // Bytes are binary data, as SQL drivers give it.
  else if (typeof cell === 'object' && cell && Symbol.iterator in cell && !(cell instanceof Uint8Array))
    items = Array.from(cell as Iterable<unknown>);
  const numbers = items?.map((item) => {
    if (typeof item === 'string') return parseNumber(item, '.');
    return typeof item === 'number' || typeof item === 'bigint' || item === null ? Number(item ?? NaN) : undefined;
  });
  return numbers?.every((value) => value !== undefined) ? numbers : undefined;
}

export interface ListColumn {
  column: number;
  length: number;
}

export const BESIDE_LIST = 'other columns than the list of numbers';

const valueOf = (cell: unknown): number | undefined =>
  typeof cell === 'string'
    ? parseNumber(cell.trim(), '.')
    : typeof cell === 'object'
      ? cell
        ? undefined
        : NaN
      : Number(cell);

/** The column whose lists have one length, if that is more than the table has numeric columns. */
export function findListColumn(
  width: number,
  sampleOf: (column: number) => readonly unknown[],
): ListColumn | undefined {
  let best: ListColumn | undefined;
  let numeric = 0;
  for (let column = 0; column < width; column++) {
    const filled = sampleOf(column).filter((cell) => !Number.isNaN(valueOf(cell)));
    if (isNumber(valueOf(filled[0]))) numeric++;
    const length = parseList(filled[0])?.length ?? 0;
    // A few faulty lists are reported when their rows are read.
    const isUsual = (cell: unknown): boolean => parseList(cell)?.length === length;
    if (length > (best?.length ?? 1) && filled.filter(isUsual).length > 0.9 * filled.length) best = { column, length };
  }
  return best && best.length > numeric ? best : undefined;
}

/** The items of a row's list, all missing if the cell is, or `undefined` if it is unlike the other rows'. */
export function itemsOf(cell: unknown, { length }: ListColumn): number[] | undefined {
  const items = Number.isNaN(valueOf(cell)) ? Array<number>(length).fill(NaN) : parseList(cell);
  return items?.length === length ? items : undefined;
}

export const itemNames = (name: string, { length }: ListColumn): string[] =>
  Array.from({ length }, (_, k) => `${name}_${k + 1}`);
