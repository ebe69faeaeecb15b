import type { FileMetaData, SchemaElement, SchemaTree } from 'hyparquet' with { 'resolution-mode': 'import' };
import type { Field } from '../../table/typed-table.js';

export interface ParquetField extends Field {
  element: SchemaElement;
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

export function fieldsOf(metadata: FileMetaData, schema: SchemaTree): ParquetField[] {
  const index = indexNames(metadata);
  return schema.children.map((child) => {
    const { name, logical_type } = child.element;
    // hyparquet scales a decimal only if it has the converted type too.
    const decimal = logical_type?.type === 'DECIMAL' && {
      converted_type: 'DECIMAL' as const,
      scale: logical_type.scale,
    };
    const isIndex = index.includes(name) || /^__index_level_\d+__$/.test(name);
    return { name, kind: kindOf(child), isIndex, element: { ...child.element, ...decimal } };
  });
}
