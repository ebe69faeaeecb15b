import type { DenseMatrix } from '../../../../types/index.js';
import { describe, invalidInput } from '../../../core/errors.js';
import { isSize, readCompressed, type StoredSparse } from '../stored-sparse.js';
import { placesOf } from '../../reshape.js';
import type { NumberMatrix } from '../../context.js';
import type { Dataset } from '../hdf5/dataset.js';
import { toNumbers } from '../hdf5/elements.js';
import type { Hdf5Object } from '../hdf5/object.js';
import { damaged } from '../hdf5/storage.js';
import { checkMemory } from '../../bytes/limits.js';
import type { ReadSettings } from '../../options.js';

/** A matrix of cells × genes in an HDF5 file, before any of its values are read. */
export interface StoredMatrix {
  rows: number;
  columns: number;
  isSparse: boolean;
  /** The stored values, in any order. */
  values: Dataset;
  read(kept: readonly number[] | undefined, options: ReadSettings): Promise<NumberMatrix>;
}

function sizesOf(shape: ArrayLike<number>, path: string): { rows: number; columns: number } {
  const [rows, columns] = [shape[0], shape[1]];
  if (shape.length !== 2 || !isSize(rows) || !isSize(columns))
    throw damaged(`${describe(path)} lacks a matrix's shape`);
  if (rows > 0 && columns > 0) return { rows, columns };
  throw invalidInput(`The matrix ${describe(path)} is empty (${rows}×${columns}). Save one with data.`);
}

async function readDense(
  dataset: Dataset,
  kept: readonly number[] | undefined,
  options: ReadSettings,
): Promise<DenseMatrix> {
  const [rows, stored] = dataset.shape;
  const columns = kept?.length ?? stored;
  checkMemory(8 * rows * columns, `The matrix, ${rows}×${columns},`, options);
  const places = placesOf(stored, kept);
  const data = new Float64Array(rows * columns);
  for await (const tile of dataset.tiles()) {
    const cells = toNumbers(tile);
    for (let i = 0; i < tile.rows; i++) {
      for (let j = 0; j < tile.columns; j++) {
        const place = places[tile.left + j];
        if (place >= 0) data[(tile.top + i) * columns + place] = cells[i * tile.width + j];
      }
    }
  }
  return { data, rows, columns };
}

export function denseMatrix({ dataset, path }: Hdf5Object): StoredMatrix {
  const sizes = sizesOf(dataset.shape, path);
  return { ...sizes, isSparse: false, values: dataset, read: (kept, options) => readDense(dataset, kept, options) };
}

/** A group with `indptr`, `indices` and `data`. */
export async function sparseMatrix(
  group: Hdf5Object,
  shape: ArrayLike<number>,
  byRows: boolean,
): Promise<StoredMatrix> {
  const sizes = sizesOf(shape, group.path);
  const values = await group.datasetAt('data');
  const [indptr, indices] = [await group.datasetAt('indptr'), await group.datasetAt('indices')];
  const stored: StoredSparse = { ...sizes, byRows, indptr, indices, values };
  return { ...sizes, isSparse: true, values, read: (kept, options) => readCompressed(stored, kept, options, damaged) };
}

export function areCounts(values: Float64Array): boolean {
  for (let k = 0; k < values.length; k++) if (!(values[k] >= 0 && Number.isInteger(values[k]))) return false;
  return true;
}

export const holdsCounts = (matrix: NumberMatrix): boolean =>
  areCounts('indptr' in matrix ? matrix.values : matrix.data);

/** What either form of Cell Ranger's output holds. All lists but `barcodes` have an item for each feature. */
export interface TenXSource {
  barcodes: string[];
  /** Gene symbols, which need not be distinct. */
  names: string[];
  /** Such as "Antibody Capture". Version 2 has only genes. */
  types?: string[];
  /** Empty where the file does not say. */
  genomes: string[];
  /** Cells × the kept features, or all. */
  read(kept: readonly number[] | undefined): Promise<NumberMatrix>;
}
