import type { ColumnMetaData, FileMetaData, SchemaElement } from 'hyparquet' with { 'resolution-mode': 'import' };
import type { RandomAccess } from '../../bytes/bytes.js';
import { damaged, unpackPages } from './pages.js';

/** One column in one group of rows. */
export interface ColumnChunk {
  /** The column's own element, and for a list those within it. */
  path: SchemaElement[];
  chunk: ColumnMetaData;
  rows: number;
}

/** The cells of a column, in one or more arrays. */
export async function readColumnChunk(file: RandomAccess, column: ColumnChunk): Promise<ArrayLike<unknown>[]> {
  const { path, chunk, rows } = column;
  const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
  const size = Number(chunk.total_compressed_size);
  if (!(start >= 0 && size >= 0 && start + size <= file.size)) throw damaged('a column lies outside it');
  if (chunk.type !== path.at(-1)!.type) throw damaged('a column has two types');
  const bytes = await file.read(start, size);
  const levels = [['REPEATED'], ['REPEATED', 'OPTIONAL']].map(
    (kinds) => path.filter(({ repetition_type }) => kinds.includes(repetition_type ?? 'OPTIONAL')).length,
  );
  const pages = await unpackPages(bytes, chunk, levels[0] > 0 ? Number(chunk.num_values) : rows, levels);

  // Shown a file of this column alone, hyparquet holds no other, and takes no time over a wide schema.
  const num_rows = BigInt(rows);
  const metadata: FileMetaData = {
    version: 1,
    metadata_length: 0,
    num_rows,
    schema: [{ name: 'table', num_children: 1 }, ...path],
    row_groups: [{ num_rows, total_byte_size: BigInt(size), columns: [{ file_offset: 0n, meta_data: chunk }] }],
  };
  const pieces: ArrayLike<unknown>[] = [];
  const { parquetRead } = await import('hyparquet');
  await parquetRead({
    file: {
      byteLength: file.size,
      slice: (from, to = file.size) => new Uint8Array(bytes.subarray(from - start, to - start)).buffer,
    },
    metadata,
    compressors: { [chunk.codec]: () => pages.shift() },
    onChunk: ({ columnData }) => pieces.push(columnData),
  });
  if (pieces.reduce((sum, { length }) => sum + length, 0) !== rows) throw damaged('a column lacks some of its rows');
  return pieces;
}
