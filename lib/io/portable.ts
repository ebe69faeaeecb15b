// The readers for browsers, which have files but no folders.
import type { ReadOptions } from '../../types/io.js';
import { describe, FlipPAError, invalidInput } from '../core/errors.js';
import { listSome } from '../core/support/phrases.js';
import type { Bytes } from './bytes/bytes.js';
import { MATRIX_NAME } from './bytes/companion.js';
import { openContent } from './bytes/source.js';
import { decompress, withoutGzip } from './bytes/unpack.js';
import { findFormat, type Reading, readOpened } from './core.js';
import { type ReadSettings, resolveReadOptions } from './options.js';

export type { Reading };

type Content = Uint8Array | ArrayBuffer | Blob | AsyncIterable<Uint8Array>;

/** What PLINK and Cell Ranger write beside a matrix. */
const COMPANION = /(?:\.(?:bim|fam|log|nosex)|(?:barcodes|features|genes)\.tsv)(?:\.gz)?$/i;

const PLINK_LIST = /\.(?:bim|fam)$/i;

const CHOOSE_TOGETHER = 'Choose all three files at once.';

const open = (input: Content, options: ReadSettings): Promise<Bytes> =>
  withoutGzip(openContent(input), (packed) => decompress(packed, 'gzip'), options);

/** Of files that were chosen together, the one with the matrix. */
export function mainFileOf<F extends { name: string }>(files: readonly F[]): F {
  const matrices = files.filter(({ name }) => !(files.length > 1 ? COMPANION : PLINK_LIST).test(name));
  if (matrices.length === 1) return matrices[0];
  const names = listSome(files.map(({ name }) => describe(name)));
  throw invalidInput(
    matrices.length > 1
      ? `There are ${files.length} files: ${names}. Choose one. Only the three files of PLINK or of 10x go together.`
      : `The numbers are not in ${names}, but in the .bed or the matrix.mtx. ${CHOOSE_TOGETHER}`,
  );
}

/** `readMatrix` for one file, or for a matrix and the files that belong beside it. */
export async function readPortable(
  input: Content | readonly (Blob & { name: string })[],
  given?: ReadOptions,
): Promise<Reading> {
  const options = resolveReadOptions(given);
  if (!Array.isArray(input)) return readOpened(await open(input as Content, options), options);
  const files = input as readonly (Blob & { name: string })[];
  const main = mainFileOf(files);
  const bytes = await open(main, options);
  bytes.whence.missingFileRemedy = CHOOSE_TOGETHER;
  bytes.whence.openBeside = async (path) => {
    const file = files.find(({ name }) => name === path);
    return file && open(file, options);
  };
  const isTenX = files.length > 1 && MATRIX_NAME.test(main.name);
  return readOpened(bytes, isTenX ? { ...options, format: '10x' } : options);
}

/** A workbook's sheets. Any other file has none, and nor has one that cannot be read: reading it says why. */
export async function listSheets(file: Blob): Promise<{ name: string; hidden: boolean }[]> {
  const options = resolveReadOptions({});
  try {
    const bytes = await open(file, options);
    if ((await findFormat(bytes, options)) !== 'xlsx') return [];
    const { sheets } = await (await import('./formats/xlsx/workbook.js')).openWorkbook(bytes, options);
    return sheets.map(({ name, hidden }) => ({ name, hidden }));
  } catch (error) {
    if (error instanceof FlipPAError) return [];
    throw error;
  }
}
