import { existsSync } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { pipeline, Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { createGunzip } from 'node:zlib';
import { Bytes, CHUNK_BYTES, type RandomAccess } from './bytes.js';
import { fileError } from './file-error.js';
import type { ReadSettings } from '../options.js';
import { openContent } from './source.js';
import { type Unpack, withoutGzip } from './unpack.js';

/** Node ends the process if one read asks for 2 GiB or more. */
const MAX_READ_BYTES = 2 ** 30;

export const isPath = (input: unknown): input is string | URL => typeof input === 'string' || input instanceof URL;

export const pathOf = (input: string | URL): string => (typeof input === 'string' ? input : fileURLToPath(input));

async function* fileChunks(handle: FileHandle, path: string | URL): AsyncGenerator<Uint8Array, void> {
  try {
    yield* handle.createReadStream({ highWaterMark: CHUNK_BYTES, autoClose: false });
  } catch (error) {
    throw fileError('read', path, error);
  }
}

const onDisk = (handle: FileHandle, size: number, path: string | URL): RandomAccess => ({
  size,
  async read(position, length) {
    const bytes = new Uint8Array(Math.max(0, Math.min(length, size - position)));
    let filled = 0;
    try {
      while (filled < bytes.length) {
        const wanted = Math.min(bytes.length - filled, MAX_READ_BYTES);
        const { bytesRead } = await handle.read(bytes, filled, wanted, position + filled);
        if (bytesRead === 0) break;
        filled += bytesRead;
      }
    } catch (error) {
      throw fileError('read', path, error);
    }
    return bytes.subarray(0, filled);
  },
});

async function openPath(path: string | URL): Promise<Bytes> {
  let handle: FileHandle | undefined;
  try {
    handle = await open(path);
    const stats = await handle.stat();
    return new Bytes(fileChunks(handle, path), {
      path: pathOf(path),
      file: stats.isFile() ? onDisk(handle, stats.size, path) : undefined,
      release: handle.close.bind(handle),
    });
  } catch (error) {
    await handle?.close();
    throw fileError('read', path, error);
  }
}

// A failure of either stream surfaces where the result is read.
const gunzip: Unpack = (packed) => pipeline(Readable.from(packed), createGunzip({ chunkSize: CHUNK_BYTES }), () => {});

/** The input's bytes, unpacked if they are gzipped. The caller closes them. */
export async function openBytes(input: unknown, options: ReadSettings): Promise<Bytes> {
  const bytes = await withoutGzip(isPath(input) ? await openPath(input) : openContent(input), gunzip, options);
  if (isPath(input))
    bytes.whence.openBeside = async (path) => (existsSync(path) ? openBytes(path, options) : undefined);
  return bytes;
}
