import type { TrialsRequest } from '../../../types/backend.js';
import { sumOf } from '../../core/numerics/packed.js';
import { largestOf } from '../../core/numerics/rows.js';
import { exponentOf } from '../../core/numerics/units.js';
import type { Work } from '../../core/support/work.js';
import { asksForBounds, claimTrials, countRun, hasEnough, type Ledger, recordTrial, type Solution } from './ledger.js';
import { dimensionsOf, type LineSizes, type StandInPart } from './lines/layouts.js';
import { plainThinnedProducts, ThinnedProducts } from './lines/thinned-products.js';
import { lineSquares } from './measures.js';
import {
  denseProducts,
  gramProducts,
  type NullMatrices,
  panelProducts,
  type Products,
  sparseProducts,
} from './products.js';
import type { Projection } from './projection.js';
import type { DoubleRoute, Route } from './route.js';
import { type Arena, clear, type Memory } from './simd/arena.js';
import { singleDenseProducts } from './simd/dense-products.js';
import { singleSparseProducts } from './simd/sparse-products.js';
import { columnwiseGramSolver, gramSolver, lanczosSolver, svdSolver, type TrialSolver } from './solvers.js';
import { evenNoiseLimit, isFilled, LOOSE, NEVER, ROUGH, type StoppingRule, TIGHT } from './stopping-rule.js';
import { TrialStreams } from './streams.js';

// Single precision leaves an error of about 10⁻⁷ of the largest eigenvalue before the projection. A trial is done again
// in double precision if its values are too far below that for the error to stay within 10⁻⁶ of the first. The error is
// no larger because terms are subtracted before rounding, long sums go on in doubles, and so does Lanczos's recurrence.

/** The least share of the first singular value that the last may have. */
const LEAST_SHARE_OF_FIRST = 1 / 4;
/** The least share of the longest row or column that the first may have. Only a projection can take it below 1. */
const LEAST_SHARE_OF_LINE = 1 / 2;

const isRough = ({ fast, count, precise }: TrialsRequest): boolean => fast && count === 1 && !precise;

function stoppingRule(request: TrialsRequest, trustsResidualUpTo: number): StoppingRule {
  const rule = {
    tolerance: request.precise ? TIGHT : isRough(request) ? ROUGH : LOOSE,
    trustsResidualUpTo,
  };
  if (!asksForBounds(request)) return rule;
  const [below, above] = [request.below, request.above].map((value) => value * Math.abs(value));
  return { ...rule, bar: { below, above } };
}

function doubleProducts(nulls: NullMatrices, { form, slots, simd }: DoubleRoute): Products {
  const { sparse } = nulls.panels;
  if (form === 'sparse' && sparse) return sparseProducts(nulls, sparse);
  if (form === 'gram') return gramProducts(nulls, simd);
  return form === 'dense' ? denseProducts(nulls) : panelProducts(nulls, slots);
}

function* doubleSolver(
  nulls: NullMatrices,
  request: TrialsRequest,
  route: DoubleRoute,
  rule: StoppingRule,
): Work<TrialSolver> {
  const { solver } = request;
  const { panels } = nulls;
  if (route.holdsView) yield* panels.hold();
  if (solver === 'svd') return svdSolver(nulls);
  if (solver === 'gram' && route.form === 'gram') return gramSolver(nulls, route.simd);
  const products = doubleProducts(nulls, route);
  return solver === 'gram'
    ? columnwiseGramSolver(products, panels.short)
    : lanczosSolver(products, panels.short, request, rule);
}

/** A solver in single precision, and the test that each of its solutions must pass. */
interface SingleSolver extends TrialSolver {
  trusts(solution: Solution): boolean;
}

function singleSolver(
  products: Products,
  projection: Projection,
  request: TrialsRequest,
  rule: StoppingRule,
  squares: Float64Array[],
): SingleSolver {
  const floor = projection.isEmpty ? 0 : LEAST_SHARE_OF_LINE * Math.sqrt(Math.max(...squares.map(largestOf)));
  return {
    ...lanczosSolver(products, projection.short.length, request, { ...rule, givesUpBelow: LEAST_SHARE_OF_FIRST ** 2 }),
    trusts: ({ values, atMost = Infinity }) =>
      values[request.count - 1] >= LEAST_SHARE_OF_FIRST * values[0] &&
      (atMost < Infinity ? atMost : values[0]) >= floor,
  };
}

/** Trials go to `single` first, if there is one. The other solver is made only when a trial needs it. */
interface Solvers {
  single?: SingleSolver;
  double: () => Work<TrialSolver>;
}

/** The solvers for null matrices that have all the cells of a view. */
export function* flippedCells(
  nulls: NullMatrices,
  request: TrialsRequest,
  route: Route,
  memory?: Memory,
): Work<Solvers> {
  const { panels } = nulls;
  const squares = request.solver === 'lanczos' && !request.precise ? yield* lineSquares(panels) : undefined;
  let limit = squares && !request.fewSigns ? evenNoiseLimit([squares.rowSquares, squares.columnSquares]) : NEVER;
  if (squares && limit !== NEVER && !isRough(request) && !(yield* isFilled(panels, squares))) limit = NEVER;
  const rule = stoppingRule(request, limit);
  const double = (): Work<TrialSolver> => doubleSolver(nulls, request, route.double, rule);
  if (!route.single || !squares) return { double };
  const { rowSquares, columnSquares } = squares;
  const scale = 2 ** -exponentOf(Math.sqrt(sumOf(rowSquares)));
  if (memory) yield* clear(memory);
  const products =
    route.single.form === 'sparse' && panels.sparse
      ? singleSparseProducts(nulls, panels.sparse, scale, memory)
      : singleDenseProducts(nulls, route.single, scale, memory);
  return {
    double,
    single: products && singleSolver(products, nulls.projection, request, rule, [rowSquares, columnSquares]),
  };
}

/** The solvers for the stand-in that has been drawn into an arena. */
export function flippedStandIn(
  arena: Arena<StandInPart>,
  sizes: LineSizes,
  seat: number,
  projection: Projection,
  request: TrialsRequest,
): Solvers {
  const squares = [
    arena.view('lineSums', Float64Array),
    arena.view('placeSums', Float64Array, 0, dimensionsOf(sizes).parts),
  ];
  const rule = stoppingRule(request, isRough(request) ? evenNoiseLimit(squares) : NEVER);
  function* double(): Work<TrialSolver> {
    yield;
    return lanczosSolver(plainThinnedProducts(arena, sizes, projection), projection.short.length, request, rule);
  }
  if (!arena.hasKernels || request.precise) return { double };
  return {
    double,
    single: singleSolver(new ThinnedProducts(arena, sizes, seat, projection), projection, request, rule, squares),
  };
}

/** Claims trials from the ledger and solves them, until none is left. Other threads may be doing the same. */
function* solveUnclaimed(solvers: Solvers, ledger: Ledger): Work<void> {
  const { request } = ledger;
  const { single } = solvers;
  const streamsOf = (index: number): TrialStreams =>
    new TrialStreams(request.seed, request.round, request.trials[index]);
  let double = single ? undefined : yield* solvers.double();

  const slots = (single ?? double)?.slots ?? 1;
  for (let claimed = claimTrials(ledger, slots); claimed.length > 0; claimed = claimTrials(ledger, slots)) {
    const inDouble = single ? [] : claimed;
    if (single) {
      yield* single.solve(claimed.map(streamsOf), (slot, solution) => {
        countRun(ledger, solution, 'single');
        if (single.trusts(solution)) recordTrial(ledger, claimed[slot], solution);
        else inDouble.push(claimed[slot]);
      });
    }
    while (inDouble.length > 0) {
      double ??= yield* solvers.double();
      const some = inDouble.splice(0, double.slots);
      yield* double.solve(some.map(streamsOf), (slot, solution) => {
        countRun(ledger, solution, single ? 'again' : 'double');
        recordTrial(ledger, some[slot], solution);
      });
    }
    yield;
  }
}

/** One thread's part in a request for trials. It breaks off when the ledger has enough. */
export function* runTrials(solvers: Solvers, ledger: Ledger): Work<void> {
  const work = solveUnclaimed(solvers, ledger);
  while (!hasEnough(ledger) && !work.next().done) yield;
}
