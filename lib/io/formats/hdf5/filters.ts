import { messageOf } from '../../../core/errors.js';
import { chunksBetween, concat, inMemory, viewOf } from '../../bytes/bytes.js';
import { decompress, zlib } from '../../bytes/unpack.js';
import { type Cursor, damaged, unsupported } from './storage.js';

/** Undoes a filter. The result has at most `most` bytes. */
type Undo = (bytes: Uint8Array, most: number, parameters: number[]) => Uint8Array | Promise<Uint8Array>;

export interface Filter {
  undo: Undo;
  parameters: number[];
}

const CHECKSUM_BYTES = 4;

const inflate: Undo = async (bytes, most) => {
  try {
    if (zlib) return zlib.inflateSync(bytes, { maxOutputLength: most });
    const pieces = [];
    for await (const piece of decompress(chunksBetween(inMemory(bytes), 0, bytes.length), 'deflate')) {
      if ((most -= piece.length) < 0) throw new RangeError('it is too long');
      pieces.push(piece);
    }
    return concat(pieces);
  } catch (error) {
    throw damaged(`a compressed chunk cannot be unpacked (${messageOf(error)})`);
  }
};

/** Shuffling stores the first bytes of all elements, then their second bytes, and so on. */
const unshuffle: Undo = (bytes, _, [size]) => {
  if (!(size >= 1)) throw damaged('the shuffle filter lacks its size');
  const count = Math.floor(bytes.length / size);
  const plain = new Uint8Array(bytes);
  for (let b = 0; count > 0 && b < size; b++) {
    for (let k = 0, from = b * count; k < count; k++) plain[k * size + b] = bytes[from + k];
  }
  return plain;
};

/** Fletcher's checksum, over big-endian 16-bit words. */
const checkFletcher: Undo = (bytes) => {
  const plain = bytes.subarray(0, -CHECKSUM_BYTES);
  let [low, high] = [0, 0];
  for (let k = 0; k < plain.length; k += 2) {
    low = (low + plain[k] * 256 + (plain[k + 1] ?? 0)) % 65_535;
    high = (high + low) % 65_535;
  }
  const stored = (at: number): number => viewOf(bytes).getUint16(plain.length + at, true) % 65_535;
  if (plain.length === 0 || stored(0) !== low || stored(2) !== high) throw damaged('a chunk fails its checksum');
  return plain;
};

/**
 * Marc Lehmann's LZF, which h5py ships. A control byte below 32 starts a run of literal bytes. Any other copies earlier
 * output: its top three bits are the length less two (7: add the next byte), and the rest start the distance.
 */
const unpackLzf: Undo = (bytes, most) => {
  const plain = new Uint8Array(most);
  let to = 0;
  for (let at = 0; at < bytes.length;) {
    const control = bytes[at++];
    const isLiteral = control < 32;
    const length = isLiteral ? control + 1 : (control >> 5) + (control >> 5 === 7 ? bytes[at++] : 0) + 2;
    let from = isLiteral ? (at += length) - length : to - (control & 31) * 256 - bytes[at++] - 1;
    if (!(at <= bytes.length && from >= 0 && to + length <= most)) throw damaged('an LZF chunk cannot be unpacked');
    const source = isLiteral ? bytes : plain;
    // Byte by byte, since a copy may overlap its own output.
    for (const end = to + length; to < end;) plain[to++] = source[from++];
  }
  return plain.subarray(0, to);
};

// By the numbers that the HDF Group has registered.
const FILTERS: Record<number, Undo | undefined> = { 1: inflate, 2: unshuffle, 3: checkFletcher, 32_000: unpackLzf };
const OTHER_FILTERS: Record<number, string | undefined> = {
  4: 'szip',
  5: 'n-bit',
  6: 'scale-offset',
  307: 'bzip2',
  32_001: 'blosc',
  32_004: 'lz4',
  32_015: 'zstd',
};

/** Section IV.A.2.l. */
export function parseFilters(cursor: Cursor): Filter[] {
  const [version, count] = cursor.bytes(2);
  if (version === 1) cursor.skip(6);
  return Array.from({ length: count }, () => {
    const id = cursor.uint(2);
    const nameBytes = version === 1 || id >= 256 ? cursor.uint(2) : 0;
    const length = cursor.skip(2).uint(2);
    cursor.skip(nameBytes);
    const parameters = Array.from({ length }, () => cursor.uint(4));
    if (version === 1) cursor.skip(4 * (length % 2));
    const undo = FILTERS[id];
    if (!undo) throw unsupported(`the filter ${OTHER_FILTERS[id] ?? id}`);
    return { undo, parameters };
  });
}

/** A chunk's `size` plain bytes. `skipped` has a bit for each filter that did not shrink it, and so was left out. */
export async function unfilter(
  stored: Uint8Array,
  filters: readonly Filter[],
  skipped: number,
  size: number,
): Promise<Uint8Array> {
  let plain = stored;
  for (let k = filters.length - 1; k >= 0; k--) {
    if (((skipped >>> k) & 1) === 0) plain = await filters[k].undo(plain, size + CHECKSUM_BYTES, filters[k].parameters);
  }
  if (plain.length !== size) throw damaged(`a chunk unpacks to ${plain.length} bytes, not ${size}`);
  return plain;
}
