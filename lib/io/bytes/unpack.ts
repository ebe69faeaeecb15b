import { FlipPAError, invalidInput, messageOf } from '../../core/errors.js';
import { Bytes, type RandomAccess, viewOf } from './bytes.js';
import { checkUnpacked } from './limits.js';
import type { ReadSettings } from '../options.js';

export type Unpack = (packed: AsyncIterable<Uint8Array>) => AsyncIterable<Uint8Array>;

/** No deflate stream unpacks to more than this many times its size. */
const MAX_DEFLATE_RATIO = 1032;

/** The header and trailer of RFC 1952. */
const EMPTY_GZIP_BYTES = 18;

/** Node's own, which is quicker for small pieces. Browsers lack it, and Node before 20.16 gives it only to an import. */
export const zlib = globalThis.process?.getBuiltinModule?.('node:zlib') as typeof import('node:zlib') | undefined;

/** Unpacks with what browsers and Node both have. `'deflate'` is the zlib format. */
export async function* decompress(
  packed: AsyncIterable<Uint8Array>,
  format: 'gzip' | 'deflate',
): AsyncGenerator<Uint8Array, void> {
  const { readable, writable } = new DecompressionStream(format);
  const writer = (writable as WritableStream<Uint8Array>).getWriter();
  const reader = (readable as ReadableStream<Uint8Array>).getReader();
  const chunks = packed[Symbol.asyncIterator]();
  let isFed = false;
  const feed = async (): Promise<void> => {
    const next = await chunks.next();
    isFed = next.done === true;
    await (next.done ? writer.close() : writer.write(next.value));
  };
  try {
    // More goes in only when the output is used up. With a pipe, Node queues hundreds of megabytes.
    for (let feeding = feed(); ;) {
      const reading = reader.read();
      while (!(await Promise.race([reading, feeding])) && !isFed) feeding = feed();
      const { done, value } = await reading;
      if (done) return;
      yield value;
    }
  } finally {
    // A stream that failed has already thrown its error above.
    await reader.cancel().catch(() => {});
  }
}

/** A gzip file ends with its unpacked size, which lets an honest one be refused unread. */
async function checkClaimedSize(file: RandomAccess, options: ReadSettings): Promise<void> {
  if (file.size <= EMPTY_GZIP_BYTES) return;
  const claimed = viewOf(await file.read(file.size - 4, 4)).getUint32(0, true);
  if (claimed <= file.size * MAX_DEFLATE_RATIO) checkUnpacked(claimed, options, 'The file is cut short, or unpacks');
}

async function* unpacked(packed: Bytes, gunzip: Unpack, options: ReadSettings): AsyncGenerator<Uint8Array, void> {
  let size = 0;
  try {
    const { file, path } = packed.whence;
    if (file && path !== undefined) await checkClaimedSize(file, options);
    for await (const chunk of gunzip(packed)) {
      checkUnpacked((size += chunk.length), options);
      yield chunk;
    }
  } catch (error) {
    if (error instanceof FlipPAError) throw error;
    throw invalidInput(`The gzip file is damaged or cut short (${messageOf(error)}). Copy or download it again.`);
  }
}

/** The same bytes, unpacked if they are gzipped. */
export async function withoutGzip(bytes: Bytes, gunzip: Unpack, options: ReadSettings): Promise<Bytes> {
  const head = await bytes.peek(2).catch(async (error: unknown) => {
    await bytes.close();
    throw error;
  });
  if (head[0] !== 0x1f || head[1] !== 0x8b) return bytes;
  // The unpacker ends a caller's stream itself. To wait for that would be to wait for the stream's next chunk.
  const { path, release } = bytes.whence;
  return new Bytes(unpacked(bytes, gunzip, options), { path, release: release && (() => bytes.close()) });
}
