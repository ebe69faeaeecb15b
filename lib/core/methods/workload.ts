import type { Backend, Sizes, Source, Storage } from '../../../types/backend.js';
import type { Method, Settings, Solver } from '../../../types/index.js';
import type { Call } from '../runtime/call.js';
import { option, RAISE_MEMORY_LIMIT, type Text, text } from '../support/message.js';
import type { Unchecked } from '../support/unchecked.js';

/** What a call is asked to do, as far as its cost goes. */
export interface Workload {
  source: Source;
  method: Method;
  settings: Settings;
  solver: Solver | 'auto';
}

/** What changes in the course of a call. */
export type Demand = Pick<
  Sizes,
  'rows' | 'columns' | 'drops' | 'trials' | 'count' | 'bounded' | 'components' | 'vectors'
> & {
  /** The components removed by deflation. */
  removed: number;
};

/** Whether the null matrices are sparse, as they are until a low-rank term or a shuffle fills them. */
export const staysSparse = ({ source, method, settings, solver }: Workload): boolean =>
  source.kind === 'sparse' &&
  method !== 'permpa' &&
  !(settings.center || settings.deflate || settings.correction) &&
  (solver === 'auto' || solver === 'lanczos');

/** A stored sparse value takes 12 bytes, so from two thirds full the dense form is the smaller one. */
export function storageOf(workload: Workload): Storage {
  const { source } = workload;
  if (source.kind === 'dense') return source.compact?.storage ?? 'float64';
  return !staysSparse(workload) && 12 * source.stored >= 8 * source.rows * source.columns ? 'float64' : 'sparse';
}

export function chooseSolver(backend: Backend, workload: Workload, count: number): Solver {
  if (workload.solver !== 'auto') return workload.solver;
  return staysSparse(workload) ? 'lanczos' : backend.chooseSolver(workload.source, count);
}

const BYTES_PER_LABEL = 20;

/** Free labels are as many as the cells, so their share is reserved before they are copied. */
export function reserveLabels(call: Call, { blocks }: Unchecked, { rows, columns }: Source): void {
  if ((blocks as Unchecked | undefined)?.labels === undefined) return;
  call.reserve(
    BYTES_PER_LABEL * rows * columns,
    () =>
      text`The ${rows}×${columns} ${option('blocks.labels')} alone take that. Use a grid of blocks, or ${RAISE_MEMORY_LIMIT}.`,
  );
}

/** Centring takes three directions at most: `'profile'` has one for the columns and two for the rows. */
const MOST_CENTRING_TERMS = 3;

/** The methods hold a view and its parts several times over, and the collector frees the old ones late. */
const VECTOR_COPIES = 6;

export function sizesOf(
  backend: Backend,
  workload: Workload,
  demand: Demand,
  how: Pick<Sizes, 'threads' | 'lean'>,
): Sizes {
  const { source, method, settings } = workload;
  const { center, correction, covariates, blocks } = settings;
  const { removed, ...rest } = demand;
  return {
    ...rest,
    ...how,
    storage: storageOf(workload),
    stored: source.kind === 'sparse' ? source.stored : 0,
    solver: chooseSolver(backend, workload, demand.count),
    permute: method === 'permpa',
    labels: blocks !== undefined && 'labels' in blocks,
    centered: center !== false,
    viewed: removed > 0 || correction !== undefined || (center !== false && blocks !== undefined),
    terms: removed + (center ? MOST_CENTRING_TERMS : 0) + (covariates?.[0].length ?? 0),
    projected: correction !== undefined,
  };
}

/** The bytes that a call holds at its peak: what its backend plans, and the arrays of the methods themselves. */
export function footprint(backend: Backend, { source }: Workload, sizes: Sizes): number {
  const { rows, columns, trials, count, terms, components, vectors, labels } = sizes;
  // The values, their sorted copy, and the result's arrays.
  const nullValues = trials * (64 + 32 * count);
  const lines = 8 * (rows + columns) * (8 + VECTOR_COPIES * terms + (vectors ? 2 * components : 0));
  const converted = source.kind === 'sparse' ? source.convertedBytes : 0;
  const input = converted + (labels ? BYTES_PER_LABEL * source.rows * source.columns : 0);
  return backend.plan(sizes).bytes + nullValues + lines + input;
}

/** Why a call is as large as it is, and how to shrink it. */
export function explainFootprint(workload: Workload, { trials, count, components, removed }: Demand): Text {
  const { source, method, solver } = workload;
  const { rows, columns } = source;
  const size = `${source.kind === 'sparse' ? 'sparse ' : ''}${rows}×${columns} matrix`;
  const raise = text`or ${RAISE_MEMORY_LIMIT}.`;
  if (trials * (8 + 4 * count) > rows * columns) {
    return text`It keeps ${count} null values for each of ${trials} trials. Lower ${option('trials')} or
      ${option('leading')}, ${raise}`;
  }
  if (storageOf(workload) !== 'float64' && (method === 'permpa' || solver === 'svd' || solver === 'gram')) {
    return text`${method === 'permpa' ? 'PermPA' : option('solver', solver)} needs the ${size} in dense form. Do without
      it, ${raise}`;
  }
  if (removed > 0) {
    return text`The next round of deflation would remove ${removed} components from the ${size}. Use
      ${option('deflate', false)}, ${raise}`;
  }
  if (source.kind === 'sparse' && (count > 1 || components > 10))
    return text`It works out ${components} components of a ${size}. Lower ${option('leading')}, ${raise}`;
  const later = workload.settings.deflate ? ', and later rounds need a little more' : '';
  return text`The matrix is ${rows}×${columns}${later}. Analyse part of it, ${raise}`;
}
