import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import type { ColumnMetaData, Compressors, FileMetaData, SchemaElement } from 'hyparquet' with {
  'resolution-mode': 'import',
};
import { type FlipPAError, invalidInput } from '../../../core/errors.js';
import { type RandomAccess, viewOf } from '../../bytes/bytes.js';
import { updateChecksum } from '../../bytes/zip.js';

export const damaged = (what: string): FlipPAError =>
  invalidInput(`The Parquet file is damaged or cut short: ${what}. Copy, download or write it again.`);

/** One column in one group of rows. */
export interface ColumnChunk {
  element: SchemaElement;
  chunk: ColumnMetaData;
  rows: number;
}

/** The fields of a page's header, by their numbers in parquet.thrift. */
interface PageHeader {
  /** The bytes of the page when unpacked, and as stored. */
  field_2: number;
  field_3: number;
  /** Its CRC-32. */
  field_4?: number;
  /** The header of a data page, a dictionary or a data page of version 2. Each starts with its count of values. */
  field_5?: { field_1: number };
  field_7?: { field_1: number };
  field_8?: { field_1: number };
}

async function compressorsFor(codec: ColumnMetaData['codec']): Promise<Compressors> {
  if (codec === 'LZO') throw invalidInput('The Parquet file is packed with LZO. Write it again with snappy or zstd.');
  if (codec === 'ZSTD' || codec === 'LZ4' || codec === 'LZ4_RAW')
    return (await import('hyparquet-compressors')).compressors;
  // hyparquet has snappy itself. Node's gzip tests the checksum.
  return {
    GZIP: (packed, size) => gunzipSync(packed, { maxOutputLength: size + 1 }),
    BROTLI: (packed, size) => brotliDecompressSync(packed, { maxOutputLength: size + 1 }),
  };
}

/** hyparquet trusts the sizes in a page's header, and ignores its checksum. */
async function checkPages(bytes: Uint8Array, { chunk, rows }: ColumnChunk): Promise<void> {
  const { deserializeTCompactProtocol } = await import('hyparquet/src/thrift.js');
  const reader = { view: viewOf(bytes), offset: 0 };
  const isUpTo = (count: number, most: number): boolean => Number.isInteger(count) && count >= 0 && count <= most;
  for (let left = rows; left > 0;) {
    const header = deserializeTCompactProtocol(reader) as unknown as PageHeader;
    const count = (header.field_5 ?? header.field_8)?.field_1 ?? 0;
    // Arrow may store a category that no row has, so only the page's size bounds a dictionary.
    const fits =
      isUpTo(header.field_2, Math.max(Number(chunk.total_uncompressed_size), bytes.length)) &&
      isUpTo(header.field_3, bytes.length - reader.offset) &&
      isUpTo(header.field_7?.field_1 ?? 0, 8 * header.field_2) &&
      isUpTo(count, left);
    if (!fits) throw damaged('a page does not fit its column');
    const page = bytes.subarray(reader.offset, (reader.offset += header.field_3));
    if (header.field_4 !== undefined && header.field_4 >>> 0 !== updateChecksum(0, page)) {
      throw damaged('a page fails its checksum');
    }
    left -= count;
  }
}

/** The cells of a column, in one or more arrays. */
export async function readColumnChunk(file: RandomAccess, column: ColumnChunk): Promise<ArrayLike<unknown>[]> {
  const { element, chunk, rows } = column;
  const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
  const size = Number(chunk.total_compressed_size);
  if (!(start >= 0 && size >= 0 && start + size <= file.size)) throw damaged('a column lies outside it');
  if (chunk.type !== element.type) throw damaged('a column has two types');
  const bytes = await file.read(start, size);
  await checkPages(bytes, column);

  // Shown a file of this column alone, hyparquet holds no other, and takes no time over a wide schema.
  const num_rows = BigInt(rows);
  const metadata: FileMetaData = {
    version: 1,
    metadata_length: 0,
    num_rows,
    schema: [{ name: 'table', num_children: 1 }, element],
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
    compressors: await compressorsFor(chunk.codec),
    onChunk: ({ columnData }) => pieces.push(columnData),
  });
  if (pieces.reduce((sum, { length }) => sum + length, 0) !== rows) throw damaged('a column lacks some of its rows');
  return pieces;
}
