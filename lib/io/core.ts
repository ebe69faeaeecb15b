import type { AnyNamedMatrix, FileFormat, ReadWarning } from '../../types/io.js';
import { explainAllocation, invalidInput } from '../core/errors.js';
import { warning } from '../core/support/message.js';
import type { Bytes } from './bytes/bytes.js';
import type { FileOrigin, Reader } from './contents.js';
import { type ReadSettings, refuseForeignOptions } from './options.js';
import { transpose } from './reshape.js';
import { sniffFormat } from './bytes/sniff.js';

export type { FileOrigin };

/** Each is loaded on demand, so that no file pays for another format's parser. */
export type Readers = Partial<Record<FileFormat, () => Promise<Reader>>>;

const PORTABLE_READERS: Readers = {
  text: async () => (await import('./formats/delimited/delimited.js')).readDelimited,
  xlsx: async () => (await import('./formats/xlsx/workbook.js')).readWorkbook,
  npy: async () => (await import('./formats/numpy/npy.js')).readNpy,
  mtx: async () => (await import('./formats/matrix-market.js')).readMatrixMarket,
  json: async () => (await import('./formats/json/json.js')).readJson,
  sav: async () => (await import('./formats/spss/sav.js')).readSav,
  npz: async () => (await import('./formats/numpy/npz.js')).readNpz,
};

/** What Node adds to the formats that can be read anywhere. */
export interface Extension {
  readers: Readers;
  /** HDF5 is a container, whose first bytes do not tell what it holds. */
  identifyHdf5(bytes: Bytes, options: ReadSettings): Promise<FileFormat>;
}

export interface Reading {
  matrix: AnyNamedMatrix;
  origin: FileOrigin;
}

const needsNode = (format: string): Error =>
  invalidInput(
    `The file's format is ${format}, which flippa reads only in Node. Run "npx flippa" on it in a terminal.`,
  );

async function findFormat(bytes: Bytes, options: ReadSettings, extension?: Extension): Promise<FileFormat> {
  const head = await bytes.peek(1024);
  if (head.length === 0) throw invalidInput('The file is empty. Check that it was saved or exported in full.');
  const format = options.format ?? sniffFormat(head, options.encoding, bytes.whence.path);
  if (format !== 'hdf5') return format;
  if (!extension) throw needsNode('HDF5');
  return extension.identifyHdf5(bytes, options);
}

/** Reads a matrix from bytes in any format, and closes them. Nothing here or below imports from Node. */
export async function readOpened(bytes: Bytes, options: ReadSettings, extension?: Extension): Promise<Reading> {
  const warnings: ReadWarning[] = [];
  try {
    const format = await findFormat(bytes, options, extension);
    const read = await (PORTABLE_READERS[format] ?? extension?.readers[format])?.();
    if (!read) throw needsNode(format);
    refuseForeignOptions(format, options);
    const loaded = await read(bytes, { options, warn: (code, message) => warnings.push(warning(code, message)) });
    const { matrix, origin, annotations, ...text } = options.transpose ? transpose(loaded) : loaded;
    const { rowNames = null, columnNames = null, labels = null } = text;
    const asked = options.annotationColumns && { annotations: annotations ?? [] };
    return { matrix: { ...matrix, rowNames, columnNames, labels, ...asked, warnings }, origin: { ...origin, format } };
  } catch (error) {
    throw explainAllocation(error);
  } finally {
    await bytes.close();
  }
}
