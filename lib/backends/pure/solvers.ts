import type { TrialsRequest } from '../../../types/backend.js';
import { shortRows } from './cells/matrix.js';
import { rowOf, type Rows } from '../../core/numerics/rows.js';
import type { Work } from '../../core/support/work.js';
import { svdValues } from './direct.js';
import { gramKernels } from './gram-kernels.js';
import { Gram } from './gram.js';
import { lanczos, type LanczosRequest } from './lanczos.js';
import type { Solution } from './ledger.js';
import type { Operator } from './operators.js';
import { drawGram, drawProjected, newGram, type NullMatrices, type Product, type Products } from './products.js';
import type { StoppingRule } from './stopping-rule.js';
import type { TrialStreams } from './streams.js';

type Report = (slot: number, solution: Solution) => void;

/** Solves up to `slots` trials at once, and reports each as it ends, by its place among them. */
export interface TrialSolver {
  slots: number;
  solve(trials: TrialStreams[], report: Report): Work<void>;
}

const oneByOne = (valuesOf: (streams: TrialStreams) => Work<Float64Array>): TrialSolver => ({
  slots: 1,
  *solve([streams], report) {
    report(0, { values: yield* valuesOf(streams) });
  },
});

export function svdSolver(nulls: NullMatrices): TrialSolver {
  const room = shortRows(nulls.panels);
  return oneByOne(function* (streams) {
    return yield* svdValues(yield* drawProjected(nulls, streams, room));
  });
}

export function gramSolver(nulls: NullMatrices, simd: boolean): TrialSolver {
  const gram = newGram(nulls, simd);
  return oneByOne(function* (streams) {
    yield* drawGram(nulls, streams, gram);
    return yield* gram.singularValues();
  });
}

type Solve = (operator: Operator, streams: TrialStreams, slot: number) => Work<Solution>;

/**
 * Runs `work` once for each of the first `slots` slots, side by side, and gives each an operator for the null matrix in
 * its slot. A product waits until every slot has asked for one, so that all share one pass over the cells.
 */
function* inSlots(
  products: Products,
  slots: number,
  size: number,
  work: (slot: number, operator: Operator) => Work<void>,
): Work<void> {
  if (slots === 1) {
    const { basisCopy } = products;
    return yield* work(0, { size, apply: (vector, out) => products.apply([{ slot: 0, vector, out }]), basisCopy });
  }
  let waiting: Product[] = [];
  let running = Array.from({ length: slots }, (_, slot) =>
    work(slot, {
      size,
      *apply(vector, out) {
        waiting.push({ slot, vector, out });
        yield;
      },
    }),
  );
  while (running.length > 0) {
    const unfinished: Work<void>[] = [];
    for (const slot of running) {
      while (!slot.next().done) {
        if (waiting.length > unfinished.length) {
          unfinished.push(slot);
          break;
        }
        yield;
      }
    }
    if (waiting.length > 0) yield* products.apply(waiting);
    [running, waiting] = [unfinished, []];
  }
}

// The generators below are declared once. V8 gives each closure of one a type of its own, which slows all that resumes it.

function* solveAndReport(solving: Work<Solution>, slot: number, report: Report): Work<void> {
  report(slot, yield* solving);
}

function* solveInSlots(
  products: Products,
  size: number,
  solve: Solve,
  trials: TrialStreams[],
  report: Report,
): Work<void> {
  yield* products.load(trials);
  yield* inSlots(products, trials.length, size, (slot, operator) =>
    solveAndReport(solve(operator, trials[slot], slot), slot, report),
  );
}

const byProducts = (products: Products, size: number, solve: Solve): TrialSolver => ({
  slots: products.slots,
  solve: (trials, report) => solveInSlots(products, size, solve, trials, report),
});

function* solveByColumns(operator: Operator): Work<Solution> {
  const gram = new Gram(gramKernels(operator.size, 0, false));
  const axis = new Float64Array(operator.size);
  for (let k = 0; k < operator.size; k++) {
    axis.fill(0)[k] = 1;
    yield* operator.apply(axis, rowOf(gram.matrix, k));
  }
  return { values: yield* gram.singularValues() };
}

/** Forms each Gram matrix from its products with the axes, for null matrices that are not held. */
export const columnwiseGramSolver = (products: Products, size: number): TrialSolver =>
  byProducts(products, size, solveByColumns);

function* solveByLanczos(operator: Operator, request: LanczosRequest): Work<Solution> {
  const { pairs, steps } = yield* lanczos(operator, request);
  const [{ atMost }] = pairs;
  const values = Float64Array.from(pairs, ({ value }) => Math.sqrt(value));
  return { values, atMost: atMost && Math.sqrt(atMost), steps };
}

export function lanczosSolver(
  products: Products,
  size: number,
  { count }: TrialsRequest,
  rule: StoppingRule,
): TrialSolver {
  const pagesBySlot: Rows[][] = [];
  return byProducts(products, size, (operator, { randomize }, slot) =>
    solveByLanczos(operator, { count, rule, vectors: false, randomize, pages: (pagesBySlot[slot] ??= []) }),
  );
}
