import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, invalidInput } from '../../core/errors.js';
import { option, text } from '../../core/support/message.js';
import { listSome } from '../../core/support/phrases.js';
import type { ReadSettings } from '../options.js';
import { MATRIX_NAME } from './companion.js';
import { convertFirst } from './unsupported.js';

/** Stores that keep one table as a folder of files. Spark and Arrow name the parts, or a folder for each group. */
async function refuseStore(folder: string): Promise<void> {
  const names = await readdir(folder).catch((): string[] => []);
  if (names.some((name) => ['.zgroup', '.zarray', 'zarr.json'].includes(name))) throw convertFirst('zarr', folder);
  const group = names.find((name) => name.includes('='));
  const files = group ? await readdir(join(folder, group), { recursive: true }).catch(() => []) : names;
  const parts = files.filter((name) => !/^[._]/.test(name));
  const isPart = (name: string): boolean => name.endsWith('.parquet');
  if (parts.some(isPart) && (group || parts.every(isPart))) throw convertFirst('parquetParts', folder);
}

async function matricesIn(folder: string): Promise<string[]> {
  const names = await readdir(folder).catch((): string[] => []);
  // macOS leaves "._" files on foreign disks. An unpacked copy beside its gzip file is the same matrix.
  return names
    .filter((name) => MATRIX_NAME.test(name) && !name.startsWith('._') && !names.includes(`${name}.gz`))
    .sort();
}

/** The path of the matrix in a 10x folder, or nothing if the folder is no such thing. */
export async function findMatrixFile(folder: string, { genome }: ReadSettings): Promise<string | undefined> {
  const names = await matricesIn(folder);
  if (names.length === 1) return join(folder, names[0]);
  if (names.length > 1) {
    throw invalidInput(
      text`The folder has several matrices: ${listSome(names.map(describe))}. Name one, with ${option('format', '10x')}.`,
    );
  }
  // Version 2 has a folder for each genome, and Cell Ranger's "outs" has the raw and the filtered matrix.
  const inner = [];
  for (const entry of await readdir(folder, { withFileTypes: true }).catch(() => [])) {
    const [matrix] = entry.isDirectory() ? await matricesIn(join(folder, entry.name)) : [];
    if (matrix && entry.name === genome) return join(folder, entry.name, matrix);
    if (matrix) inner.push(describe(entry.name));
  }
  if (inner.length === 0) return void (await refuseStore(folder));
  throw invalidInput(
    `The folder has no matrix of its own. Name one of the 10x folders in it: ${listSome(inner.sort())}.`,
  );
}
