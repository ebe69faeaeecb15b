import { fromHalf } from '../numpy/npy.js';
import type { Datatype } from './datatype.js';
import { readCollection } from './heaps.js';
import { Cursor, damaged, type Storage, unsupported, untilZero, utf8 } from './storage.js';

/** Elements that start `stride` bytes apart, as the fields of records do. */
export interface Elements {
  bytes: Uint8Array;
  type: Datatype;
  count: number;
  stride: number;
}

type Convert = (cells: ArrayBuffer) => ArrayLike<number>;

/** Without BigInt, which takes many times as long. */
function fromWords(cells: ArrayBuffer, high: Int32Array | Uint32Array): Float64Array {
  const low = new Uint32Array(cells);
  return new Float64Array(low.length / 2).map((_, k) => high[2 * k + 1] * 2 ** 32 + low[2 * k]);
}

/** By kind and size. These take the machine to be little-endian. */
const CONVERSIONS: Record<string, Convert | undefined> = {
  signed1: (cells) => new Int8Array(cells),
  signed2: (cells) => new Int16Array(cells),
  signed4: (cells) => new Int32Array(cells),
  signed8: (cells) => fromWords(cells, new Int32Array(cells)),
  unsigned1: (cells) => new Uint8Array(cells),
  unsigned2: (cells) => new Uint16Array(cells),
  unsigned4: (cells) => new Uint32Array(cells),
  unsigned8: (cells) => fromWords(cells, new Uint32Array(cells)),
  float2: (cells) => Float64Array.from(new Uint16Array(cells), fromHalf),
  float4: (cells) => new Float32Array(cells),
  float8: (cells) => new Float64Array(cells),
};

export const isText = ({ kind }: Datatype): boolean => kind === 'text' || kind === 'heap-text';

export function toNumbers({ bytes, type: { kind, size, bigEndian }, count, stride }: Elements): Float64Array {
  const convert = CONVERSIONS[`${kind}${size}`];
  if (!convert) throw unsupported('a type of value other than real numbers where those belong');
  const cells = new Uint8Array(count * size);
  if (stride === size && !bigEndian) {
    cells.set(bytes.subarray(0, cells.length));
  } else {
    for (let k = 0; k < count; k++) {
      for (let b = 0; b < size; b++) cells[k * size + b] = bytes[k * stride + (bigEndian ? size - 1 - b : b)];
    }
  }
  const numbers = convert(cells.buffer);
  return numbers instanceof Float64Array ? numbers : new Float64Array(numbers);
}

export async function toTexts(elements: Elements, storage: Storage): Promise<string[]> {
  const { bytes, type, count, stride } = elements;
  if (!isText(type)) return Array.from(toNumbers(elements), String);
  const texts: string[] = [];
  // Neighbours are nearly always in the same collection.
  let collection: { address: number; objects: Map<number, Uint8Array> } | undefined;
  for (let k = 0; k < count; k++) {
    const element = bytes.subarray(k * stride, k * stride + type.size);
    if (type.kind === 'text') {
      texts.push(utf8.decode(untilZero(element)));
      continue;
    }
    const pointer = new Cursor(element, storage);
    const [length, address, index] = [pointer.uint(4), pointer.address(), pointer.uint(4)];
    if (length > 0 && collection?.address !== address) {
      collection = { address, objects: await readCollection(storage, address) };
    }
    const object = length > 0 ? collection?.objects.get(index) : new Uint8Array(0);
    if (object?.length !== length) throw damaged('a name is not where it should be');
    texts.push(utf8.decode(object));
  }
  return texts;
}
