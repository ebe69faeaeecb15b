import type { FileMetaData, SchemaElement, SchemaTree } from 'hyparquet' with { 'resolution-mode': 'import' };
import { isPandasIndex } from '../../../core/input/tables/roles.js';
import { viewOf } from '../../bytes/bytes.js';
import type { Field } from '../../table/typed-table.js';

export interface ParquetField extends Field {
  /** The column's own element, and for a list those down to its items. */
  path: SchemaElement[];
  /** The place of its data in each group of rows. Names would not do, since two columns may share one. */
  chunk: number;
  holdsNumberLists: boolean;
}

/** By the types in "Parquet Logical Type Definitions". Older writers give only the converted type. */
function kindOf({ element, children }: SchemaTree): Field['kind'] {
  const { type, repetition_type, logical_type, converted_type } = element;
  if (children.length > 0 || repetition_type === 'REPEATED') return 'lists';
  const meaning = logical_type?.type ?? converted_type ?? '';
  if (/^(DATE|TIME)/.test(meaning) || type === 'INT96') return 'dates';
  if (meaning === 'DECIMAL' || meaning === 'FLOAT16') return 'numbers';
  if (type === 'BOOLEAN') return 'true or false';
  if (type === 'INT32' || type === 'INT64' || type === 'FLOAT' || type === 'DOUBLE') return 'numbers';
  // Impala and old releases of Spark write text as plain bytes.
  const isText = ['STRING', 'UTF8', 'ENUM', 'UUID'].includes(meaning) || (meaning === '' && type === 'BYTE_ARRAY');
  return isText ? 'text' : 'binary data';
}

/** The columns in which pandas has stored a data frame's index. */
function indexNames({ key_value_metadata = [] }: FileMetaData): unknown[] {
  try {
    const note = key_value_metadata.find(({ key }) => key === 'pandas')?.value ?? '{}';
    return [(JSON.parse(note) as { index_columns?: unknown }).index_columns].flat();
  } catch {
    return [];
  }
}

/** From the union Type in the Arrow format's Schema.fbs. */
const ARROW_DURATION = 18;

/**
 * Parquet has no type for a duration, so pandas, Polars and R store a plain integer, and say what it is in a copy of
 * Arrow's schema. That is a FlatBuffers message after eight bytes of framing. Gives each column's type.
 */
function arrowTypes({ key_value_metadata = [] }: FileMetaData): number[] {
  try {
    const note = atob(key_value_metadata.find(({ key }) => key === 'ARROW:schema')?.value ?? '');
    const view = viewOf(Uint8Array.from(note, (character) => character.charCodeAt(0)));
    const follow = (at: number): number => at + view.getUint32(at, true);
    const slot = (table: number, k: number): number =>
      table + view.getUint16(table - view.getInt32(table, true) + 4 + 2 * k, true);
    const fields = follow(slot(follow(slot(follow(8), 2)), 1));
    const length = Math.min(view.getUint32(fields, true), note.length);
    return Array.from({ length }, (_, j) => view.getUint8(slot(follow(fields + 4 + 4 * j), 2)));
  } catch {
    return [];
  }
}

const countLeaves = ({ children }: SchemaTree): number =>
  children.reduce((sum, child) => sum + countLeaves(child), 0) || 1;

const pathOf = (tree: SchemaTree): SchemaTree[] => [
  tree,
  ...(tree.children.length === 1 ? pathOf(tree.children[0]) : []),
];

/** hyparquet scales a decimal only if it has the converted type too. */
const withScale = ({ element }: SchemaTree): SchemaElement =>
  element.logical_type?.type === 'DECIMAL'
    ? { ...element, converted_type: 'DECIMAL', scale: element.logical_type.scale }
    : element;

export function fieldsOf(metadata: FileMetaData, schema: SchemaTree): ParquetField[] {
  const [index, types] = [indexNames(metadata), arrowTypes(metadata)];
  let leaves = 0;
  return schema.children.map((child, j) => {
    const { name, converted_type } = child.element;
    const path = pathOf(child);
    const chunk = leaves;
    leaves += countLeaves(child);
    return {
      name,
      kind: types[j] === ARROW_DURATION ? 'dates' : kindOf(child),
      isIndex: index.includes(name) || isPandasIndex(name),
      path: path.map(withScale),
      chunk,
      holdsNumberLists: converted_type === 'LIST' && path.length === 3 && kindOf(path[2]) === 'numbers',
    };
  });
}
