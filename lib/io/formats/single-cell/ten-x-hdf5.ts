import { describe, invalidInput, invalidOption } from '../../../core/errors.js';
import { option, text } from '../../../core/support/message.js';
import type { Bytes } from '../../bytes/bytes.js';
import type { Context } from '../../context.js';
import { Hdf5Object } from '../hdf5/object.js';
import { damaged } from '../hdf5/storage.js';
import { listSome } from '../../../core/support/phrases.js';
import { sparseMatrix, type TenXSource } from './stored-matrix.js';

/** Version 3 has one group, "matrix". Version 2 has one for each genome, under its name. */
export async function matrixGroups(root: Hdf5Object): Promise<Hdf5Object[]> {
  const groups = [];
  for (const name of await root.names()) {
    const group = await root.require(name);
    const members = await group.names();
    if (members.includes('barcodes') && members.includes('indptr')) groups.push(group);
  }
  return groups;
}

function chooseGroup(groups: Hdf5Object[], genome: string | undefined): Hdf5Object {
  const found = groups.length === 1 ? groups[0] : groups.find(({ path }) => path === genome);
  if (found) return found;
  if (groups.length === 0) throw invalidInput(text`The file holds no 10x matrix. Leave out ${option('format')}.`);
  const known = listSome(groups.map(({ path }) => describe(path)));
  throw (genome === undefined ? invalidInput : invalidOption)(
    text`The file has a matrix for each of the genomes ${known}. Set ${option('genome')} to one of them.`,
  );
}

export async function openHdf5(bytes: Bytes, { options }: Context): Promise<TenXSource> {
  const root = await Hdf5Object.open(await bytes.randomAccess(options), options);
  const group = chooseGroup(await matrixGroups(root), options.genome);
  // The compressed columns of genes × cells are the compressed rows of cells × genes.
  const stored = await sparseMatrix(group, (await (await group.datasetAt('shape')).numbers()).reverse(), true);
  const list = async (path: string, length = stored.columns): Promise<string[]> => {
    const dataset = await group.datasetAt(path);
    if (dataset.length === length) return dataset.texts();
    throw damaged(`${describe(path)} has ${dataset.length} items, but the matrix needs ${length}`);
  };

  const features = await (await group.find('features'))?.names();
  const names = await list(features ? 'features/name' : 'gene_names');
  return {
    barcodes: await list('barcodes', stored.rows),
    names,
    types: features && (await list('features/feature_type')),
    genomes: features?.includes('genome')
      ? await list('features/genome')
      : names.map(() => (features ? '' : group.path)),
    read: (kept) => stored.read(kept, options),
  };
}
