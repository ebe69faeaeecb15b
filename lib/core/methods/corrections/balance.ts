import type { Measures, View } from '../../../../types/backend.js';
import { NO_VECTORS, inverses, ones, sumOf, timesEach } from '../../numerics/packed.js';
import { outcomeOf, type Procedure } from '../../runtime/call.js';
import { quantile } from '../../statistics/quantile.js';
import type { PreparedData } from '../prepare.js';
import type { Factors } from './correction.js';
import { weighted } from './views.js';

const SINKHORN_STEPS = 30;

/** Far above what sound data need: noise levels that span four orders of magnitude on both sides stay within it. */
const MOST_DRIFT = 10;

/**
 * The row factors of `scale: 'totals'`, which even out Poisson noise. A short row's own squares would not do: a count
 * of a rare gene would shrink the rest of its row, and that makes the rare genes look correlated.
 */
export function* factorsByTotal({ dataset, rows, columns }: PreparedData): Procedure<Float64Array> {
  const totals = (yield* outcomeOf(dataset.measure({ rowBasis: NO_VECTORS, columnBasis: ones(columns) }))).rowProducts;
  const mean = sumOf(totals) / rows;
  return totals.map((total) => (total > 0 ? Math.sqrt(mean / total) : 1));
}

/** The factors so far, and the noise under them with its lines' sums of squares. */
export interface Unbalanced extends Pick<Measures, 'rowSquares' | 'columnSquares'> {
  factors: Factors;
  view: View;
}

function* sinkhorn({ dataset, settings }: PreparedData, view: View, steps: number): Procedure<Factors> {
  const { rowFactors, columnFactors } = yield* outcomeOf(
    dataset.balance({ view, steps, fast: settings.fast ?? false }),
  );
  return { rows: rowFactors.map(Math.sqrt), columns: columnFactors.map(Math.sqrt) };
}

/** Holds each factor's ratio to its reference within MOST_DRIFT of the median ratio. A line of zeros keeps its factor. */
function heldNear(factors: Float64Array, reference: Float64Array, squares: Float64Array) {
  const ratios = factors.map((factor, k) => factor / reference[k]);
  const median = quantile(ratios.filter((_, k) => squares[k] > 0).sort(), 0.5);
  const held = factors.map((factor, k) => {
    const bounded = Math.min(Math.max(ratios[k], median / MOST_DRIFT), median * MOST_DRIFT);
    return squares[k] > 0 && bounded !== ratios[k] ? bounded * reference[k] : factor;
  });
  return { held, median, changed: held.some((factor, k) => factor !== factors[k]) };
}

/**
 * Sinkhorn's iteration has no limit where no factors can even out the noise, as with a column whose few non-zero cells
 * cannot carry its share (Sinkhorn and Knopp, Pacific J. Math. 21, 1967). Its first step from the data's own units is
 * always finite, so the factors are held near that.
 */
function* balancedBothWays(data: PreparedData, noise: Unbalanced): Procedure<Factors> {
  const { factors, view, rowSquares, columnSquares } = noise;
  if (sumOf(rowSquares) === 0) return factors;
  const found = yield* sinkhorn(data, view, SINKHORN_STEPS);
  const reference = yield* sinkhorn(data, weighted(view, inverses(factors.rows), inverses(factors.columns)), 1);
  const rows = heldNear(timesEach(factors.rows, found.rows), reference.rows, rowSquares);
  const columns = heldNear(timesEach(factors.columns, found.columns), reference.columns, columnSquares);
  // A diverging iteration also moves scale from all the rows to all the columns, which changes nothing but can overflow.
  const shift = rows.changed || columns.changed ? rows.median : 1;
  return {
    rows: rows.held.map((factor, i) => (rowSquares[i] > 0 ? factor / shift : factor)),
    columns: columns.held.map((factor, j) => (columnSquares[j] > 0 ? factor * shift : factor)),
  };
}

/** The factors that bring the noise to a mean square of one in each column and, under `scale: 'both'`, in each row. */
export function* balancedFactors(data: PreparedData, noise: Unbalanced): Procedure<Factors> {
  const { dataset, settings, rows } = data;
  if (settings.scale === 'both') return yield* balancedBothWays(data, noise);
  const { view, factors } = noise;
  const { columnSquares } = yield* outcomeOf(dataset.measure({ view, rowBasis: NO_VECTORS, columnBasis: NO_VECTORS }));
  const found = columnSquares.map((squares) => (squares > 0 ? Math.sqrt(rows / squares) : 1));
  return { rows: factors.rows, columns: timesEach(factors.columns, found) };
}
