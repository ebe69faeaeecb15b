import type { DenseSource, Source, SparseSource } from '../../types/backend.js';
import type { Blocks, FlatMatrix, MatrixInput, Settings, Warning } from '../../types/index.js';
import { type Input as GivenInput, toDense } from '../core/input/source.js';
import type { Names } from '../core/support/message.js';
import {
  allocate,
  type ArrayName,
  type Arrays,
  type ArrayType,
  type Layout,
  refuseOversized,
  STORED,
} from './layout.js';

/** The settings that grow with the matrix, and so are stored beside it rather than in every job. */
export type Attachments = Pick<Settings, 'blocks' | 'covariates'> & { weights?: Source };

/** What the methods take. */
export interface Input {
  matrix: MatrixInput;
  attachments: { blocks?: Blocks; covariates?: FlatMatrix; weights?: FlatMatrix };
  /** What reading a table set aside, which the methods cannot tell from the matrix. */
  warnings: Warning[];
}

type Notes = Names & { warnings?: Warning[] };

export interface Packed {
  layout: Layout;
  arrays: Arrays;
}

/** The layout with float64 values and uint32 indices, which are all that job format 1 has. */
export function wideLayout(source: Source, { blocks, covariates, weights }: Attachments = {}): Layout {
  const { rows, columns } = source;
  const layout: Layout =
    source.kind === 'sparse'
      ? { form: 'sparse', rows, columns, cells: source.stored }
      : { form: source.columnMajor ? 'column-major' : 'row-major', rows, columns, cells: rows * columns };
  if (covariates) layout.covariates = covariates[0].length;
  if (weights) layout.weights = true;
  if (!blocks) return layout;
  if ('labels' in blocks) return { ...layout, blocks: { labels: STORED } };
  const side = (given: number | number[]): number | typeof STORED => (typeof given === 'number' ? given : STORED);
  return { ...layout, blocks: { rows: side(blocks.rows), columns: side(blocks.columns) } };
}

/** The least room that a matrix can take, known without reading a cell: sparse values may turn out to need more. */
export function narrowLayout(source: Source, attachments?: Attachments): Layout {
  const layout = wideLayout(source, attachments);
  if (source.kind === 'dense') {
    return { ...layout, valueType: source.compact?.storage, missingValue: source.compact?.missingValue };
  }
  return { ...layout, valueType: 'uint8', indexType: source.columns <= 2 ** 16 ? 'uint16' : 'uint32' };
}

/** The smallest type that holds every value exactly. */
function typeFor(values: Float64Array): ArrayType {
  let largest = 0;
  let counts = true;
  for (let k = 0; k < values.length; k++) {
    const value = values[k];
    if (Math.fround(value) !== value && !Number.isNaN(value)) return 'float64';
    counts &&= value >>> 0 === value;
    if (value > largest) largest = value;
  }
  return !counts || largest >= 2 ** 16 ? 'float32' : largest >= 2 ** 8 ? 'uint16' : 'uint8';
}

function packSparse(source: SparseSource, given: Layout): Packed {
  const compressed = source.read();
  const layout = given.valueType ? { ...given, valueType: typeFor(compressed.values) } : given;
  refuseOversized(layout);
  const arrays = allocate(layout);
  for (const name of ['indptr', 'indices', 'values'] as const) arrays[name]!.set(compressed[name]);
  return { layout, arrays };
}

function packDense(source: DenseSource, layout: Layout): Packed {
  const arrays = allocate(layout);
  const lineLength = source.columnMajor ? source.rows : source.columns;
  const reader = layout.valueType ? source.compact! : source;
  reader.read((cells, firstLine) => arrays.values!.set(cells, firstLine * lineLength));
  return { layout, arrays };
}

function notesOf({ names, warnings }: GivenInput): Buffer | undefined {
  const notes: Notes = { ...names, warnings };
  return notes.rowNames || notes.columnNames || warnings.length > 0 ? Buffer.from(JSON.stringify(notes)) : undefined;
}

/** Copies a matrix and its attachments into a wide or a narrow layout. */
export function pack(input: GivenInput, given: Layout, { blocks, covariates, weights }: Attachments): Packed {
  const { source } = input;
  const notes = notesOf(input);
  const layout = { ...given, notes: notes?.length };
  refuseOversized(layout);
  const packed = source.kind === 'sparse' ? packSparse(source, layout) : packDense(source, layout);
  const setRows = (name: ArrayName, rows: number[][]): void =>
    rows.forEach((row, i) => packed.arrays[name]!.set(row, i * row.length));
  if (notes) packed.arrays.notes!.set(notes);
  if (weights) toDense(weights, packed.arrays.weights as Float64Array);
  if (covariates) setRows('covariates', covariates);
  if (blocks && 'labels' in blocks) setRows('blocks.labels', blocks.labels);
  else {
    for (const axis of ['rows', 'columns'] as const) {
      const side = blocks?.[axis];
      if (Array.isArray(side)) setRows(`blocks.${axis}`, [side]);
    }
  }
  return packed;
}

/** The input that `arrays` hold, without a copy. */
export function unpack({ form, rows, columns, blocks, missingValue, covariates }: Layout, arrays: Arrays): Input {
  const { values, indptr, indices, covariates: data } = arrays as Required<Arrays>;
  const { warnings = [], ...names } = arrays.notes ? (JSON.parse(new TextDecoder().decode(arrays.notes)) as Notes) : {};
  const matrix: MatrixInput =
    form === 'sparse'
      ? { rows, columns, indptr, indices, values }
      : { rows, columns, data: values, order: form, missingValue };
  const attachments: Input['attachments'] = {};
  if (covariates !== undefined) attachments.covariates = { rows, columns: covariates, data };
  if (arrays.weights) attachments.weights = { rows, columns, data: arrays.weights };
  if (blocks) {
    const parts = Object.entries(blocks).map(([part, size]) => [part, arrays[`blocks.${part}` as ArrayName] ?? size]);
    attachments.blocks = Object.fromEntries(parts) as Blocks;
  }
  return { matrix: { ...names, ...matrix }, attachments, warnings };
}
