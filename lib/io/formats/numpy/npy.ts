import type { NumericArray } from '../../../../types/index.js';
import { describe, type FlipPAError, invalidInput } from '../../../core/errors.js';
import { type Bytes, CHUNK_BYTES, latin1, viewOf } from '../../bytes/bytes.js';
import type { Contents, Context } from '../../context.js';
import { checkMemory } from '../../bytes/limits.js';
import { longDoubleReader } from './long-double.js';
import { fromBareMatrix } from '../../reshape.js';

type ReadCell = (view: DataView, at: number, little: boolean) => number;

/** NumPy's own headers for plain arrays are under 200 bytes. */
const MAX_HEADER_BYTES = 65_536;

/** The value of an IEEE 754 half-precision number. */
export function fromHalf(bits: number): number {
  const sign = bits >> 15 ? -1 : 1;
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24);
}

const CELL_READERS: Record<string, ReadCell | undefined> = {
  b1: (view, at) => Number(view.getUint8(at) !== 0),
  i1: (view, at) => view.getInt8(at),
  u1: (view, at) => view.getUint8(at),
  i2: (view, at, little) => view.getInt16(at, little),
  u2: (view, at, little) => view.getUint16(at, little),
  i4: (view, at, little) => view.getInt32(at, little),
  u4: (view, at, little) => view.getUint32(at, little),
  i8: (view, at, little) => Number(view.getBigInt64(at, little)),
  u8: (view, at, little) => Number(view.getBigUint64(at, little)),
  f2: (view, at, little) => fromHalf(view.getUint16(at, little)),
  f4: (view, at, little) => view.getFloat32(at, little),
  f8: (view, at, little) => view.getFloat64(at, little),
};

const REFUSED_KINDS: Record<string, string | undefined> = {
  c: 'complex numbers. Save their real parts or absolute values',
  U: 'text. Convert it with astype(float)',
  S: 'text. Convert it with astype(float)',
  O: 'Python objects. Convert them with astype(float)',
  M: 'dates. Save only the numeric columns',
  m: 'time spans. Convert them with astype(float)',
};

const damaged = (what: string): FlipPAError =>
  invalidInput(`The .npy file is damaged: ${what}. Save it again with numpy.save.`);

export interface NpyHeader {
  /** Such as "f8". */
  type: string;
  little: boolean;
  fortranOrder: boolean;
  shape: number[];
}

export async function readNpyHeader(bytes: Bytes): Promise<NpyHeader> {
  const start = await bytes.take(8);
  if (!latin1(start).startsWith('\x93NUMPY')) throw damaged('it does not start as one does');
  if (!(start[6] >= 1 && start[6] <= 3)) throw damaged(`its version is ${start[6]}, not 1, 2 or 3`);
  const length = (await bytes.take(start[6] === 1 ? 2 : 4)).reduceRight((higher, byte) => higher * 256 + byte, 0);
  if (length > MAX_HEADER_BYTES) throw damaged(`its header claims ${length} bytes`);
  const text = latin1(await bytes.take(length))
    .replace(/\s/g, '')
    .replaceAll('"', "'");

  if (text.includes("'descr':[")) {
    throw invalidInput('The .npy file holds records with named fields. Save a plain two-dimensional array.');
  }
  const type = /'descr':'([<>|=]?)([a-zA-Z][^']{0,16})'/.exec(text);
  const order = /'fortran_order':(True|False)/.exec(text);
  const sizes = /'shape':\(((?:\d+L?,)*(?:\d+L?)?)\)/.exec(text);
  if (!type || !order || !sizes) throw damaged('its header lacks the type, the order or the shape');
  const shape = (sizes[1].match(/\d+/g) ?? []).map(Number);
  return { type: type[2], little: type[1] !== '>', fortranOrder: order[1] === 'True', shape };
}

function refuseNonNumeric({ type }: NpyHeader): void {
  const refused = REFUSED_KINDS[type[0]];
  if (refused) throw invalidInput(`The .npy file holds ${refused}.`);
}

/** Enough long doubles to tell their kinds apart. */
const JUDGED_CELLS = 2 ** 20;

/** Fills `target` with the next numbers, in row-major order. A list may be read in pieces, but a matrix only whole. */
export async function readNpyValues(bytes: Bytes, header: NpyHeader, target: NumericArray): Promise<void> {
  refuseNonNumeric(header);
  const { type, little, fortranOrder, shape } = header;
  const size = Number(type.slice(1));
  const total = target.length;
  const [rows = 1, columns = 1] = shape;
  const readCell = /^f1[26]$/.test(type)
    ? longDoubleReader(viewOf(await bytes.peek(size * Math.min(total, JUDGED_CELLS))), size, little)
    : Object.hasOwn(CELL_READERS, type) && CELL_READERS[type];
  if (!readCell) throw invalidInput(`The .npy file has the type ${describe(type)}. Convert it with astype(float).`);

  const isTransposed = fortranOrder && columns > 1;
  for (let count = 0; count < total;) {
    const wanted = size * Math.min(total - count, Math.floor(CHUNK_BYTES / size));
    const view = viewOf(await bytes.take(wanted));
    for (let at = 0; at + size <= view.byteLength; at += size, count++) {
      target[isTransposed ? (count % rows) * columns + Math.floor(count / rows) : count] = readCell(view, at, little);
    }
    if (view.byteLength < wanted) throw damaged(`its shape is ${rows}×${columns}, but it ends after ${count} values`);
  }
}

export async function readNpy(bytes: Bytes, context: Context): Promise<Contents> {
  const header = await readNpyHeader(bytes);
  refuseNonNumeric(header);
  const { shape } = header;
  if (shape.length > 2) {
    throw invalidInput(
      `The .npy array has ${shape.length} dimensions (${shape.join('×')}), but a matrix has two. ` +
        'Reshape it to one row per observation.',
    );
  }
  const [rows = 1, columns = 1] = shape;
  if (rows === 0 || columns === 0)
    throw invalidInput(`The .npy array is empty (${rows}×${columns}). Save one with data.`);
  checkMemory(8 * rows * columns, `The header's shape, ${rows}×${columns},`, context.options);
  // Untouched pages cost nothing, so a header that overstates its file fails below without using the memory.
  const data = new Float64Array(rows * columns);
  await readNpyValues(bytes, header, data);
  // A gzip file is checked only at its end.
  while ((await bytes.take(CHUNK_BYTES)).length > 0);
  return fromBareMatrix({ data, rows, columns }, ['NumPy array'], context.options);
}
