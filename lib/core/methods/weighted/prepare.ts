import type { Dataset, DenseSource } from '../../../../types/backend.js';
import { NO_LINES } from '../../input/empty-lines.js';
import { toDense } from '../../input/source.js';
import { NO_VECTORS, ones, sumOf } from '../../numerics/packed.js';
import { timesPowerOfTwo } from '../../numerics/units.js';
import { type Call, computed, outcomeOf, type Procedure } from '../../runtime/call.js';
import type { Work } from '../../support/work.js';
import type { Factors } from '../corrections/correction.js';
import { scaledBy } from '../corrections/views.js';
import { faultError } from '../faults.js';
import { beginCall, type PreparedData, type Request, withKeptLines } from '../prepare.js';
import { forEachRow, keepLines, screenCells, standardise, type WeightedCells } from './cells.js';

/** Once the lines are evened out, no cell weighs more than this many average ones, so that no few cells decide. */
export const HEAVIEST = 8;

/** As many as even out the noise under `scale: 'both'`. */
const SINKHORN_STEPS = 30;

/** X, W and a third array here, and W and W ∘ X in the backend. The backend's own plan covers a round's matrix. */
const HELD_COPIES = 5;

/** The normal equations of all lines: their products here and in the backend, and the last ones until they are freed. */
const PRODUCT_COPIES = 4;

/** What a fit with this many known directions and components holds. */
export const fitBytes = ({ rows, columns }: Pick<DenseSource, 'rows' | 'columns'>, terms: number): number =>
  8 * (HELD_COPIES * rows * columns + (PRODUCT_COPIES * (rows + columns) * terms * (terms + 3)) / 2);

/** A matrix in the backend, which holds it divided by 2^exponent. */
export interface Stored {
  dataset: Dataset;
  exponent: number;
}

/** A cell whose weight was lowered to the cap. */
export interface Capped {
  at: number;
  /** The stated weight ÷ the cap. */
  excess: number;
}

/** The most that are noted. */
const MOST_CAPPED = 50;

export interface WeightedData extends PreparedData {
  cells: WeightedCells;
  /** As many numbers as there are cells, for a matrix on its way to the backend. */
  scratch: Float64Array;
  observed: number;
  /** The weights are in units of 4^weightExponent. */
  weightExponent: number;
  /** W, W ∘ X, and the sum of W ∘ X². */
  weights: Stored;
  weightedValues: Stored;
  total: number;
  factors: Factors;
  /** In each row, no weight times its column's factor exceeds `ratio` times the mean of those products. */
  cap: { ratio: number; columnFactors: Float64Array };
  /** Those furthest over the cap. */
  capped: Capped[];
}

type Host = Pick<WeightedData, 'call' | 'backend' | 'budget' | 'cells'>;

const sourceOf = (rows: number, columns: number, cells: Float64Array): DenseSource => ({
  ...{ kind: 'dense', rows, columns, columnMajor: false },
  read: (visit) => visit(cells, 0),
});

/** Copies a matrix of the cells' shape to the backend. */
export function* store({ call, backend, budget, cells }: Host, matrix: Float64Array): Procedure<Stored> {
  const dataset = call.hold(backend.open(sourceOf(cells.rows, cells.columns, matrix), budget.threads, call.isAsync));
  const asItIs = { missing: 'error', centerColumns: false, centerRows: false, scale: false, densify: false } as const;
  const prepared = yield* outcomeOf(dataset.prepare(asItIs));
  if ('fault' in prepared) throw new Error('the weighted fit is not finite');
  return { dataset, exponent: prepared.exponent };
}

/** Sinkhorn's factors for W, which give it a mean of 1 in every row and column. */
function* evenOut(host: Host, scratch: Float64Array): Procedure<Factors> {
  const { rows, columns, weights } = host.cells;
  yield* computed(
    forEachRow(host.cells, (i) => {
      for (let at = i * columns; at < (i + 1) * columns; at++) scratch[at] = Math.sqrt(weights[at]);
    }),
  );
  const { dataset, exponent } = yield* store(host, scratch);
  const view = scaledBy(ones(rows), ones(columns));
  const found = yield* outcomeOf(dataset.balance({ view, steps: SINKHORN_STEPS, fast: false }));
  host.call.drop(dataset);
  return {
    rows: found.rowFactors,
    columns: found.columnFactors.map((factor) => timesPowerOfTwo(factor, -2 * exponent)),
  };
}

function* capWeights(cells: WeightedCells, factors: Factors, ratio: number): Work<Capped[]> {
  const { columns, weights } = cells;
  const worst = (all: Capped[]): Capped[] => all.sort((a, b) => b.excess - a.excess).slice(0, MOST_CAPPED);
  let capped: Capped[] = [];
  yield* forEachRow(cells, (i) => {
    for (let j = 0, at = i * columns; j < columns; j++, at++) {
      const excess = (weights[at] * factors.rows[i] * factors.columns[j]) / ratio;
      if (!(excess > 1)) continue;
      weights[at] /= excess;
      if (capped.push({ at, excess }) > 4 * MOST_CAPPED) capped = worst(capped);
    }
  });
  return worst(capped);
}

/** Fills `products` with W ∘ X, and gives the sum of W ∘ X². */
function* weighValues(cells: WeightedCells, products: Float64Array): Work<number> {
  const { columns, values, weights } = cells;
  let total = 0;
  yield* forEachRow(cells, (i) => {
    let squares = 0;
    for (let at = i * columns; at < (i + 1) * columns; at++)
      squares += (products[at] = weights[at] * values[at]) * values[at];
    total += squares;
  });
  return total;
}

/** What `prepareData` is to the other corrections. */
export function* prepareWeighted(call: Call, request: Request): Procedure<WeightedData> {
  const { input, settings } = request;
  const { rows, columns } = input.source;
  // Whatever form the input has, the trials flip a dense matrix.
  const begun = beginCall(call, request, sourceOf(rows, columns, NO_VECTORS), fitBytes(input.source, 0));
  const given = {
    ...{ rows, columns, values: toDense(input.source).data },
    weights: request.weights ? toDense(request.weights).data : ones(rows * columns),
  };

  const kept = yield* computed(screenCells(given, settings, input.names));
  if ('fault' in kept) throw faultError(kept, request, input.names);
  const cells = yield* computed(keepLines(given, kept));
  const { weightExponent, ...prepared } = yield* computed(standardise(cells, settings));
  const empty = settings.minNonZeros ? NO_LINES : { rows: kept.rows.dropped, columns: kept.columns.dropped };
  const host = { ...withKeptLines(begun, request, kept, prepared), empty, cells };
  const scratch = new Float64Array(cells.values.length);
  const observed = scratch.length - sumOf(prepared.missingCounts);
  const first = yield* evenOut(host, scratch);
  const cap = { ratio: (HEAVIEST * scratch.length) / observed, columnFactors: first.columns };
  const capped = yield* computed(capWeights(cells, first, cap.ratio));
  const even = capped.length > 0 ? yield* evenOut(host, scratch) : first;
  const factors = { rows: even.rows.map(Math.sqrt), columns: even.columns.map(Math.sqrt) };
  const weights = yield* store(host, cells.weights);
  const total = yield* computed(weighValues(cells, scratch));
  const weightedValues = yield* store(host, scratch);
  const { dataset } = weightedValues;
  return { ...host, dataset, scratch, observed, weightExponent, weights, weightedValues, total, factors, cap, capped };
}
