import type { Backend, Sizes, Source, Storage } from '../../../types/backend.js';
import type { Method, Settings, Solver } from '../../../types/index.js';
import { balancesNoise } from '../options/centring.js';
import type { Call } from '../runtime/call.js';
import { NULL_TRAITS } from '../statistics/null-traits.js';
import { option, RAISE_MEMORY_LIMIT, type Text, text } from '../support/message.js';
import type { Unchecked } from '../support/unchecked.js';
import { countRuns, nullKind } from './null-model.js';
import { thinningTarget } from './thinning.js';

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
  /** What a weighted fit holds besides. */
  heldBytes: number;
};

/** Whether the null matrices are sparse, as they are until a low-rank term or a shuffle fills them. By default, in every round. */
export const staysSparse = ({ source, method, settings, solver }: Workload, isDeflated = settings.deflate): boolean =>
  source.kind === 'sparse' &&
  NULL_TRAITS[nullKind(method, settings.blocks)].keepsZeros &&
  !(settings.center || isDeflated || settings.correction) &&
  (solver === 'auto' || solver === 'lanczos');

/** A stored sparse value takes 12 bytes, so from two thirds full the dense form is the smaller one. */
export function storageOf(workload: Workload): Storage {
  const { source } = workload;
  if (source.kind === 'dense') return source.compact?.storage ?? 'float64';
  return !staysSparse(workload) && 12 * source.stored >= 8 * source.rows * source.columns ? 'float64' : 'sparse';
}

// The thresholds between solvers are fitted to `npm run bench -- solvers`.

/** Lanczos beats a full reduction of the Gram matrix from this short side on, if it is so many times the values wanted. */
const LANCZOS_FROM = { side: 64, timesValues: 4 };
/** Or where the long side is this long, and so many times the short one: forming the Gram matrix is then the cost. */
const FORMING_DOMINATES = { long: 2000, timesShort: 20 };
/** In the fallback's plain loops, which have no single precision: from this short side on, plus so much a value. */
const PLAIN_LANCZOS_FROM = { side: 40, perValue: 20 };

/** What `solver: 'auto'` means for `count` values of each trial. */
function chooseSolver(backend: Backend, workload: Workload, count: number): Solver {
  if (workload.solver !== 'auto') return workload.solver;
  if (staysSparse(workload)) return 'lanczos';
  const { rows, columns } = workload.source;
  const [short, long] = [Math.min(rows, columns), Math.max(rows, columns)];
  if (!backend.hasKernels())
    return short >= PLAIN_LANCZOS_FROM.side + PLAIN_LANCZOS_FROM.perValue * count ? 'lanczos' : 'gram';
  const formingDominates = long >= Math.max(FORMING_DOMINATES.long, FORMING_DOMINATES.timesShort * short);
  const isLarge = short >= Math.max(LANCZOS_FROM.side, LANCZOS_FROM.timesValues * count);
  return count === 1 || formingDominates || isLarge ? 'lanczos' : 'gram';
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

/**
 * Evening out the noise makes about 300 vectors in two rounds, of which `npm run check:memory` finds up to this many
 * still uncollected. V8 collects at the latest when its arrays have grown by 64 MiB.
 */
const UNCOLLECTED = { vectors: 200, mostBytes: 2 ** 26 };

export function sizesOf(
  backend: Backend,
  workload: Workload,
  demand: Demand,
  how: Pick<Sizes, 'threads' | 'lean' | 'batch'>,
): Sizes {
  const { source, method, settings } = workload;
  const { center, correction, covariates, blocks } = settings;
  const { rows, columns, drops, trials, count, bounded, components, vectors, removed } = demand;
  const storage = storageOf(workload);
  const solver = chooseSolver(backend, workload, demand.count);
  return {
    rows,
    columns,
    drops,
    trials,
    count,
    bounded,
    components,
    vectors,
    threads: how.threads,
    lean: how.lean,
    batch: how.batch,
    storage,
    stored: source.kind === 'sparse' ? source.stored : 0,
    solver,
    sparse: storage === 'sparse' && solver === 'lanczos' && staysSparse(workload, removed > 0),
    fast: settings.fast ?? false,
    thinTo: solver === 'lanczos' ? thinningTarget(settings, demand) : 0,
    kind: nullKind(method, blocks),
    rowRuns: countRuns(blocks, 'rows', demand.rows),
    columnRuns: countRuns(blocks, 'columns', demand.columns),
    centered: center !== false,
    viewed: removed > 0 || correction !== undefined || (center !== false && blocks !== undefined),
    terms: removed + (center ? MOST_CENTRING_TERMS : 0) + (covariates?.[0].length ?? 0),
    projected: correction !== undefined,
  };
}

/** The bytes that the methods themselves hold at their peak, beside what the backend plans. */
export function ownBytes({ source, settings }: Workload, sizes: Sizes): number {
  const { rows, columns, trials, count, terms, components, vectors, kind } = sizes;
  // The values, their sorted copy, and the result's arrays.
  const nullValues = trials * (64 + 32 * count);
  const lines = 8 * (rows + columns) * (8 + VECTOR_COPIES * terms + (vectors ? 2 * components : 0));
  const converted = source.kind === 'sparse' ? source.convertedBytes : 0;
  const input = converted + (NULL_TRAITS[kind].labelsCells ? BYTES_PER_LABEL * source.rows * source.columns : 0);
  const dead = balancesNoise(settings)
    ? Math.min(UNCOLLECTED.mostBytes, 8 * (rows + columns) * UNCOLLECTED.vectors)
    : 0;
  return nullValues + lines + dead + input;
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
