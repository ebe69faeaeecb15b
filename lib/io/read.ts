import { stat } from 'node:fs/promises';
import { usableMemory } from '../backends/machine.js';
import { findMatrixFile } from './bytes/folder.js';
import { isPath, openBytes, pathOf } from './bytes/open.js';
import { type Reading, readOpened } from './core.js';
import { resolveReadOptions } from './options.js';

export type { Reading };

/** Reads a file, a 10x folder, bytes or a stream. */
export async function readWithOrigin(input: unknown, given: unknown): Promise<Reading> {
  const options = resolveReadOptions(given, usableMemory());
  // A path that cannot be looked at gets its error when it is opened.
  if (
    isPath(input) &&
    (options.format ?? '10x') === '10x' &&
    (await stat(input).catch(() => undefined))?.isDirectory()
  ) {
    const matrix = await findMatrixFile(pathOf(input), options);
    if (matrix) return readOpened(await openBytes(matrix, options), { ...options, format: '10x' });
  }
  return readOpened(await openBytes(input, options), options);
}
