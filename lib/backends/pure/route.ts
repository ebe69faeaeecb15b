import type { Sizes, SpectrumRequest, Storage } from '../../../types/backend.js';
import { NULL_TRAITS } from '../../core/statistics/null-traits.js';
import type { Shape } from './cells/matrix.js';
import { basisVectors, THINNED_SLOTS } from './lines/layouts.js';
import { SHUFFLE_COST } from './null-model.js';
import { isTall } from './panels.js';
import { arenaBytes, MOST_ARENA_BYTES } from './simd/arena.js';
import { denseLayout, hasOneSlot, type Holdings, SHARED, SPARSE_SLOTS, sparseLayout } from './simd/layouts.js';

// The cost model: pure functions of sizes. The costs of the WebAssembly kernels are estimates, from the instructions of
// their inner loops.

/** In plain loops, forming the Gram matrix beats two products with the cells in each step up to this short side. */
const GRAM_UP_TO = { side: 200, perValue: 40 };
/** The kernels form it about three times as fast, and compact cells make a product about three times as slow. */
const GRAM_GAIN = 3;
/** Those gains do not take the data's own Gram matrix beyond this side: 75 MB. */
const MOST_GAINED_SIDE = 3072;

/** Sparse and compact cells are written out only up to this many: 134 MB in double precision. */
const MOST_EXPANDED_CELLS = 2 ** 24;
/** Past this many cells, 34 MB in single precision, reading a null matrix from memory costs as much as flipping anew. */
const MOST_HELD_CELLS = 2 ** 23;
/** A view in single precision is held up to this many cells: 537 MB for each thread. */
const MOST_VIEW_CELLS = 2 ** 27;
/** The data's own values may take a copy of this many cells, 34 or 8 MB, for a full SVD of an ill-conditioned matrix. */
const MOST_COPIED_CELLS = { double: 2 ** 22, compact: 2 ** 20 };
/** The rare trial that must be done again in double precision holds its cells only up to this many: 8 MB. */
const MOST_REDONE_CELLS = 2 ** 20;
/** From panels, a Gram matrix takes one product for each column. Past this many that is too slow to be worth the room. */
const MOST_GRAM_PRODUCTS = 256;
/** A cell of a view with more terms than this costs more to make than to flip, so it is kept for the next trial. */
const MOST_REMADE_TERMS = 2;

/** The trials that share each panel: enough for making it to cost less than their products, for up to 30 terms. */
const SLOTS = { double: 8, single: 32, gram: 8, lean: 4 };
/** There are fewer slots if their Lanczos bases would take more than this on one thread. */
const MOST_BASIS_BYTES = 2 ** 27;

/** In single precision, beside a multiply-add in a product: one in a Gram matrix, and drawing and applying a sign. */
const SINGLE_COST = { gram: 0.8, sign: 2.6 };
/**
 * Adding a piece's entry to a trial's Gram matrix, in the same unit; the trials taken to share each product, which must not
 * be the real number, or a trial's value would depend on it; and the fewest that are worth it, in at most so many bytes.
 */
const SHARING = { entryCost: 2.5, usualSlots: 8, leastSlots: 4, mostBytes: 2 ** 29 };
/** Lanczos takes about so many times the cube root of the short side in steps, and so many more for each further value. */
const STEPS = { perCubeRoot: 6, perValue: 8 };

/** Another thread pays for the messages to it from about this many cells × trials: some milliseconds of work. */
const THREAD_WORK = 2 ** 20;
/** The trials that a call is taken to have before it asks for any. */
const USUAL_TRIALS = 64;

/** The block method is for matrices of at least so many cells, and a short side that is well above its basis. */
const BLOCKS_FROM = { cells: 2 ** 18, side: 256, timesBasis: 2 };
/** For three digits it takes about forty passes, which beat forming and reducing a Gram matrix from this short side on. */
const FAST_BLOCKS_FROM_SIDE = 512;

/** What the trials' route depends on. */
export interface TrialSizes extends Omit<
  Sizes,
  'drops' | 'centered' | 'bounded' | 'viewed' | 'components' | 'vectors'
> {
  simd: boolean;
  precise: boolean;
  /** The most steps that a trial is expected to take. */
  steps: number;
}

/** What is held of a null matrix: its sparse values, all its cells, its Gram matrix, or only a panel. */
type Form = 'sparse' | 'dense' | 'gram' | 'panels';

export interface DoubleRoute {
  form: Form;
  slots: number;
  /** Whether the view that the trials draw from is held whole. */
  holdsView: boolean;
  /** Whether the kernels form the Gram matrix. */
  simd: boolean;
}

export interface SingleRoute extends Holdings {
  form: Form | 'block gram';
}

export interface Route {
  /** Trials go this way first, if there is one. */
  single?: SingleRoute;
  double: DoubleRoute;
  threads: number;
}

export const shortSide = ({ rows, columns }: Shape): number => Math.min(rows, columns);

/** Whether Lanczos in double precision should work on the Gram matrix. `storage` is what its products would read. */
export function gramPays(short: number, count: number, simd: boolean, storage: Storage = 'float64'): boolean {
  const plainLimit = GRAM_UP_TO.side + GRAM_UP_TO.perValue * count;
  const gain = (simd ? GRAM_GAIN : 1) * (storage === 'float64' ? 1 : GRAM_GAIN);
  return storage !== 'sparse' && short <= Math.max(plainLimit, Math.min(MOST_GAINED_SIDE, gain * plainLimit));
}

type Wanted = Pick<SpectrumRequest, 'count' | 'least' | 'above' | 'separated'>;

/** Whether the data's own components come from their Gram matrix, unless they come from blocks. */
export const formsGram = (
  short: number,
  { count, least, above, separated }: Wanted,
  simd: boolean,
  storage: Storage,
): boolean =>
  // Values that stand apart take few steps, so only a small Gram matrix beats iterating then.
  separated
    ? storage !== 'sparse' && gramPays(short, 0, false)
    : gramPays(short, above > 0 ? least : count, simd, storage);

/** Whether they come from the block method. In plain loops, eight vectors would cost eight times one. */
export function takesBlocks(
  shape: Shape & { storage: Storage },
  request: Wanted & Pick<SpectrumRequest, 'svd' | 'fast'>,
  simd: boolean,
): boolean {
  const short = shortSide(shape);
  if (!simd || request.svd || request.count === 0 || shape.rows * shape.columns < BLOCKS_FROM.cells) return false;
  if (short < Math.max(BLOCKS_FROM.side, BLOCKS_FROM.timesBasis * basisVectors(request.count))) return false;
  return (request.fast && short >= FAST_BLOCKS_FROM_SIDE) || !formsGram(short, request, simd, shape.storage);
}

export const isThinned = ({ fast, thinTo }: Pick<Sizes, 'fast' | 'thinTo'>): boolean => fast && thinTo > 0;

/** A thread takes a stand-in's trials a register's worth at a time. */
export const thinnedThreads = (threads: number, trials: number, simd: boolean): number =>
  Math.max(1, Math.min(threads, Math.ceil(trials / (simd ? THINNED_SLOTS : 1))));

/** Whether the data's own components may take as much room as a dense copy, where that makes them more accurate. */
export function mayCopy(shape: Shape, count: number, storage: Storage): boolean {
  const most = storage === 'float64' ? MOST_COPIED_CELLS.double : MOST_COPIED_CELLS.compact;
  return storage !== 'sparse' && (shape.rows * shape.columns <= most || 2 * count >= shortSide(shape));
}

export const isWorthAThread = ({ rows, columns }: Shape, trials = 0): boolean =>
  rows * columns * Math.max(trials, USUAL_TRIALS) >= THREAD_WORK;

/** Room for a Lanczos basis: about 1.5 times the steps that a proof takes on noise. */
export const basisBytes = (short: number, count: number): number =>
  8 * short * Math.min(short, 48 + 12 * Math.cbrt(short) * count ** 0.3 + 9 * count);

const mayExpand = ({ lean, storage, rows, columns }: TrialSizes): boolean =>
  !lean && (storage === 'float64' || rows * columns <= MOST_EXPANDED_CELLS);

/** Here and below, `trials` are those of one thread. */
function doubleRoute(sizes: TrialSizes): DoubleRoute {
  const { solver, simd } = sizes;
  const short = shortSide(sizes);
  if (sizes.sparse) return { form: 'sparse', slots: 1, holdsView: false, simd };
  const needsCells =
    NULL_TRAITS[sizes.kind].needsAllCells || solver === 'svd' || (solver === 'gram' && short > MOST_GRAM_PRODUCTS);
  if (!mayExpand(sizes) && !needsCells) {
    return {
      form: 'panels',
      slots: Math.min(sizes.lean ? SLOTS.lean : SLOTS.double, sizes.trials),
      holdsView: false,
      simd,
    };
  }
  const form = solver === 'gram' || (solver === 'lanczos' && gramPays(short, sizes.count, false)) ? 'gram' : 'dense';
  return { form, slots: 1, holdsView: mayExpand(sizes) && sizes.terms > MOST_REMADE_TERMS, simd };
}

/** The route that forms Gram matrices together, if a trial's part of that costs less than `budget`. */
function sharedGramRoute(sizes: TrialSizes, budget: number): SingleRoute | undefined {
  const [short, long] = [shortSide(sizes), Math.max(sizes.rows, sizes.columns)];
  const runs = isTall(sizes) ? sizes.rowRuns : sizes.columnRuns;
  const fitting = Math.floor(SHARING.mostBytes / (4 * short * short));
  if (sizes.lean || fitting < SHARING.leastSlots || runs >= long) return undefined;
  const pieces = runs + long / SHARED.pieceLines;
  const products =
    ((SINGLE_COST.gram * long) / SHARING.usualSlots + SHARING.entryCost * pieces) * ((short * short) / 2);
  // The signs are drawn in plain loops.
  if (products + 2 * SHUFFLE_COST * pieces * short >= budget) return undefined;
  const slots = Math.min(fitting, sizes.trials, Math.ceil(sizes.batch / sizes.threads));
  return { form: 'block gram', slots, holdsView: false, holdsNull: false, formsGram: true, sharesGram: true };
}

function singleDenseRoute(sizes: TrialSizes): SingleRoute {
  const { count } = sizes;
  const { needsAllCells } = NULL_TRAITS[sizes.kind];
  const [short, cells] = [shortSide(sizes), sizes.rows * sizes.columns];
  const holdsView = needsAllCells || (mayExpand(sizes) && cells <= MOST_VIEW_CELLS);
  const mayHoldNull = needsAllCells || (holdsView && cells <= MOST_HELD_CELLS);
  const steps = Math.min(sizes.steps, short, STEPS.perCubeRoot * Math.cbrt(short) + STEPS.perValue * (count - 1));
  const gramCost = (SINGLE_COST.gram * short * cells) / 2 + steps * short * short;
  const passCost = steps * cells * (2 + (mayHoldNull ? 0 : SINGLE_COST.sign));
  const shared = sharedGramRoute(sizes, Math.min(gramCost, passCost) - steps * short * short);
  if (shared) return shared;
  const formsGram = gramCost < passCost;
  const form = formsGram ? 'gram' : mayHoldNull ? 'dense' : 'panels';
  const holdsNull = needsAllCells || form === 'dense';
  if (hasOneSlot({ holdsView, holdsNull, formsGram })) return { form, slots: 1, holdsView, holdsNull, formsGram };
  // A held view is only read from memory for the slots, not made, so a few of them are enough.
  const most = sizes.lean || holdsView ? SLOTS.lean : formsGram ? SLOTS.gram : SLOTS.single;
  const fitting = Math.max(SLOTS.lean, Math.floor(MOST_BASIS_BYTES / basisBytes(short, count)));
  return { form, slots: Math.min(most, fitting, sizes.trials), holdsView, holdsNull, formsGram };
}

/** The WebAssembly memory of one thread. No more directions are projected out than the view has terms. */
export const singleBytes = (sizes: TrialSizes, route: SingleRoute): number =>
  arenaBytes(
    route.form === 'sparse'
      ? sparseLayout(sizes, sizes.stored)
      : denseLayout(sizes, route, sizes.terms, sizes.projected ? sizes.terms : 0),
  );

function singleRoute(sizes: TrialSizes): SingleRoute | undefined {
  if (!sizes.simd || sizes.precise || sizes.solver !== 'lanczos') return undefined;
  if (sizes.sparse && (sizes.lean || NULL_TRAITS[sizes.kind].labelsCells || sizes.projected)) return undefined;
  const route: SingleRoute = sizes.sparse
    ? { form: 'sparse', slots: SPARSE_SLOTS, holdsView: false, holdsNull: false, formsGram: false }
    : singleDenseRoute(sizes);
  return singleBytes(sizes, route) <= MOST_ARENA_BYTES ? route : undefined;
}

/** A trial's values depend on the forms and the precision. Neither depends on the threads or the number of trials. */
export function chooseRoute(sizes: TrialSizes): Route {
  const cells = sizes.rows * sizes.columns;
  const threads = Math.max(1, Math.min(sizes.threads, sizes.trials, Math.floor((cells * sizes.trials) / THREAD_WORK)));
  const each = { ...sizes, threads, trials: Math.max(1, Math.ceil(sizes.trials / threads)) };
  const isRare = sizes.simd && sizes.solver === 'lanczos' && sizes.count === 1;
  const double = doubleRoute({ ...each, lean: sizes.lean || (isRare && cells > MOST_REDONE_CELLS) });
  return { single: singleRoute(each), double, threads };
}
