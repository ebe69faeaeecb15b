import type { ArrowTable } from '../../../../types/tables.js';
import { hasMethods, type Table } from './table.js';

interface ArrowType {
  typeId?: number;
  scale?: number;
  /** The type of a dictionary's values. */
  dictionary?: ArrowType;
}

// From the union Type in the Arrow format's Schema.fbs.
const DECIMAL = 7;
const DATE_TIME_AND_TIMESTAMP: readonly unknown[] = [8, 9, 10];

/** Mends the cells that Arrow's libraries give as misleading numbers: times as counts, and decimals unscaled. */
export function decodeArrow(cells: Iterable<unknown>, declared: unknown): Iterable<unknown> {
  const type = (declared ?? {}) as ArrowType;
  const { typeId, scale = 0 } = type.dictionary ?? type;
  const decoding = (decode: (cell: number | bigint) => unknown): unknown[] =>
    Array.from(cells, (cell) => (cell === null || cell === undefined ? null : decode(cell as number | bigint)));
  if (DATE_TIME_AND_TIMESTAMP.includes(typeId)) return decoding((cell) => new Date(Number(cell)));
  // Flechette's numbers are scaled already. Apache's own class of big integers prints its digits.
  if (typeId === DECIMAL)
    return decoding((cell) => (typeof cell === 'number' ? cell : Number(`${String(cell)}e${-scale}`)));
  return cells;
}

export const isArrow = (data: object): data is ArrowTable =>
  hasMethods(data, 'getChildAt') && Array.isArray((data as Partial<ArrowTable>).schema?.fields);

export function fromArrow(table: ArrowTable): Table {
  const { fields } = table.schema;
  return {
    rows: table.numRows,
    columnNames: fields.map(({ name }) => name),
    cells: (column) => decodeArrow(table.getChildAt(column) ?? [], fields[column].type),
  };
}
