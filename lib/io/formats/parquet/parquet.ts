import type { FileMetaData } from 'hyparquet' with { 'resolution-mode': 'import' };
import { invalidInput } from '../../../core/errors.js';
import { findListColumn, itemsOf, type ListColumn } from '../../../core/input/tables/lists.js';
import type { Values } from '../../table/descriptions.js';
import { type Bytes, latin1, type RandomAccess, viewOf } from '../../bytes/bytes.js';
import type { Contents, Context } from '../../context.js';
import { BYTES_PER_TEXT, checkMemory } from '../../bytes/limits.js';
import type { ReadSettings } from '../../options.js';
import { TypedTable } from '../../table/typed-table.js';
import { Columns, orDamaged } from './columns.js';
import { damaged } from './pages.js';
import { fieldsOf, type ParquetField } from './schema.js';

/** A file ends with its metadata, the length of that, and "PAR1". */
const TAIL_BYTES = 8;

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
