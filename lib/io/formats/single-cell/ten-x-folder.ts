import { readdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { describe, invalidInput } from '../../../core/errors.js';
import { option, text } from '../../../core/support/message.js';
import type { Bytes } from '../../bytes/bytes.js';
import { readCompanion } from '../../bytes/companion.js';
import { placesOf } from '../stored-sparse.js';
import type { Context } from '../../context.js';
import { readMatrixMarket } from '../matrix-market.js';
import type { ReadSettings } from '../../options.js';
import { listSome } from '../../phrases.js';
import { compress, forEachEntry } from '../../reshape.js';
import type { TenXSource } from './ten-x-source.js';

/** GEO puts a sample's name before those of the three files. */
const MATRIX_NAME = /matrix\.mtx(\.gz)?$/;

/** With several genomes in its reference, Cell Ranger starts each Ensembl ID with the genome's name. */
const GENOME_PREFIX = /^(.+?)_+ENS/;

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
  if (inner.length === 0) return undefined;
  throw invalidInput(
    `The folder has no matrix of its own. Name one of the 10x folders in it: ${listSome(inner.sort())}.`,
  );
}

/** `bytes` are the Matrix Market file's. The features and barcodes are in text files beside it. */
export async function openFolder(bytes: Bytes, context: Context): Promise<TenXSource> {
  const { path } = bytes.whence;
  if (path === undefined || !MATRIX_NAME.test(path)) {
    throw invalidInput('A 10x matrix is read from an .h5 file, or by the path of its folder or of its matrix.mtx.');
  }
  const prefix = path.replace(MATRIX_NAME, '');
  const features: string[][] = [];
  const barcodes: string[] = [];
  const featureFile = await readCompanion([`${prefix}features.tsv`, `${prefix}genes.tsv`], context, (line) =>
    features.push(line.split('\t', 3)),
  );
  if (features.length === 0) throw invalidInput(`The file ${featureFile} lists no feature. Copy it again.`);
  const barcodeFile = await readCompanion([`${prefix}barcodes.tsv`], context, (line) =>
    barcodes.push(line.split('\t')[0]),
  );
  const folder = basename(dirname(path));

  return {
    barcodes,
    names: features.map(([id, symbol]) => symbol || id),
    types: features.every(([, , type]) => type) ? features.map(([, , type]) => type) : undefined,
    genomes: features.map(([id]) => (folder === context.options.genome ? folder : (GENOME_PREFIX.exec(id)?.[1] ?? ''))),
    async read(kept) {
      // The options that pick columns are about genes, which are still rows here.
      const { memoryLimit, unpackLimit } = context.options;
      const { matrix } = await readMatrixMarket(bytes, { ...context, options: { memoryLimit, unpackLimit } });
      if (matrix.rows !== features.length || matrix.columns !== barcodes.length) {
        throw invalidInput(
          `The matrix has ${matrix.rows} features and ${matrix.columns} cells, but ${featureFile} lists ${features.length} ` +
            `and ${barcodeFile} lists ${barcodes.length}. One of them is cut short or from another run. Copy all three again.`,
        );
      }
      if (!('indptr' in matrix))
        throw invalidInput('The matrix is dense, so not from Cell Ranger. Name its file alone.');
      const places = placesOf(matrix.rows, kept);
      return compress(matrix.columns, kept?.length ?? matrix.rows, (visit) =>
        forEachEntry(matrix, (feature, cell, value) => places[feature] < 0 || visit(cell, places[feature], value)),
      );
    },
  };
}
