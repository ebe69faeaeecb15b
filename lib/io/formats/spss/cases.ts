import { FlipPAError, messageOf } from '../../../core/errors.js';
import { type Bytes, CHUNK_BYTES, chunksBetween, type RandomAccess, viewOf } from '../../bytes/bytes.js';
import { checkUnpacked } from '../../bytes/limits.js';
import type { ReadSettings } from '../../options.js';
import { decompress } from '../../bytes/unpack.js';
import { type Dictionary, SLOT_BYTES } from './dictionary.js';
import { damaged } from './fields.js';

// The bytecodes that are not numbers.
const [PADDING, END, LITERAL, SPACES, SYSTEM_MISSING] = [0, 252, 253, 254, 255];

/** The size of a .zsav file's header, of its trailer's start, and of the trailer's entry for each block. */
const ZLIB_RECORD_BYTES = 24;

/** The bytecode of a .zsav file. Its blocks follow a header at `start`, and a trailer lists them. */
export async function* unpackBlocks(
  file: RandomAccess,
  start: number,
  little: boolean,
  options: ReadSettings,
): AsyncGenerator<Uint8Array, void> {
  const record = async (position: number): Promise<DataView> => {
    if (position + ZLIB_RECORD_BYTES > file.size) throw damaged('it lacks the list of its compressed blocks');
    return viewOf(await file.read(position, ZLIB_RECORD_BYTES));
  };
  const trailer = Number((await record(start)).getBigUint64(8, little));
  const blocks = (await record(trailer)).getUint32(20, little);
  let position = start + ZLIB_RECORD_BYTES;
  let size = 0;
  for (let block = 1; block <= blocks; block++) {
    const packedSize = (await record(trailer + block * ZLIB_RECORD_BYTES)).getUint32(20, little);
    try {
      for await (const chunk of decompress(chunksBetween(file, position, (position += packedSize)), 'deflate')) {
        checkUnpacked((size += chunk.length), options);
        yield chunk;
      }
    } catch (error) {
      throw error instanceof FlipPAError ? error : damaged(`block ${block} cannot be unpacked (${messageOf(error)})`);
    }
  }
  if (position !== trailer) throw damaged('its compressed blocks do not fit their list');
}

/**
 * Calls `visit` with the slots of each case. In bytecode, eight codes describe the next slots,
 * and are followed by those slots that no code can stand for.
 */
export async function forEachCase(
  data: Bytes,
  dictionary: Dictionary,
  visit: (slots: DataView) => void,
): Promise<void> {
  const { little, bias, cases, compression } = dictionary;
  const current = new Uint8Array(dictionary.slots * SLOT_BYTES);
  const slots = viewOf(current);
  let [filled, count] = [0, 0];
  const advance = (): void => {
    if ((filled += SLOT_BYTES) < current.length) return;
    if (++count > (cases ?? Infinity)) throw damaged(`it has more than the ${cases} cases that it announces`);
    visit(slots);
    filled = 0;
  };

  const codes = new Uint8Array(SLOT_BYTES);
  let next = codes.length;
  let hasEnded = false;
  for (let piece = await data.take(CHUNK_BYTES); piece.length > 0; piece = await data.take(CHUNK_BYTES)) {
    for (let at = 0; at + SLOT_BYTES <= piece.length && !hasEnded; at += SLOT_BYTES) {
      if (compression === 'none' || next < codes.length) {
        for (let b = 0; b < SLOT_BYTES; b++) current[filled + b] = piece[at + b];
        advance();
        next++;
      } else {
        for (let b = 0; b < SLOT_BYTES; b++) codes[b] = piece[at + b];
        next = 0;
      }
      for (; next < codes.length && codes[next] !== LITERAL; next++) {
        const code = codes[next];
        hasEnded ||= code === END;
        if (code === PADDING || hasEnded) continue;
        if (code === SPACES) current.fill(0x20, filled, filled + SLOT_BYTES);
        else slots.setFloat64(filled, code === SYSTEM_MISSING ? -Number.MAX_VALUE : code - bias, little);
        advance();
      }
    }
    if (piece.length % SLOT_BYTES !== 0 && !hasEnded && cases === undefined)
      throw damaged(`it ends within case ${count + 1}`);
  }
  if (cases !== undefined && count < cases) throw damaged(`it ends after ${count} of its ${cases} cases`);
  if (cases === undefined && (filled > 0 || (next < codes.length && !hasEnded)))
    throw damaged(`it ends within case ${count + 1}`);
}
