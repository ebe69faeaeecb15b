import type { FileFormat } from '../../../../types/io.js';
import { describe, invalidInput } from '../../../core/errors.js';
import type { Bytes } from '../../bytes/bytes.js';
import { Hdf5Object } from '../hdf5/object.js';
import type { ReadSettings } from '../../options.js';
import { listSome } from '../../../core/support/phrases.js';
import { convertFirst } from '../../bytes/unsupported.js';
import { matrixGroups } from './ten-x-hdf5.js';

/** What an HDF5 file holds, from the names at its top. */
export async function identifyHdf5(bytes: Bytes, options: ReadSettings): Promise<FileFormat> {
  const root = await Hdf5Object.open(await bytes.randomAccess(options), options);
  const names = await root.names();
  if (names.includes('mod')) {
    throw invalidInput('The file is MuData, which holds several matrices. Save one of them as .h5ad.');
  }
  if (names.includes('X') || (names.includes('obs') && names.includes('var'))) return 'h5ad';
  if (names.includes('matrix') && names.includes('row_attrs')) throw convertFirst('loom', bytes.whence.path);
  if (names.includes('observation') && names.includes('sample')) throw convertFirst('biom', bytes.whence.path);
  if ((await matrixGroups(root)).length > 0) return '10x';
  throw invalidInput(
    `The file is HDF5, but neither AnnData nor a 10x matrix: it holds ${listSome(names.map(describe)) || 'nothing'}. ` +
      'Save the matrix as .h5ad, .npy or CSV.',
  );
}
