import { failure, formatBytes } from '../core/errors.js';
import type { Unchecked } from '../core/support/unchecked.js';

/** Room for a million cells by 5,000 genes, 5% of them non-zero, with values of any type up to float32. */
const MAX_INPUT_BYTES = 2e9;

/** Stands for block labels that are stored beside the matrix. */
export const STORED = 'stored';

export const ARRAY_TYPES = {
  int8: Int8Array,
  uint8: Uint8Array,
  uint16: Uint16Array,
  uint32: Uint32Array,
  float32: Float32Array,
  float64: Float64Array,
};

export type ArrayType = keyof typeof ARRAY_TYPES;

type Side = number | typeof STORED;

/** How the arrays of an analysis make up its matrix, blocks and covariates. Every job carries it. */
export interface Layout {
  form: 'row-major' | 'column-major' | 'sparse';
  rows: number;
  columns: number;
  /** How many cells are stored. */
  cells: number;
  blocks?: { rows?: Side; columns?: Side; labels?: typeof STORED };
  /** The bytes of JSON that hold the input's names, and the warnings from reading a table. Older workers ignore it. */
  notes?: number;
  /** From here on, job format 2 only. Without it, values are float64. */
  valueType?: ArrayType;
  /** Without it, a sparse matrix's column indices are uint32. */
  indexType?: ArrayType;
  /** The byte that stands for a missing cell. */
  missingValue?: number;
  /** How many covariates there are. */
  covariates?: number;
  /** From job format 3: whether there are weights, which are row-major float64. */
  weights?: true;
}

export type ArrayName =
  'values' | 'indptr' | 'indices' | 'covariates' | 'weights' | 'notes' | `blocks.${'rows' | 'columns' | 'labels'}`;

export type Arrays = Partial<Record<ArrayName, InstanceType<(typeof ARRAY_TYPES)[ArrayType]>>>;

function arraysOf(layout: Layout): [name: ArrayName, type: ArrayType, length: number][] {
  const { form, rows, columns, cells, blocks, valueType = 'float64', indexType = 'uint32', covariates } = layout;
  const arrays: ReturnType<typeof arraysOf> = [['values', valueType, cells]];
  if (form === 'sparse') arrays.push(['indptr', 'uint32', rows + 1], ['indices', indexType, cells]);
  if (blocks?.rows === STORED) arrays.push(['blocks.rows', 'uint32', rows]);
  if (blocks?.columns === STORED) arrays.push(['blocks.columns', 'uint32', columns]);
  if (blocks?.labels === STORED) arrays.push(['blocks.labels', 'uint32', rows * columns]);
  if (covariates !== undefined) arrays.push(['covariates', 'float64', rows * covariates]);
  if (layout.weights) arrays.push(['weights', 'float64', rows * columns]);
  if (layout.notes) arrays.push(['notes', 'uint8', layout.notes]);
  return arrays;
}

/** The arrays that a layout has, filled with zeros. */
export const allocate = (layout: Layout): Arrays =>
  Object.fromEntries(arraysOf(layout).map(([name, type, length]) => [name, new ARRAY_TYPES[type](length)]));

export const bytesOf = (layout: Layout): number =>
  arraysOf(layout).reduce((sum, [, type, length]) => sum + length * ARRAY_TYPES[type].BYTES_PER_ELEMENT, 0);

export function refuseOversized(layout: Layout): void {
  const bytes = bytesOf(layout);
  if (bytes <= MAX_INPUT_BYTES) return;
  throw failure(
    'TOO_LARGE',
    `The ${layout.rows}×${layout.columns} matrix${layout.weights ? ' with its weights' : layout.blocks ? ' with its blocks' : ''} would take ` +
      `${formatBytes(bytes)} in Redis, over the queue's limit of ${formatBytes(MAX_INPUT_BYTES)}. ` +
      'Analyse a part of it, run it on one machine, or put the data on each machine and use runTrials and mergeTrials.',
  );
}

export const isObject = (value: unknown): value is Unchecked =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export const isCount = (value: unknown, least: number): value is number =>
  Number.isSafeInteger(value) && (value as number) >= least;

const isArrayType = (type: unknown): boolean => typeof type === 'string' && Object.hasOwn(ARRAY_TYPES, type);

export function isLayout(layout: unknown): layout is Layout {
  if (!isObject(layout)) return false;
  const {
    form,
    rows,
    columns,
    cells,
    blocks = {},
    valueType = 'float64',
    indexType = 'uint32',
    covariates = 0,
  } = layout;
  if (!isCount(rows, 1) || !isCount(columns, 1) || !isCount(cells, 0) || !isCount(covariates, 0)) return false;
  if (!isObject(blocks) || !isArrayType(valueType) || !isArrayType(indexType) || !isCount(layout.notes ?? 0, 0))
    return false;
  return form === 'sparse' || ((form === 'row-major' || form === 'column-major') && cells === rows * columns);
}
