import { describe, failure, FlipPAError, invalidInput, kindOf, messageOf } from '../../core/errors.js';
import { Bytes, CHUNK_BYTES, chunksBetween, inMemory, type RandomAccess } from './bytes.js';

const asBytes = (view: ArrayBufferView): Uint8Array => new Uint8Array(view.buffer, view.byteOffset, view.byteLength);

const unreadable = (what: string, cause: unknown): FlipPAError =>
  cause instanceof FlipPAError
    ? cause
    : failure('INVALID_INPUT', `Cannot read ${what}: ${messageOf(cause)}.`, { cause });

async function* streamChunks(stream: AsyncIterable<unknown>): AsyncGenerator<Uint8Array, void> {
  try {
    for await (const chunk of stream) {
      if (!ArrayBuffer.isView(chunk)) {
        throw invalidInput(`The stream gave ${describe(chunk)}, not bytes. Set no encoding on it.`);
      }
      const bytes = asBytes(chunk);
      for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES);
    }
  } catch (cause) {
    throw unreadable('the stream', cause);
  }
}

const inBlob = (blob: Blob): RandomAccess => ({
  size: blob.size,
  async read(position, length) {
    try {
      return new Uint8Array(await blob.slice(position, position + length).arrayBuffer());
    } catch (cause) {
      throw unreadable('the file', cause);
    }
  },
});

const bytesIn = (file: RandomAccess, path?: string): Bytes =>
  new Bytes(chunksBetween(file, 0, file.size), { file, path });

/** Opens any input but a path. */
export function openContent(input: unknown): Bytes {
  if (ArrayBuffer.isView(input)) return bytesIn(inMemory(asBytes(input)));
  if (['ArrayBuffer', 'SharedArrayBuffer'].includes(kindOf(input)))
    return openContent(new Uint8Array(input as ArrayBuffer));
  if (['Blob', 'File'].includes(kindOf(input)))
    return bytesIn(inBlob(input as Blob), (input as { name?: string }).name);
  if (typeof input === 'object' && input !== null && Symbol.asyncIterator in input) {
    return new Bytes(streamChunks(input as AsyncIterable<unknown>));
  }
  throw invalidInput(`readMatrix needs a path, bytes or a stream; got ${describe(input)}.`);
}
