import type { Dataset, LowRank, Measures, Projection, Spectrum, View } from '../../../../types/backend.js';
import { orthonormalBasis } from '../../numerics/orthonormal.js';
import { NO_VECTORS, pack, sumOf, timesEach, unpack } from '../../numerics/packed.js';
import { addScaled, dot, type Rows } from '../../numerics/rows.js';
import { computed, outcomeOf, type Procedure } from '../../runtime/call.js';
import type { Work } from '../../support/work.js';
import type { Factors } from './correction.js';
import type { KnownDirections } from './known-directions.js';
import { scaledBy, weighted, withoutComponents } from './views.js';

/** What a projection leaves of a row or column below this share of its norm is rounding error. */
const RESIDUE = 1e-10;

type Squares = Pick<Measures, 'rowSquares' | 'columnSquares'>;

/** A matrix from which the directions of two bases were projected out, with its lines' sums of squares. */
export interface Projected extends Projection, Squares {
  view: View;
}

const NOTHING = { rowBasis: NO_VECTORS, columnBasis: NO_VECTORS };

/** Makes exact zeros of the rows and columns that the projection left only rounding error of. */
function* withoutResidue(dataset: Dataset, view: View, before: Squares): Procedure<Squares & { view: View }> {
  const after = yield* outcomeOf(dataset.measure({ view, ...NOTHING }));
  const [rowMask, columnMask] = (['rowSquares', 'columnSquares'] as const).map((side) => {
    const mean = sumOf(before[side]) / before[side].length;
    return after[side].map((left, k) => Number(left > RESIDUE ** 2 * (before[side][k] || mean)));
  });
  return {
    view: rowMask.includes(0) || columnMask.includes(0) ? weighted(view, rowMask, columnMask) : view,
    rowSquares: timesEach(after.rowSquares, rowMask),
    columnSquares: timesEach(after.columnSquares, columnMask),
  };
}

function* weightedBasis({ data, length }: Rows, factors: Float64Array): Work<Float64Array> {
  if (factors.every((factor) => factor === 1)) return data;
  return (yield* orthonormalBasis(unpack(timesEach(data, factors), length), length)).vectors.data;
}

/** Takes the row basis out of each vector, in place. */
export function* projectOut(vectors: Float64Array, basis: Float64Array, length: number): Work<void> {
  for (const vector of unpack(vectors, length)) {
    for (const direction of unpack(basis, length)) addScaled(vector, -dot(vector, direction), direction);
    yield;
  }
}

/** The sums of squares with the column means put back, but for a cross term that does not change their order of size. */
function withMeans({ rowSquares, columnSquares }: Squares, { rows, columns }: Factors, means: Float64Array): Squares {
  const scaled = timesEach(means, columns);
  const [alongRow, alongColumn] = [dot(scaled, scaled), dot(rows, rows)];
  return {
    rowSquares: rowSquares.map((squares, i) => squares + rows[i] ** 2 * alongRow),
    columnSquares: columnSquares.map((squares, j) => squares + scaled[j] ** 2 * alongColumn),
  };
}

/** A, with the terms that were subtracted: those of the row basis, and then those of the column basis. */
export interface Analysable extends Projected {
  effects: LowRank;
}

/** A of docs/method.md: the data times the factors, without the known directions. */
export function* withoutKnown(dataset: Dataset, known: KnownDirections, factors: Factors): Procedure<Analysable> {
  const rowBasis = yield* computed(weightedBasis(known.rows.vectors, factors.rows));
  const columnBasis = yield* computed(weightedBasis(known.columns.vectors, factors.columns));
  const scaled = scaledBy(factors.rows, factors.columns);
  const measures = yield* outcomeOf(dataset.measure({ view: scaled, rowBasis, columnBasis }));
  yield* computed(projectOut(measures.rowProducts, rowBasis, factors.rows.length));
  const effects = { left: pack(rowBasis, measures.rowProducts), right: pack(measures.columnProducts, columnBasis) };
  const before = withMeans(measures, factors, known.means);
  return { rowBasis, columnBasis, effects, ...(yield* withoutResidue(dataset, { ...scaled, ...effects }, before)) };
}

/** E of docs/method.md: A without its first components. */
export function* withoutKept(dataset: Dataset, analysed: Projected, kept: Spectrum): Procedure<Projected> {
  if (kept.values.length === 0) return analysed;
  return {
    rowBasis: pack(analysed.rowBasis, kept.left),
    columnBasis: pack(analysed.columnBasis, kept.right),
    ...(yield* withoutResidue(dataset, withoutComponents(analysed.view, kept), analysed)),
  };
}
