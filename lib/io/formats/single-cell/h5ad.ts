import { describe, FlipPAError, invalidInput, invalidOption } from '../../../core/errors.js';
import { joined, type Message, option, text } from '../../../core/support/message.js';
import { keptColumns, RowDescriptions, someColumns } from '../../table/descriptions.js';
import type { Bytes } from '../../bytes/bytes.js';
import type { Contents, Context } from '../../context.js';
import { toNumbers } from '../hdf5/elements.js';
import { Hdf5Object } from '../hdf5/object.js';
import { unsupported } from '../hdf5/storage.js';
import { checkMemory } from '../../bytes/limits.js';
import { listSome } from '../../../core/support/phrases.js';
import { FileColumns } from '../../table/select.js';
import { openDataFrame } from './data-frame.js';
import { areCounts, denseMatrix, holdsCounts, sparseMatrix, type StoredMatrix } from './stored-matrix.js';

/** One of the file's matrices: its value of `layer`, where it is, and where its genes are described. */
interface Layer {
  name: string;
  path: string;
  genes: string;
}

/** How many values of another layer must be counts for it to be recommended. Scaled data fails within a few. */
const SAMPLED_VALUES = 1_000_000;

async function listLayers(root: Hdf5Object): Promise<Layer[]> {
  const names = await root.names();
  // Some releases of anndata 0.12 write a placeholder for an X that is None.
  const hasX = names.includes('X') && (await (await root.require('X')).attribute('encoding-type'))?.[0] !== 'null';
  const layers: Layer[] = hasX ? [{ name: 'X', path: 'X', genes: 'var' }] : [];
  if (names.includes('raw.X')) layers.push({ name: 'raw', path: 'raw.X', genes: 'raw.var' });
  if ((await (await root.find('raw'))?.names())?.includes('X'))
    layers.push({ name: 'raw', path: 'raw/X', genes: 'raw/var' });
  for (const name of (await (await root.find('layers'))?.names()) ?? []) {
    const path = `layers/${name}`;
    layers.push({ name: layers.some((other) => other.name === name) ? path : name, path, genes: 'var' });
  }
  return layers;
}

function chooseLayer(layers: Layer[], wanted: string | undefined): Layer {
  const found = layers.find(({ name, path }) => name === (wanted ?? 'X') || path === wanted);
  if (found) return found;
  if (layers.length === 0) throw invalidInput('The h5ad file has no X, and no other matrix. Save it again with its X.');
  const known = listSome(
    layers.map(({ name }) => describe(name)),
    20,
  );
  if (wanted === undefined)
    throw invalidInput(text`The h5ad file has no X. Set ${option('layer')} to one of ${known}.`);
  throw invalidOption(
    text`${option('layer')} names ${describe(wanted)}, but the file's matrices are ${known}. Pick one.`,
  );
}

async function openMatrix(root: Hdf5Object, { path }: Layer): Promise<StoredMatrix> {
  const object = await root.require(path);
  if (object.isDataset) return denseMatrix(object);
  // Before anndata 0.7, the attributes had the names of the h5sparse package.
  const [encoding] = (await object.attribute('encoding-type')) ?? (await object.attribute('h5sparse_format')) ?? [];
  const shape = (await object.attribute('shape')) ?? (await object.attribute('h5sparse_shape')) ?? [];
  if (!/^cs[rc](_matrix)?$/.test(encoding))
    throw unsupported(`the encoding ${describe(encoding)} for ${describe(path)}`);
  return sparseMatrix(object, shape.map(Number), encoding.startsWith('csr'));
}

async function startsWithCounts(root: Hdf5Object, layer: Layer): Promise<boolean> {
  let seen = 0;
  let hasNonZero = false;
  try {
    for await (const tile of (await openMatrix(root, layer)).values.tiles()) {
      const values = toNumbers(tile);
      if (!areCounts(values)) return false;
      hasNonZero ||= values.some(Boolean);
      if ((seen += values.length) >= SAMPLED_VALUES && hasNonZero) break;
    }
  } catch (error) {
    // A fault in a layer that nobody asked for is no reason to refuse the file.
    if (error instanceof FlipPAError) return false;
    throw error;
  }
  return hasNonZero;
}

function whereCountsAre(names: string[]): Message {
  const start = 'X does not hold counts: it seems to be normalised or scaled.';
  if (names.length === 0) return text`${start} No other matrix in the file holds counts.`;
  const choices = names.slice(0, 5).map((name) => option('layer', name));
  return text`${start} To read the counts, use ${joined(choices, ' or ')}.`;
}

/** An AnnData file, as cells × genes. */
export async function readAnnData(bytes: Bytes, { options, warn }: Context): Promise<Contents> {
  const root = await Hdf5Object.open(await bytes.randomAccess(options), options);
  const layers = await listLayers(root);
  const layer = chooseLayer(layers, options.layer);
  const stored = await openMatrix(root, layer);
  checkMemory(8 * (stored.rows + stored.columns), `The shape ${stored.rows}×${stored.columns}`, options);

  const genes = new FileColumns(stored.columns, await (await openDataFrame(root, layer.genes, stored.columns)).index());
  const kept = keptColumns(genes, options);
  const cells = await openDataFrame(root, 'obs', stored.rows);
  const descriptions = new RowDescriptions(new FileColumns(cells.names.length, cells.names, "the file's obs"), options);
  const described = await descriptions.read((j) => cells.column(j), await cells.index());
  const matrix = await stored.read(kept, options);

  const counts = holdsCounts(matrix);
  let countsIn: string[] | undefined;
  if (!counts) {
    countsIn = [];
    for (const other of layers) if (other !== layer && (await startsWithCounts(root, other))) countsIn.push(other.name);
    if (options.layer === undefined) warn('NOT_COUNTS', whereCountsAre(countsIn));
  }
  const traits = [
    'AnnData',
    layer.name === 'X' ? 'X' : `layer ${describe(layer.name)}`,
    stored.isSparse ? 'sparse' : 'dense',
  ];
  return { matrix, ...described, ...someColumns(traits, genes, kept), counts, countsIn, annotationNames: cells.names };
}
