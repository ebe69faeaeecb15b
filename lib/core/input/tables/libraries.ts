// The tables of Arrow, Arquero, Danfo.js and TensorFlow.js, known by their methods so that none need be installed.
import type { FlatMatrix, NumericArray } from '../../../../types/index.js';
import type { ArqueroTable, ArrowTable, DanfoFrame, Tensor } from '../../../../types/tables.js';
import { describe, invalidInput } from '../../errors.js';
import type { Table } from './table.js';

const hasMethods = (value: object, ...names: string[]): boolean =>
  names.every((name) => typeof (value as Record<string, unknown>)[name] === 'function');

interface ArrowType {
  typeId?: number;
  scale?: number;
  /** The type of a dictionary's values. */
  dictionary?: ArrowType;
}

type Stored = number | bigint | Uint32Array;

// From the union Type in the Arrow format's Schema.fbs.
const DECIMAL = 7;
/** Dates, times, timestamps, intervals and durations. */
const TIMES: readonly unknown[] = [8, 9, 10, 11, 18];

/** Apache Arrow gives a decimal as 32-bit words, the lowest first, and prints them rightly only if there are four. */
const fromWords = (words: Uint32Array): bigint =>
  BigInt.asIntN(
    32 * words.length,
    words.reduceRight((sum, word) => (sum << 32n) + BigInt(word), 0n),
  );

/** Mends the cells that Arrow's libraries give as misleading numbers: times as counts, and decimals unscaled. */
function decodeArrow(cells: Iterable<unknown>, declared: unknown): Iterable<unknown> {
  const type = (declared ?? {}) as ArrowType;
  const { typeId, scale = 0 } = type.dictionary ?? type;
  const decoding = (decode: (cell: Stored) => unknown): unknown[] =>
    Array.from(cells, (cell) => (cell === null || cell === undefined ? null : decode(cell as Stored)));
  if (TIMES.includes(typeId)) return decoding((cell) => new Date(Number(cell)));
  // Flechette's numbers are scaled already.
  if (typeId === DECIMAL)
    return decoding((cell) =>
      typeof cell === 'number' ? cell : Number(`${typeof cell === 'bigint' ? cell : fromWords(cell)}e${-scale}`),
    );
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

/** A table that was made from Arrow keeps Arrow's columns, each with its type. */
type WithColumns = ArqueroTable & { column?(name: string): { type?: unknown } | undefined };

export const isArquero = (data: object): data is ArqueroTable => hasMethods(data, 'numRows', 'columnNames', 'values');

export function fromArquero(table: WithColumns): Table {
  const columnNames = table.columnNames();
  return {
    rows: table.numRows(),
    columnNames,
    cells(column) {
      const name = columnNames[column];
      // Arquero declares an iterator, and gives an iterable one.
      return decodeArrow(table.values(name) as Iterable<unknown>, table.column?.(name)?.type);
    },
  };
}

/** A column named "values", "index" or "columns" takes the place of that getter, so the fields behind them lead. */
type WithFields = DanfoFrame & {
  $data?: DanfoFrame['values'];
  $index?: DanfoFrame['index'];
  $columns?: DanfoFrame['columns'];
};

export const isDanfo = (data: object): data is DanfoFrame =>
  'columns' in data && 'index' in data && 'values' in data && hasMethods(data, 'iloc');

export function fromDanfo(frame: WithFields): Table {
  const rows = frame.$data ?? frame.values;
  const index = frame.$index ?? frame.index;
  return {
    rows: rows.length,
    columnNames: (frame.$columns ?? frame.columns).map(String),
    rowNames: index.every((label, i) => label === i) ? undefined : index.map(String),
    // A series has cells in place of rows.
    cells: (column) => rows.map((row): unknown => (Array.isArray(row) ? row[column] : row)),
  };
}

const REAL_TYPES = ['float32', 'int32', 'bool'];

export const isTensor = (data: object): data is Tensor =>
  hasMethods(data, 'dataSync') && Array.isArray((data as Partial<Tensor>).shape);

export function fromTensor(tensor: Tensor & { isDisposed?: boolean }): FlatMatrix {
  const { shape, dtype } = tensor;
  if (tensor.isDisposed) throw invalidInput('The tensor was disposed. Pass it before dispose() or the end of tidy().');
  if (shape.length !== 2) {
    throw invalidInput(`The tensor's shape is [${shape.join(', ')}]. Reshape it to [rows, columns].`);
  }
  if (!REAL_TYPES.includes(dtype)) {
    throw invalidInput(`The tensor's dtype is ${describe(dtype)}. Pass one of ${REAL_TYPES.join(', ')}.`);
  }
  return { data: tensor.dataSync() as NumericArray, rows: shape[0], columns: shape[1] };
}
