import type { Dataset, LowRank, Measures, Projection, Spectrum, View } from '../../../../types/backend.js';
import { orthonormalBasis } from '../../numerics/orthonormal.js';
import { NO_VECTORS, ones, pack, sumOf, timesEach, unpack } from '../../numerics/packed.js';
import { addScaled, dot, type Rows } from '../../numerics/rows.js';
import { computed, outcomeOf, type Procedure } from '../../runtime/call.js';
import type { Work } from '../../support/work.js';
import type { Factors } from './correction.js';
import type { KnownDirections } from './known-directions.js';
import { scaledBy, weighted, withoutComponents } from './views.js';

/** What a projection leaves of a row or column below this share of its norm is rounding error. */
const RESIDUE = 1e-10;

/** And so is what it leaves below this share of the column means: the cells were rounded with those in them. */
export const ROUNDING = 1e-15;

type Squares = Pick<Measures, 'rowSquares' | 'columnSquares'>;

/** A matrix from which the directions of two bases were projected out, with its lines' sums of squares. */
export interface Projected extends Projection, Squares {
  view: View;
}

const NOTHING = { rowBasis: NO_VECTORS, columnBasis: NO_VECTORS };

type Side = keyof Squares;

/** A matrix before a projection, and the column means that were taken from it, as a term of rank one. */
interface Before extends Squares {
  view: View;
  means?: Factors;
}

/** 1 for each line of which more than rounding error is left. */
function survivors(side: Side, after: Float64Array, before: Float64Array, means?: Factors): Float64Array {
  const mean = sumOf(before) / before.length;
  const [own, other] = !means ? [] : side === 'rowSquares' ? [means.rows, means.columns] : [means.columns, means.rows];
  const along = other ? ROUNDING ** 2 * dot(other, other) : 0;
  const mask = new Float64Array(after.length);
  for (let k = 0; k < mask.length; k++)
    mask[k] = +(after[k] > RESIDUE ** 2 * (before[k] || mean) + (own ? along * own[k] ** 2 : 0));
  return mask;
}

/**
 * One column in huge units makes every row's norm huge, though it spoils only its own cells; and likewise a row. So a
 * line that seems to be gone is looked at again, with the lines that cross it at one size.
 */
function* maskOf(
  dataset: Dataset,
  side: Side,
  after: Squares & { view: View },
  before: Before,
): Procedure<Float64Array> {
  const mask = survivors(side, after[side], before[side], before.means);
  if (mask.every((survives, k) => survives || after[side][k] === 0)) return mask;
  const byRow = side === 'rowSquares';
  const { means } = before;
  const [own, other] = !means ? [] : byRow ? [means.rows, means.columns] : [means.columns, means.rows];
  const along = own ? (ROUNDING / RESIDUE) ** 2 * dot(own, own) : 0;
  const sizes = before[byRow ? 'columnSquares' : 'rowSquares'].map(
    (squares, k) => squares + along * (other?.[k] ?? 0) ** 2,
  );
  const evening = sizes.map((size) => (size > 0 ? 1 / Math.sqrt(size) : 0));
  const [rows, columns] = byRow ? [ones(mask.length), evening] : [evening, ones(mask.length)];
  const measure = (view: View) => outcomeOf(dataset.measure({ view: weighted(view, rows, columns), ...NOTHING }));
  const evenMeans = means && { rows: timesEach(means.rows, rows), columns: timesEach(means.columns, columns) };
  const second = survivors(side, (yield* measure(after.view))[side], (yield* measure(before.view))[side], evenMeans);
  return mask.map((survives, k) => survives || second[k]);
}

/** Makes exact zeros of the rows and columns that the projection left only rounding error of. */
function* withoutResidue(dataset: Dataset, view: View, before: Before): Procedure<Squares & { view: View }> {
  const after = { view, ...(yield* outcomeOf(dataset.measure({ view, ...NOTHING }))) };
  const rowMask = yield* maskOf(dataset, 'rowSquares', after, before);
  const columnMask = yield* maskOf(dataset, 'columnSquares', after, before);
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
  const before = {
    ...measures,
    view: scaled,
    means: { rows: factors.rows, columns: timesEach(known.means, factors.columns) },
  };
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
