import type { CompressedMatrix } from '../../../../types/io.js';
import { describe, type FlipPAError, invalidInput, invalidOption } from '../../../core/errors.js';
import { option, text } from '../../../core/support/message.js';
import { Bytes, latin1 } from '../../bytes/bytes.js';
import { isSize, readCompressed, readList, type StoredList } from '../stored-sparse.js';
import type { Contents, Context } from '../../context.js';
import { checkMemory } from '../../bytes/limits.js';
import { type NpyHeader, readNpy, readNpyHeader, readNpyValues } from './npy.js';
import type { ReadSettings } from '../../options.js';
import { listSome } from '../../../core/support/phrases.js';
import { compress, fromBareMatrix } from '../../reshape.js';
import { Zip, type ZipEntry } from '../../bytes/zip.js';

const PIECE_LENGTH = 32_768;

/** An entry's row, column and value as doubles, and its place in the result. */
const BYTES_PER_TRIPLE = 36;

const damaged = (what: string): FlipPAError =>
  invalidInput(`The .npz file is damaged: ${what}. Copy it again, or save it again.`);

/** The arrays of an .npz file, which is a zip file of .npy files. */
class Arrays {
  private readonly entries = new Map<string, ZipEntry>();

  constructor(private readonly zip: Zip) {
    for (const entry of zip.entries) if (entry.name.endsWith('.npy')) this.entries.set(entry.name.slice(0, -4), entry);
  }

  get names(): string[] {
    return [...this.entries.keys()];
  }

  async read<T>(name: string, reader: (bytes: Bytes) => Promise<T>): Promise<T> {
    const bytes = this.open(name);
    try {
      return await reader(bytes);
    } finally {
      await bytes.close();
    }
  }

  async list(name: string): Promise<StoredList> {
    const { shape } = await this.read(name, readNpyHeader);
    if (shape.length !== 1) throw damaged(`${describe(name)} is not a list`);
    return { length: shape[0], pieces: () => this.pieces(name) };
  }

  private open(name: string): Bytes {
    const entry = this.entries.get(name);
    if (!entry) throw damaged(`it lacks the array ${describe(name)}`);
    return new Bytes(this.zip.read(entry));
  }

  private async *pieces(name: string): AsyncGenerator<Float64Array, void> {
    const bytes = this.open(name);
    try {
      const header = await readNpyHeader(bytes);
      for (let left = header.shape[0]; left > 0; left -= PIECE_LENGTH) {
        const piece = new Float64Array(Math.min(left, PIECE_LENGTH));
        await readNpyValues(bytes, header, piece);
        yield piece;
      }
      await readToEnd(bytes);
    } finally {
      await bytes.close();
    }
  }
}

/** The checksum is tested only there. */
async function readToEnd(bytes: Bytes): Promise<void> {
  if ((await bytes.peek(1)).length > 0) throw damaged('an array has more values than its shape');
}

async function readTriples(
  arrays: Arrays,
  rows: number,
  columns: number,
  options: ReadSettings,
): Promise<CompressedMatrix> {
  const lists = [await arrays.list('row'), await arrays.list('col'), await arrays.list('data')];
  const { length } = lists[0];
  if (lists.some((list) => list.length !== length)) throw damaged('its rows, columns and values differ in number');
  checkMemory(8 * (rows + columns) + BYTES_PER_TRIPLE * length, `The sparse matrix, with ${length} entries,`, options);
  const [rowOf, columnOf, values] = [await readList(lists[0]), await readList(lists[1]), await readList(lists[2])];
  const areBelow = (indices: Float64Array, size: number): boolean => indices.every((k) => isSize(k) && k < size);
  if (!areBelow(rowOf, rows) || !areBelow(columnOf, columns)) throw damaged('an entry lies outside its matrix');
  return compress(rows, columns, (visit) => values.forEach((value, k) => visit(rowOf[k], columnOf[k], value)));
}

/** What `scipy.sparse.save_npz` writes. */
async function readSparse(arrays: Arrays, { options }: Context): Promise<Contents> {
  if (options.layer !== undefined) {
    throw invalidOption(
      text`${option('layer')} does not apply to this file, which holds one sparse matrix. Leave it out.`,
    );
  }
  // Three letters, of one byte each or of four.
  const layout = await arrays.read('format', async (bytes) => {
    await readNpyHeader(bytes);
    return latin1(await bytes.take(16)).replaceAll('\0', '');
  });
  const sizes = await arrays.list('shape');
  if (!['csr', 'csc', 'coo'].includes(layout) || sizes.length !== 2) {
    throw invalidInput(
      `The .npz file holds a sparse array in the layout ${describe(layout)} with ${sizes.length} dimensions. ` +
        'Save a matrix as scipy.sparse.save_npz(path, matrix.tocsr()).',
    );
  }
  const [rows, columns] = await readList(sizes);
  if (!isSize(rows) || !isSize(columns)) throw damaged('its matrix has an impossible shape');
  if (rows === 0 || columns === 0) throw invalidInput(`The matrix is empty (${rows}×${columns}). Save one with data.`);
  let matrix: CompressedMatrix;
  if (layout === 'coo') {
    matrix = await readTriples(arrays, rows, columns, options);
  } else {
    const [indptr, indices, values] = [
      await arrays.list('indptr'),
      await arrays.list('indices'),
      await arrays.list('data'),
    ];
    const stored = { rows, columns, byRows: layout === 'csr', indptr, indices, values };
    matrix = await readCompressed(stored, undefined, options, damaged);
  }
  return fromBareMatrix(matrix, ['SciPy .npz', 'sparse'], options);
}

const isMatrix = ({ type, shape }: NpyHeader): boolean => shape.length === 2 && /^[biuf]/.test(type);

/** The array that `layer` names, or else the only one, or else the only matrix. */
async function chooseArray(arrays: Arrays, { options: { layer }, warn }: Context): Promise<string> {
  const { names } = arrays;
  const listed = (some: string[]): string => listSome(some.map(describe), 10);
  if (names.length === 0) throw damaged('it holds no array');
  if (layer !== undefined && !names.includes(layer)) {
    throw invalidOption(
      text`${option('layer')} names ${describe(layer)}, but the file's arrays are ${listed(names)}. Pick one.`,
    );
  }
  if (layer !== undefined || names.length === 1) return layer ?? names[0];
  const matrices = [];
  for (const name of names) {
    // An array of records has a header that this reader refuses.
    if (await arrays.read(name, readNpyHeader).then(isMatrix, () => false)) matrices.push(name);
  }
  if (matrices.length !== 1) {
    const choices = listed(matrices.length > 0 ? matrices : names);
    throw invalidInput(text`The .npz file holds several arrays. Set ${option('layer')} to one of ${choices}.`);
  }
  const [only] = matrices;
  const others = listed(names.filter((name) => name !== only));
  warn('GUESSED_ARRAY', text`Read the array ${describe(only)}. For another (${others}), set ${option('layer')}.`);
  return only;
}

export async function readNpz(bytes: Bytes, context: Context): Promise<Contents> {
  const arrays = new Arrays(await Zip.open(await bytes.randomAccess(context.options), damaged));
  if (['format', 'shape', 'data'].every((name) => arrays.names.includes(name))) return readSparse(arrays, context);
  const name = await chooseArray(arrays, context);
  const loaded = await arrays.read(name, async (entry) => {
    const array = await readNpy(entry, context);
    await readToEnd(entry);
    return array;
  });
  loaded.traits.splice(0, 1, 'NumPy .npz', `array ${describe(name)}`);
  return loaded;
}
