import type { FileFormat, ReadWarning } from '../../types/io.js';
import { explainAllocation, invalidInput } from '../core/errors.js';
import { warning } from '../core/support/message.js';
import type { Bytes } from './bytes/bytes.js';
import { sniffFormat } from './bytes/sniff.js';
import type { Contents, Context, Reading } from './context.js';
import { finishReading } from './finish.js';
import { type ReadSettings, refuseForeignOptions } from './options.js';

export type { Reading };

/** Each is loaded on demand, so that no file pays for another format's parser. */
const READERS: Record<FileFormat, () => Promise<(bytes: Bytes, context: Context) => Promise<Contents>>> = {
  text: async () => (await import('./formats/delimited/delimited.js')).readDelimited,
  xlsx: async () => (await import('./formats/xlsx/workbook.js')).readWorkbook,
  npy: async () => (await import('./formats/numpy/npy.js')).readNpy,
  mtx: async () => (await import('./formats/matrix-market.js')).readMatrixMarket,
  json: async () => (await import('./formats/json/json.js')).readJson,
  sav: async () => (await import('./formats/spss/sav.js')).readSav,
  npz: async () => (await import('./formats/numpy/npz.js')).readNpz,
  h5ad: async () => (await import('./formats/single-cell/h5ad.js')).readAnnData,
  '10x': async () => (await import('./formats/single-cell/ten-x.js')).readTenX,
  bed: async () => (await import('./formats/plink.js')).readBed,
  parquet: async () => (await import('./formats/parquet/parquet.js')).readParquet,
};

export async function findFormat(bytes: Bytes, options: ReadSettings): Promise<FileFormat> {
  if ((await bytes.peek(1)).length === 0)
    throw invalidInput('The file is empty. Check that it was saved or exported in full.');
  const format = options.format ?? (await sniffFormat(bytes, options.encoding));
  // HDF5 is a container, whose first bytes do not tell what it holds.
  return format === 'hdf5' ? (await import('./formats/single-cell/identify.js')).identifyHdf5(bytes, options) : format;
}

/** Reads a matrix from bytes in any format, and closes them. Nothing here or below imports from Node. */
export async function readOpened(bytes: Bytes, options: ReadSettings): Promise<Reading> {
  const warnings: ReadWarning[] = [];
  const context: Context = { options, warn: (code, message) => warnings.push(warning(code, message)) };
  try {
    const format = await findFormat(bytes, options);
    const read = await READERS[format]();
    refuseForeignOptions(format, options);
    const { matrix, origin } = finishReading(await read(bytes, context), format, context);
    return { matrix: { ...matrix, warnings }, origin: { ...origin, companions: bytes.companions } };
  } catch (error) {
    throw explainAllocation(error);
  } finally {
    await bytes.close();
  }
}
