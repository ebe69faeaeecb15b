import { describe, invalidInput, messageOf } from '../../../core/errors.js';
import { option, text } from '../../../core/support/message.js';
import type { Bytes } from '../../bytes/bytes.js';
import type { Contents, Context } from '../../context.js';
import { JsonGauge } from './json-gauge.js';
import { withoutWrapping } from '../../bytes/sniff.js';
import { TableReader } from '../../table/reader.js';
import type { Cell } from '../../table/row.js';
import { decodeText } from '../../bytes/text.js';

type Fields = Record<string, unknown>;

/** Rows, and names where the document gives them apart from its cells. */
interface Rows {
  count: number;
  at: (index: number) => unknown;
  names?: unknown[];
}

const isList = (value: unknown): value is unknown[] => Array.isArray(value);
const isObject = (value: unknown): value is Fields => typeof value === 'object' && value !== null && !isList(value);

/** Python writes NaN and Infinity bare, which JSON does not allow. */
function quoteNonFinite(text: string): string {
  let quoted = false;
  return text.replace(/\\.|"|NaN|-?Infinity/g, (token) => {
    if (token === '"') quoted = !quoted;
    return quoted || token === '"' || token[0] === '\\' ? token : `"${token}"`;
  });
}

/** JavaScript sorts the keys of an object that are integers. Behind this mark they keep the file's order. */
const KEY_MARK = '\ue000';

const markIntegerKeys = (text: string): string => text.replace(/"(?<=[{,]\s*")(?=\d+"\s*:)/g, `"${KEY_MARK}`);
const unmarked = (text: string): string => text.replaceAll(KEY_MARK, '');

function parseDocument(given: string): unknown {
  const source = markIntegerKeys(/NaN|Infinity/.test(given) ? quoteNonFinite(given) : given);
  try {
    return JSON.parse(source);
  } catch (error) {
    try {
      return source.split(/[\r\n]+/).flatMap((line): unknown[] => (line.trim() ? [JSON.parse(line)] : []));
    } catch {
      const position = /position (\d+)/.exec(messageOf(error))?.[1];
      const where = position ? ` on line ${source.slice(0, Number(position)).split('\n').length}` : '';
      const reason = JSON.stringify(unmarked(messageOf(error)).replace(/\s+/g, ' '));
      throw invalidInput(
        text`The JSON is not valid${where}: ${reason}. Correct it, or use ${option('format', 'text')} if it is a table.`,
      );
    }
  }
}

function keysOf(objects: Fields[]): string[] {
  const keys = new Set<string>();
  for (const object of objects) for (const key in object) keys.add(key);
  return [...keys];
}

const own = (object: Fields, key: string): unknown => (Object.hasOwn(object, key) ? object[key] : null);

function fromList(list: unknown[]): Rows {
  if (list.some(isList)) return { count: list.length, at: (i) => list[i] };
  if (!list.every(isObject)) return { count: list.length, at: (i) => [list[i]] };
  const names = keysOf(list);
  return { count: list.length, at: (i) => names.map((name) => own(list[i], name)), names };
}

function fromFlat({ rows, columns, order }: Fields, data: unknown[]): Rows {
  if (!Number.isInteger(rows) || !Number.isInteger(columns) || Number(rows) * Number(columns) !== data.length) {
    throw invalidInput(
      `The JSON's data has ${data.length} cells, but its rows and columns are ${describe(rows)} and ` +
        `${describe(columns)}. Correct the shape or the data.`,
    );
  }
  const [count, length] = [data.length && Number(rows), Number(columns)];
  const index = (i: number, j: number): number => (order === 'column-major' ? j * count + i : i * length + j);
  return { count, at: (i) => Array.from({ length }, (_, j) => data[index(i, j)]) };
}

function fromColumns(names: string[], columns: unknown[][]): Rows {
  const count = columns[0].length;
  const odd = columns.findIndex((column) => column.length !== count);
  if (odd < 0) return { count, at: (i) => columns.map((column) => column[i]), names };
  throw invalidInput(
    `The JSON's column ${describe(names[odd])} has ${columns[odd].length} values, but ${describe(names[0])} has ` +
      `${count}. Give them the same length, with null for a missing value.`,
  );
}

/** BIOM 1.0 has observations in rows and samples in columns, as dense rows or as triples of row, column and value. */
function fromBiom(rows: unknown[], columns: unknown[], data: unknown[], isSparse: boolean): Rows {
  const idOf = (item: unknown): unknown => (isObject(item) ? item.id : item);
  const entries = rows.map((): number[][] => []);
  for (const entry of isSparse ? data : []) {
    const [i, j, value] = (isList(entry) ? entry : []) as number[];
    if (!isList(entries[i]) || !Number.isInteger(j) || !(j in columns)) {
      throw invalidInput(
        `The BIOM table has an entry at row ${describe(i)}, column ${describe(j)}, outside it. Export it again.`,
      );
    }
    entries[i].push([j, value]);
  }
  const at = (i: number): unknown[] => {
    const cells = isSparse ? columns.map(() => 0) : [data[i]].flat();
    for (const [j, value] of entries[i]) cells[j] = value;
    return [idOf(rows[i]), ...cells];
  };
  return { count: rows.length, at, names: ['', ...columns.map(idOf)] };
}

function findRows(document: unknown): Rows {
  if (isList(document)) return fromList(document);
  const object = isObject(document) ? document : {};
  const { data, rows, columns, index, matrix_type: biomType } = object;
  if (biomType && isList(rows) && isList(columns) && isList(data))
    return fromBiom(rows, columns, data, biomType === 'sparse');
  if (isList(data) && typeof columns === 'number' && !isList(data[0])) return fromFlat(object, data);
  if (isList(data) && isList(columns) && data.every(isList)) {
    if (!isList(index)) return { count: data.length, at: (i) => data[i], names: columns };
    return { count: data.length, at: (i) => [index[i], ...data[i]], names: ['', ...columns] };
  }
  const names = Object.keys(object);
  const values = Object.values(object);
  const tables = values.filter(isList).filter(([first]) => isList(first) || isObject(first));
  if (tables.length === 1) return fromList(tables[0]);
  if (tables.length === 0 && names.length > 0 && values.every(isList)) return fromColumns(names.map(unmarked), values);
  if (names.length > 0 && values.every(isObject)) {
    const keys = keysOf(values);
    return {
      count: keys.length,
      at: (i) => [unmarked(keys[i]), ...values.map((v) => own(v, keys[i]))],
      names: ['', ...names],
    };
  }
  throw invalidInput('The JSON is not one table. Save an array of rows, an array of objects, or an object of columns.');
}

function toCell(value: unknown): Cell {
  if (typeof value === 'number') return value;
  // A list of numbers, such as an embedding, goes on as a text file would hold it.
  if (isList(value) && !value.some((item) => typeof item === 'object' && item)) return `[${value.join(', ')}]`;
  return typeof value === 'string' ? value.trim() : value === null || value === undefined ? NaN : describe(value);
}

export async function readJson(bytes: Bytes, context: Context): Promise<Contents> {
  const gauge = new JsonGauge(context.options);
  let source = '';
  for await (const piece of decodeText(bytes, context)) {
    gauge.add(piece);
    source += piece;
  }
  const { count, at, names } = findRows(parseDocument(withoutWrapping(source)));
  const table = new TableReader(
    { traits: ['JSON'], unit: 'row', names: names?.map(String).map(unmarked), exact: true },
    context,
  );
  for (let i = context.options.skip ?? 0; i < count; i++) {
    const cells = at(i);
    if (!isList(cells)) throw invalidInput(`Row ${i + 1} of the JSON is ${describe(cells)}. Make each row an array.`);
    table.add({ cells: cells.map(toCell), line: i + 1 });
  }
  return table.finish();
}
