// The encodings are those of anndata's "On-disk format" page, and of its readers for files from before version 0.8.
import { describe } from '../../../core/errors.js';
import { asTexts, type Values } from '../../table/descriptions.js';
import type { Dataset } from '../hdf5/dataset.js';
import { isText } from '../hdf5/elements.js';
import type { Hdf5Object } from '../hdf5/object.js';
import { damaged } from '../hdf5/storage.js';

/** `obs` or `var`. A column is read only when it is asked for. */
export interface DataFrame {
  names: string[];
  index(): Promise<string[] | undefined>;
  column(position: number): Promise<Values>;
}

/** Where version 0.7 keeps the categories of its columns. */
const CATEGORIES = '__categories';

/** Each code is a position among the categories, or −1 for a missing cell. */
function decodeCategories(codes: Float64Array, categories: Values): Values {
  const texts = asTexts(categories);
  return Array.from(codes, (code) => {
    if (code !== -1 && !Number.isNaN(code) && texts[code] === undefined)
      throw damaged(`a column has the code ${code}, but no such category`);
    return texts[code] ?? null;
  });
}

/** R's hdf5r stores a missing integer as R does, and a missing logical as a member of an enumeration. */
async function numbersIn(dataset: Dataset): Promise<Float64Array> {
  const { kind, size, notAvailable } = dataset.type;
  const missing = notAvailable ?? (kind === 'signed' && size === 4 ? -(2 ** 31) : NaN);
  return (await dataset.numbers()).map((value) => (value === missing ? NaN : value));
}

/** A plain array, or a group that adds a mask of the missing cells. */
async function readArray(array: Hdf5Object): Promise<Values> {
  if (array.isDataset) return isText(array.dataset.type) ? array.dataset.values() : numbersIn(array.dataset);
  const values: Values = await (await array.datasetAt('values')).values();
  const mask = await (await array.datasetAt('mask')).numbers();
  if (mask.length !== values.length) throw damaged(`the mask of ${describe(array.path)} does not fit its values`);
  return Array.isArray(values)
    ? values.map((one, i) => (mask[i] ? null : one))
    : values.map((x, i) => (mask[i] ? NaN : x));
}

async function readColumn(frame: Hdf5Object, name: string): Promise<Values> {
  const column = await frame.require(name);
  const categories = await (column.isDataset ? frame.find(`${CATEGORIES}/${name}`) : column.find('categories'));
  if (!categories) return readArray(column);
  const codes = column.isDataset ? column.dataset : await column.datasetAt('codes');
  return decodeCategories(await numbersIn(codes), await readArray(categories));
}

/** From version 0.7 on, a group with a member for each column. */
async function fromGroup(frame: Hdf5Object): Promise<DataFrame> {
  const members = await frame.names();
  const [indexName = '_index'] = (await frame.attribute('_index')) ?? [];
  const names =
    (await frame.attribute('column-order')) ?? members.filter((one) => ![indexName, CATEGORIES].includes(one));
  return {
    names,
    index: async () => asTexts(await readColumn(frame, indexName)).map((name) => name ?? ''),
    column: (position) => readColumn(frame, names[position]),
  };
}

/** Before version 0.7, an array of records that start with the index. The categories are in `uns`. */
function fromRecords({ dataset }: Hdf5Object, root: Hdf5Object): DataFrame {
  const [index, ...members] = dataset.type.members ?? [];
  return {
    names: members.map(({ name }) => name),
    index: async () => index && dataset.field(index).texts(),
    async column(position) {
      const member = members[position];
      const categories = isText(member.type) ? undefined : await root.find(`uns/${member.name}_categories`);
      const field = dataset.field(member);
      return categories ? decodeCategories(await field.numbers(), await readArray(categories)) : field.values();
    },
  };
}

/** The frame at `path`, each of whose columns must have `length` cells. An absent one has no columns. */
export async function openDataFrame(root: Hdf5Object, path: string, length: number): Promise<DataFrame> {
  const object = await root.find(path);
  if (!object) return { names: [], index: () => Promise.resolve(undefined), column: () => Promise.resolve([]) };
  const frame = object.isDataset ? fromRecords(object, root) : await fromGroup(object);
  const fitting = <T extends Values | undefined>(values: T): T => {
    if (!values || values.length === length) return values;
    throw damaged(`a column of ${describe(path)} has ${values.length} cells, but the matrix needs ${length}`);
  };
  return {
    names: frame.names,
    index: async () => fitting(await frame.index()),
    column: async (position) => fitting(await frame.column(position)),
  };
}
