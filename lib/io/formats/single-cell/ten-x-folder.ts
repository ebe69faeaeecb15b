import { invalidInput } from '../../../core/errors.js';
import type { Bytes } from '../../bytes/bytes.js';
import { MATRIX_NAME, readCompanion } from '../../bytes/companion.js';
import type { Context } from '../../context.js';
import { compress, forEachEntry, placesOf } from '../../reshape.js';
import { readMatrixMarket } from '../matrix-market.js';
import type { TenXSource } from './stored-matrix.js';

/** With several genomes in its reference, Cell Ranger starts each Ensembl ID with the genome's name. */
const GENOME_PREFIX = /^(.+?)_+ENS/;

/** `bytes` are the Matrix Market file's. The features and barcodes are in text files beside it. */
export async function openFolder(bytes: Bytes, context: Context): Promise<TenXSource> {
  const { path } = bytes.whence;
  if (path === undefined || !MATRIX_NAME.test(path)) {
    throw invalidInput('A 10x matrix is read from an .h5 file, or by the path of its folder or of its matrix.mtx.');
  }
  bytes.companions.push(path);
  const prefix = path.replace(MATRIX_NAME, '');
  const features: string[][] = [];
  const barcodes: string[] = [];
  const featureFile = await readCompanion(bytes, [`${prefix}features.tsv`, `${prefix}genes.tsv`], context, (line) =>
    features.push(line.split('\t', 3)),
  );
  if (features.length === 0) throw invalidInput(`The file ${featureFile} lists no feature. Copy it again.`);
  const barcodeFile = await readCompanion(bytes, [`${prefix}barcodes.tsv`], context, (line) =>
    barcodes.push(line.split('\t')[0]),
  );
  const folder = path.split(/[/\\]/).at(-2);

  return {
    barcodes,
    names: features.map(([id, symbol]) => symbol || id),
    types: features.every(([, , type]) => type) ? features.map(([, , type]) => type) : undefined,
    genomes: features.map(([id]) =>
      folder && folder === context.options.genome ? folder : (GENOME_PREFIX.exec(id)?.[1] ?? ''),
    ),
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
