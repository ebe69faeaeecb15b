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

/** X and W here, and W and W ∘ X in the backend. The backend's own plan covers a round's matrix. */
const HELD_COPIES = 4;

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
  observed: number;
  /** The weights are in units of 4^weightExponent. */
  weightExponent: number;
  weights: Stored;
  /** W ∘ X, while a fit needs it: the trials have a use for its memory. */
  weightedValues?: Stored;
  /** The sum of W ∘ X². */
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
function* store({ call, backend, budget, cells }: Host, matrix: Float64Array): Procedure<Stored> {
  const dataset = call.hold(backend.open(sourceOf(cells.rows, cells.columns, matrix), budget.threads, call.isAsync));
  const asItIs = { missing: 'error', centerColumns: false, centerRows: false, scale: false, densify: false } as const;
  const prepared = yield* outcomeOf(dataset.prepare(asItIs));
  if ('fault' in prepared) throw new Error('the weighted fit is not finite');
  return { dataset, exponent: prepared.exponent };
}

/**
 * Stores a matrix that is made from X or W in that array itself, and then undoes the change, to rounding error. A
 * third array would take as much memory as the data. `change` and `undo` act on one row.
 */
export function* storeChanged(
  host: Host,
  matrix: Float64Array,
  { change, undo, terms }: Record<'change' | 'undo', (row: number) => void> & { terms?: number },
): Procedure<Stored> {
  yield* computed(forEachRow(host.cells, change, terms));
  const stored = yield* store(host, matrix);
  yield* computed(forEachRow(host.cells, undo, terms));
  return stored;
}

export function* storeWeightedValues(host: Host): Procedure<Stored> {
  const { columns, values, weights } = host.cells;
  return yield* storeChanged(host, values, {
    change(i) {
      for (let at = i * columns; at < (i + 1) * columns; at++) values[at] *= weights[at];
    },
    undo(i) {
      for (let at = i * columns; at < (i + 1) * columns; at++) if (weights[at] > 0) values[at] /= weights[at];
    },
  });
}

/** Sinkhorn's factors for W, which give it a mean of 1 in every row and column. */
function* evenOut(host: Host): Procedure<Factors> {
  const { rows, columns, weights } = host.cells;
  // The backend balances the squares of its cells.
  const { dataset, exponent } = yield* storeChanged(host, weights, {
    change(i) {
      for (let at = i * columns; at < (i + 1) * columns; at++) weights[at] = Math.sqrt(weights[at]);
    },
    undo(i) {
      for (let at = i * columns; at < (i + 1) * columns; at++) weights[at] *= weights[at];
    },
  });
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

function* weightedSquares(cells: WeightedCells): Work<number> {
  const { columns, values, weights } = cells;
  let total = 0;
  yield* forEachRow(cells, (i) => {
    let squares = 0;
    for (let at = i * columns; at < (i + 1) * columns; at++) squares += weights[at] * values[at] * values[at];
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
  const observed = cells.values.length - sumOf(prepared.missingCounts);
  const first = yield* evenOut(host);
  const cap = { ratio: (HEAVIEST * cells.values.length) / observed, columnFactors: first.columns };
  const capped = yield* computed(capWeights(cells, first, cap.ratio));
  const even = capped.length > 0 ? yield* evenOut(host) : first;
  const factors = { rows: even.rows.map(Math.sqrt), columns: even.columns.map(Math.sqrt) };
  const weights = yield* store(host, cells.weights);
  const total = yield* computed(weightedSquares(cells));
  return { ...host, dataset: weights.dataset, observed, weightExponent, weights, total, factors, cap, capped };
}
