import { checkMemory } from './limits.js';
import type { ReadSettings } from '../options.js';

/** The size of the pieces in which a file is read. */
export const CHUNK_BYTES = 65_536;

export function concat(chunks: readonly Uint8Array[]): Uint8Array {
  if (chunks.length === 1) return chunks[0];
  const whole = new Uint8Array(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    whole.set(chunk, at);
    at += chunk.length;
  }
  return whole;
}

/** One character for each byte. `TextDecoder`'s "latin1" is Windows-1252, which is not that. */
export function latin1(bytes: Uint8Array): string {
  let characters = '';
  // In pieces, since a call takes only so many arguments.
  for (let at = 0; at < bytes.length; at += 8192) characters += String.fromCharCode(...bytes.subarray(at, at + 8192));
  return characters;
}

export const baseName = (path: string): string => path.replace(/^.*[/\\]/s, '');

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** A file that can be read at any position. */
export interface RandomAccess {
  size: number;
  /** Gives fewer bytes than `length` only at the end of the file. They must not be changed. */
  read(position: number, length: number): Promise<Uint8Array>;
}

export const inMemory = (bytes: Uint8Array): RandomAccess => ({
  size: bytes.length,
  read: (position, length) => Promise.resolve(bytes.subarray(position, position + length)),
});

export async function* chunksBetween(file: RandomAccess, start: number, end: number): AsyncGenerator<Uint8Array, void> {
  const last = Math.min(end, file.size);
  for (let at = start; at < last; at += CHUNK_BYTES) yield await file.read(at, Math.min(CHUNK_BYTES, last - at));
}

/** Where a stream of bytes comes from, as far as that is known. */
export interface Whence {
  /** The path, or in a browser the file's name. */
  path?: string;
  /** The same bytes, if they need not be read in order. */
  file?: RandomAccess;
  /** Opens another file by its path, if there is one. */
  openBeside?: (path: string) => Promise<Bytes | undefined>;
  /** What to do if there is none, where adding it to a folder is no help. */
  missingFileRemedy?: string;
  /** Frees what the stream holds, even if it was never read. */
  release?: () => Promise<void>;
}

/** A stream of bytes whose start can be looked at before a reader is chosen. */
export class Bytes implements AsyncIterable<Uint8Array> {
  /** The paths of the other files that were read with this one. */
  readonly companions: string[] = [];
  private held: Uint8Array = new Uint8Array(0);

  constructor(
    private readonly chunks: AsyncGenerator<Uint8Array, void>,
    readonly whence: Whence = {},
  ) {}

  /** The next `length` bytes, or fewer at the end, without consuming them. */
  async peek(length: number): Promise<Uint8Array> {
    const pieces = this.held.length > 0 ? [this.held] : [];
    for (let size = this.held.length; size < length;) {
      const next = await this.chunks.next();
      if (next.done) break;
      pieces.push(next.value);
      size += next.value.length;
    }
    this.held = concat(pieces);
    return this.held.subarray(0, length);
  }

  async take(length: number): Promise<Uint8Array> {
    const taken = await this.peek(length);
    this.held = this.held.subarray(taken.length);
    return taken;
  }

  /** Everything that is left, for formats that cannot be read in one pass. The stream is then closed. */
  async whole(options: ReadSettings): Promise<Uint8Array> {
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of this) {
      checkMemory((size += chunk.length), 'The file', options);
      chunks.push(chunk);
    }
    await this.close();
    return concat(chunks);
  }

  /** The whole file, of which nothing may have been taken. Only a pipe or a gzip file has to be held in memory. */
  async randomAccess(options: ReadSettings): Promise<RandomAccess> {
    // What was read is put back, so that `peek` still shows the start.
    return (this.whence.file ??= inMemory((this.held = await this.whole(options))));
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array, void> {
    if (this.held.length > 0) yield await this.take(this.held.length);
    yield* this.chunks;
  }

  async close(): Promise<void> {
    await this.chunks.return();
    await this.whence.release?.();
  }
}
