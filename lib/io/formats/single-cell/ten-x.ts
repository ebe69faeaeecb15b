import { describe, invalidInput, invalidOption } from '../../../core/errors.js';
import { option, text } from '../../../core/support/message.js';
import { meansMissing } from '../../../core/support/parse-number.js';
import { keptColumns, RowDescriptions, someColumns } from '../../table/descriptions.js';
import type { Bytes } from '../../bytes/bytes.js';
import { isHdf5 } from '../../bytes/sniff.js';
import type { Contents, Context } from '../../context.js';
import { counted, listSome } from '../../../core/support/phrases.js';
import { FileColumns } from '../../table/select.js';
import { holdsCounts, type TenXSource } from './stored-matrix.js';
import { openFolder } from './ten-x-folder.js';
import { openHdf5 } from './ten-x-hdf5.js';

const GENES = 'Gene Expression';

const listed = (names: Iterable<string>): string => listSome([...names].map(describe), 10);

function chooseTypes(present: Set<string>, given: readonly string[] | undefined): Set<string> {
  const wanted = given?.flatMap((item) => item.split(',')).map((item) => item.trim());
  // Tools that rewrite the file, such as CellBender, may lose the types. One type alone leaves nothing to choose.
  if (wanted ? wanted.includes('all') : present.size === 1 && meansMissing([...present][0])) return present;
  const find = (name: string): string => {
    const found = [...present].find((type) => type.toLowerCase() === name.toLowerCase());
    if (found !== undefined) return found;
    throw (given ? invalidOption : invalidInput)(
      text`The file has no features of the type ${describe(name)}. Set ${option('featureTypes')} to one of ${listed(present)}.`,
    );
  };
  return new Set((wanted ?? [GENES]).map(find));
}

/** The features that the options leave, or nothing if that is all of them. */
function chooseFeatures(
  { names, types = names.map(() => GENES), genomes }: TenXSource,
  file: FileColumns,
  { options, warn }: Context,
): { kept?: number[]; setAside: NonNullable<Contents['setAside']> } {
  const { genome, featureTypes } = options;
  if (genome !== undefined && !genomes.includes(genome)) {
    const known = new Set(genomes.filter(Boolean));
    const remedy = known.size > 0 ? `has ${listed(known)}. Pick one` : 'names no genome. Leave it out';
    throw invalidOption(text`${option('genome')} names ${describe(genome)}, but the file ${remedy}.`);
  }
  const wanted = chooseTypes(new Set(types), featureTypes);
  // Antibodies and guides belong to no genome.
  const chosen = (keptColumns(file, options) ?? [...names.keys()]).filter(
    (j) => genome === undefined || genomes[j] === genome || (types[j] !== GENES && !meansMissing(types[j])),
  );
  const kept = chosen.filter((j) => wanted.has(types[j]));
  if (kept.length === 0) {
    throw invalidOption(text`No feature is left. Widen ${option('featureTypes')} or ${option('columns')}.`);
  }
  const others = featureTypes ? [] : chosen.filter((j) => !wanted.has(types[j]));
  if (others.length > 0) {
    warn(
      'FEATURES_SET_ASIDE',
      text`Read gene expression only, and set aside ${counted(others.length, 'feature')} of the type
        ${listed(new Set(others.map((j) => types[j])))}. To read every type, use ${option('featureTypes', 'all')}.`,
    );
  }
  const setAside = others.map((j) => ({ position: j + 1, name: names[j], reason: types[j] }));
  return { kept: kept.length < names.length ? kept : undefined, setAside };
}

/** Cell Ranger's matrix, from an .h5 file or from the Matrix Market file of a folder, as cells × genes. */
export async function readTenX(bytes: Bytes, context: Context): Promise<Contents> {
  const isOneFile = await isHdf5(bytes);
  const source = await (isOneFile ? openHdf5 : openFolder)(bytes, context);
  const features = new FileColumns(source.names.length, source.names);
  const { kept, setAside } = chooseFeatures(source, features, context);
  const descriptions = new RowDescriptions(new FileColumns(1, ['barcode'], 'the list of cells'), context.options);
  const described = await descriptions.read(() => source.barcodes, source.barcodes, 'barcode');
  const matrix = await source.read(kept);
  const traits = [isOneFile ? '10x HDF5' : '10x folder', 'cells in rows', 'sparse'];
  const counts = holdsCounts(matrix);
  // The cells have nothing but their barcodes.
  return { matrix, ...described, ...someColumns(traits, features, kept), setAside, counts, annotationNames: [] };
}
