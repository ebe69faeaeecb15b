import { stat } from 'node:fs/promises';
import { usableMemory } from '../backends/machine.js';
import { type Extension, type Reading, readOpened } from './core.js';
import { isPath, openBytes, pathOf } from './bytes/open.js';
import { resolveReadOptions } from './options.js';

export type { Reading };

const NODE: Extension = {
  readers: {
    h5ad: async () => (await import('./formats/single-cell/h5ad.js')).readAnnData,
    '10x': async () => (await import('./formats/single-cell/ten-x.js')).readTenX,
    bed: async () => (await import('./formats/plink.js')).readBed,
    parquet: async () => (await import('./formats/parquet/parquet.js')).readParquet,
  },
  identifyHdf5: async (bytes, options) =>
    (await import('./formats/single-cell/identify.js')).identifyHdf5(bytes, options),
};

/** Reads a file, a 10x folder, bytes or a stream. */
export async function readWithOrigin(input: unknown, given: unknown): Promise<Reading> {
  const options = resolveReadOptions(given, usableMemory());
  // A path that cannot be looked at gets its error when it is opened.
  if (
    isPath(input) &&
    (options.format ?? '10x') === '10x' &&
    (await stat(input).catch(() => undefined))?.isDirectory()
  ) {
    const { findMatrixFile } = await import('./formats/single-cell/ten-x-folder.js');
    const matrix = await findMatrixFile(pathOf(input), options);
    if (matrix) return readOpened(await openBytes(matrix, options), { ...options, format: '10x' }, NODE);
  }
  return readOpened(await openBytes(input, options), options, NODE);
}
