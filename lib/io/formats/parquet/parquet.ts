import type { FileMetaData } from 'hyparquet' with { 'resolution-mode': 'import' };
import { describe, FlipPAError, invalidInput, messageOf } from '../../../core/errors.js';
import { findListColumn, itemsOf, type ListColumn } from '../../../core/input/tables/lists.js';
import type { Values } from '../../table/descriptions.js';
import { type Bytes, latin1, type RandomAccess, viewOf } from '../../bytes/bytes.js';
import { isSize } from '../stored-sparse.js';
import type { Contents, Context } from '../../context.js';
import { BYTES_PER_TEXT, checkMemory } from '../../bytes/limits.js';
import type { ReadSettings } from '../../options.js';
import { TypedTable } from '../../table/typed-table.js';
import { readColumnChunk } from './column.js';
import { damaged } from './pages.js';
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

/** Reads one column of one group of rows at a time. */
class Columns {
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

/** Enough lists to show that they have one length. */
const SAMPLED_LISTS = 100;

async function findList(fields: readonly ParquetField[], columns: Columns): Promise<ListColumn | undefined> {
  const samples = fields.map(({ kind }): unknown[] => (kind === 'numbers' ? [0] : []));
  const numeric = samples.flat().length;
  for (const [j, field] of fields.entries()) {
    if (field.holdsNumberLists && columns.cellsIn(field) > numeric * columns.rows)
      await columns.read(field, (cell, row) => row < SAMPLED_LISTS && samples[j].push(cell), 1);
  }
  return findListColumn(fields.length, (j) => samples[j]);
}

export async function readParquet(bytes: Bytes, context: Context): Promise<Contents> {
  const { options } = context;
  const file = await bytes.randomAccess(options);
  const { metadata, fields } = await readFooter(file, options);
  if (!fields.every(({ name }) => typeof name === 'string')) throw damaged('a column lacks its name');
  const columns = new Columns(file, metadata, options);
  const { rows } = columns;
  const list = await findList(fields, columns);
  const table = new TypedTable(fields, context, list);

  const width = table.numeric.length;
  const isNumeric = (j: number): boolean => fields[j].kind === 'numbers' || fields[j].kind === 'true or false';
  columns.held = rows * table.beside.reduce((sum, j) => sum + (isNumeric(j) ? 8 : BYTES_PER_TEXT), 8 * width);
  checkMemory(columns.held, `The table, ${rows}×${width},`, options);
  const data = new Float64Array(rows * width);
  for (const [k, j] of table.numeric.entries()) {
    if (j < fields.length) await columns.read(fields[j], (cell, row) => (data[row * width + k] = Number(cell ?? NaN)));
  }
  if (list && table.numeric.at(-1)! >= fields.length) {
    await columns.read(fields[list.column], (cell, row) => {
      const items = itemsOf(cell, list);
      if (!items) {
        throw invalidInput(
          `The list at row ${row + 1}, column ${table.file.label(list.column)} lacks the ${list.length} numbers of the others. Correct it, or make it null.`,
        );
      }
      table.numeric.forEach((j, k) => j >= fields.length && (data[row * width + k] = items[j - fields.length]));
    });
  }
  const beside = new Map<number, Values>();
  for (const j of table.beside) {
    const values: Values = isNumeric(j) ? new Float64Array(rows) : [];
    await columns.read(fields[j], (cell, row) =>
      Array.isArray(values) ? (values[row] = toText(cell)) : (values[row] = Number(cell ?? NaN)),
    );
    beside.set(j, values);
  }
  return table.finish(data, rows, beside, ['Parquet']);
}
