import type { TrialsRequest } from '../../../types/backend.js';
import { largestOf } from '../../core/numerics/rows.js';
import { exponentOf } from '../../core/numerics/units.js';
import type { Work } from '../../core/support/work.js';
import { asksForBounds, claimTrials, countRun, hasEnough, type Ledger, recordTrial, type Solution } from './ledger.js';
import { lineSquares, type LineSquares } from './measures.js';
import {
  denseProducts,
  gramProducts,
  type NullMatrices,
  panelProducts,
  type Products,
  sparseProducts,
} from './products.js';
import type { DoubleRoute, Route, SingleRoute } from './route.js';
import { singleDenseProducts } from './simd/dense-products.js';
import { singleSparseProducts } from './simd/sparse-products.js';
import { columnwiseGramSolver, gramSolver, lanczosSolver, svdSolver, type TrialSolver } from './solvers.js';
import { LOOSE, NEVER, residualRuleLimit, ROUGH, type StoppingRule, TIGHT } from './stopping-rule.js';
import { TrialStreams } from './streams.js';

// Single precision leaves an error of about 10⁻⁷ of the largest eigenvalue before the projection. A trial is done again
// in double precision if its values are too far below that for the error to stay within 10⁻⁶ of the first.

/** The least share of the first singular value that the last may have. */
const LEAST_SHARE_OF_FIRST = 1 / 4;
/** The least share of the longest row or column that the first may have. Only a projection can take it below 1. */
const LEAST_SHARE_OF_LINE = 1 / 2;

function* stoppingRule(nulls: NullMatrices, request: TrialsRequest, squares?: LineSquares): Work<StoppingRule> {
  const { precise, fewSigns } = request;
  const trustsResidualUpTo = squares && !precise && !fewSigns ? yield* residualRuleLimit(nulls.panels, squares) : NEVER;
  const rule = { tolerance: precise ? TIGHT : request.fast && request.count === 1 ? ROUGH : LOOSE, trustsResidualUpTo };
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
  nulls: NullMatrices,
  request: TrialsRequest,
  route: SingleRoute,
  rule: StoppingRule,
  { rowSquares, columnSquares }: LineSquares,
): SingleSolver | undefined {
  const { sparse, short } = nulls.panels;
  const scale = 2 ** -exponentOf(Math.sqrt(rowSquares.reduce((sum, squares) => sum + squares)));
  const products =
    route.form === 'sparse' && sparse
      ? singleSparseProducts(nulls, sparse, scale)
      : singleDenseProducts(nulls, route, scale);
  if (!products) return undefined;
  const longestLine = Math.sqrt(Math.max(largestOf(rowSquares), largestOf(columnSquares)));
  const floor = nulls.projection.isEmpty ? 0 : LEAST_SHARE_OF_LINE * longestLine;
  return {
    ...lanczosSolver(products, short, request, { ...rule, givesUpBelow: LEAST_SHARE_OF_FIRST ** 2 }),
    trusts: ({ values, atMost = Infinity }) =>
      values[request.count - 1] >= LEAST_SHARE_OF_FIRST * values[0] &&
      (atMost < Infinity ? atMost : values[0]) >= floor,
  };
}

/** Claims trials from the ledger and solves them, until none is left. Other threads may be doing the same. */
function* solveUnclaimed(nulls: NullMatrices, ledger: Ledger, route: Route): Work<void> {
  const { request } = ledger;
  const squares = request.solver === 'lanczos' && !request.precise ? yield* lineSquares(nulls.panels) : undefined;
  const rule = yield* stoppingRule(nulls, request, squares);
  const streamsOf = (index: number): TrialStreams =>
    new TrialStreams(request.seed, request.round, request.trials[index]);
  const single = route.single && squares && singleSolver(nulls, request, route.single, rule, squares);
  let double: TrialSolver | undefined;

  const slots = single?.slots ?? route.double.slots;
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
      double ??= yield* doubleSolver(nulls, request, route.double, rule);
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
export function* runTrials(nulls: NullMatrices, ledger: Ledger, route: Route): Work<void> {
  const work = solveUnclaimed(nulls, ledger, route);
  while (!hasEnough(ledger) && !work.next().done) yield;
}
