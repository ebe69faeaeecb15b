import type { FileMetaData } from 'hyparquet' with { 'resolution-mode': 'import' };
import { FlipPAError, messageOf } from '../../../core/errors.js';
import type { Values } from '../annotations.js';
import { type Bytes, latin1, type RandomAccess, viewOf } from '../../bytes/bytes.js';
import { isSize } from '../stored-sparse.js';
import type { Contents } from '../../contents.js';
import type { Context } from '../../context.js';
import { BYTES_PER_TEXT, checkMemory } from '../../bytes/limits.js';
import type { ReadSettings } from '../../options.js';
import { TypedTable } from '../../table/typed-table.js';
import { damaged, readColumnChunk } from './column.js';
import { fieldsOf, type ParquetField } from './schema.js';

/** A file ends with its metadata, the length of that, and "PAR1". */
const TAIL_BYTES = 8;

/** hyparquet throws plain errors of many kinds at a damaged file. */
async function orDamaged<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    throw cause instanceof FlipPAError ? cause : damaged(messageOf(cause));
  }
}

async function readFooter(
  file: RandomAccess,
  options: ReadSettings,
): Promise<{ metadata: FileMetaData; fields: ParquetField[] }> {
  const { parquetMetadata, parquetSchema } = await import('hyparquet');
  const tail = await file.read(Math.max(0, file.size - TAIL_BYTES), TAIL_BYTES);
  const size = latin1(tail.subarray(4)) === 'PAR1' ? viewOf(tail).getUint32(0, true) + TAIL_BYTES : Infinity;
  if (size > file.size) throw damaged('it lacks its footer');
  checkMemory(size, "The file's footer", options);
  return orDamaged(async () => {
    const metadata = parquetMetadata(new Uint8Array(await file.read(file.size - size, size)).buffer, {
      geoparquet: false,
    });
    return { metadata, fields: fieldsOf(metadata, parquetSchema(metadata)) };
  });
}

function toText(cell: unknown): string | null {
  if (cell === null || cell === '') return null;
  return cell instanceof Date ? cell.toISOString().replace(/(T00:00:00)?\.000Z$/, '') : `${cell as string}`;
}

/** A Parquet file, read one column of one group of rows at a time. */
export async function readParquet(bytes: Bytes, context: Context): Promise<Contents> {
  const { options } = context;
  const file = await bytes.randomAccess(options);
  const { metadata, fields } = await readFooter(file, options);
  if (!fields.every(({ name }) => typeof name === 'string')) throw damaged('a column lacks its name');
  const table = new TypedTable(fields, context);
  const rows = Number(metadata.num_rows);
  const heights = metadata.row_groups.map((group) => Number(group.num_rows));
  if (!heights.every(isSize) || heights.reduce((sum, height) => sum + height, 0) !== rows) {
    throw damaged('its groups of rows do not add up');
  }

  const width = table.numeric.length;
  const held = rows * (8 * width + BYTES_PER_TEXT * table.beside.length);
  checkMemory(held, `The table, ${rows}×${width},`, options);
  const data = new Float64Array(rows * width);
  const isNumeric = (j: number): boolean => fields[j].kind === 'numbers' || fields[j].kind === 'true or false';
  const beside = new Map(table.beside.map((j): [number, Values] => [j, isNumeric(j) ? new Float64Array(rows) : []]));

  let top = 0;
  for (const [g, { columns }] of metadata.row_groups.entries()) {
    if (heights[g] === 0) continue;
    const chunks = new Map(columns.map(({ meta_data }) => [meta_data?.path_in_schema?.[0], meta_data]));
    const read = (j: number, store: (cell: unknown, row: number) => void): Promise<void> =>
      orDamaged(async () => {
        const chunk = chunks.get(fields[j].name);
        if (!chunk) throw damaged(`column ${table.file.label(j)} has no data`);
        // hyparquet may box each number, which then takes about as much as a short string.
        const stored = Number(chunk.total_compressed_size) + Number(chunk.total_uncompressed_size);
        checkMemory(held + stored + BYTES_PER_TEXT * heights[g], 'The table, with the column being read,', options);
        let row = top;
        for (const piece of await readColumnChunk(file, { element: fields[j].element, chunk, rows: heights[g] })) {
          for (let k = 0; k < piece.length; k++) {
            if (piece[k] === undefined) throw damaged(`column ${table.file.label(j)} lacks some of its values`);
            store(piece[k], row++);
          }
        }
      });
    for (const [k, j] of table.numeric.entries())
      await read(j, (cell, row) => (data[row * width + k] = Number(cell ?? NaN)));
    for (const [j, values] of beside) {
      await read(j, (cell, row) =>
        Array.isArray(values) ? (values[row] = toText(cell)) : (values[row] = Number(cell ?? NaN)),
      );
    }
    top += heights[g];
  }
  return table.finish(data, rows, beside, ['Parquet']);
}
