import type { ReadOptions } from '../../types/io.js';
import { type Reading, readOpened } from './core.js';
import { resolveReadOptions } from './options.js';
import { openContent } from './bytes/source.js';
import { decompress, withoutGzip } from './bytes/unpack.js';

export type { Reading };

/** `readMatrix` for browsers: every format but h5ad, 10x, PLINK and Parquet. */
export async function readPortable(
  input: Uint8Array | Blob | AsyncIterable<Uint8Array>,
  given?: ReadOptions,
): Promise<Reading> {
  const options = resolveReadOptions(given);
  return readOpened(await withoutGzip(openContent(input), (packed) => decompress(packed, 'gzip'), options), options);
}
