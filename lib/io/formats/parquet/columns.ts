import type { ColumnMetaData, FileMetaData, SchemaElement } from 'hyparquet' with { 'resolution-mode': 'import' };
import { describe, FlipPAError, messageOf } from '../../../core/errors.js';
import type { RandomAccess } from '../../bytes/bytes.js';
import { BYTES_PER_TEXT, checkMemory } from '../../bytes/limits.js';
import type { ReadSettings } from '../../options.js';
import { isSize } from '../stored-sparse.js';
import { damaged, unpackPages } from './pages.js';
import type { ParquetField } from './schema.js';

/** hyparquet throws plain errors of many kinds at a damaged file. */
export async function orDamaged<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    throw cause instanceof FlipPAError ? cause : damaged(messageOf(cause));
  }
}

/** One column in one group of rows. */
interface ColumnChunk {
  /** The column's own element, and for a list those within it. */
  path: SchemaElement[];
  chunk: ColumnMetaData;
  rows: number;
}

/** The cells of a column, in one or more arrays. */
async function readColumnChunk(file: RandomAccess, column: ColumnChunk): Promise<ArrayLike<unknown>[]> {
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

/** Reads one column of one group of rows at a time. */
export class Columns {
  readonly rows: number;
  private readonly heights: number[];
  /** The bytes that the table takes meanwhile. */
  held = 0;

  constructor(
    private readonly file: RandomAccess,
    private readonly metadata: FileMetaData,
    private readonly options: ReadSettings,
  ) {
    this.rows = Number(metadata.num_rows);
    this.heights = metadata.row_groups.map((group) => Number(group.num_rows));
    if (!this.heights.every(isSize) || this.heights.reduce((sum, height) => sum + height, 0) !== this.rows) {
      throw damaged('its groups of rows do not add up');
    }
  }

  /** For lists, all their items. */
  cellsIn({ chunk }: ParquetField): number {
    return this.metadata.row_groups.reduce(
      (sum, { columns }) => sum + Number(columns[chunk]?.meta_data?.num_values),
      0,
    );
  }

  /** Visits the cells of a column, or only those in the groups that start before row `end`. */
  async read(
    { name, path, chunk: place }: ParquetField,
    visit: (cell: unknown, row: number) => void,
    end = Infinity,
  ): Promise<void> {
    let row = 0;
    for (const [g, rows] of this.heights.entries()) {
      if (rows === 0 || row >= end) continue;
      await orDamaged(async () => {
        const chunk = this.metadata.row_groups[g].columns[place]?.meta_data;
        if (chunk?.path_in_schema?.[0] !== name) throw damaged(`the column ${describe(name)} has no data`);
        const sizes = [
          chunk.total_compressed_size,
          chunk.total_uncompressed_size,
          path.length > 1 ? chunk.num_values : rows,
        ].map(Number);
        if (!sizes.every(isSize)) throw damaged(`the column ${describe(name)} has an impossible size`);
        // hyparquet may box each number, which then takes about as much as a short string.
        checkMemory(
          this.held + sizes[0] + sizes[1] + BYTES_PER_TEXT * sizes[2],
          'The table, with the column being read,',
          this.options,
        );
        for (const piece of await readColumnChunk(this.file, { path, chunk, rows })) {
          for (let k = 0; k < piece.length; k++) {
            if (piece[k] === undefined && path.length === 1)
              throw damaged(`the column ${describe(name)} lacks some of its values`);
            visit(piece[k] ?? null, row++);
          }
        }
      });
    }
  }
}
