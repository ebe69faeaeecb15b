import type { Cells } from './cells/cells.js';
import { isSparse, type Shape } from './cells/matrix.js';
import { addRows, addScaled, dot, dotRows, type Rows, rowsIn, scale } from '../../core/numerics/rows.js';
import { inSteps, type Work } from '../../core/support/work.js';
import { denseMap, type LinearMap, sparseMap } from './operators.js';
import { isTall, type Panels } from './panels.js';

type Step = LinearMap['forward'];

/** A matrix M by its products: `times` takes a vector as long as a row, and `transposeTimes` one as long as a column. */
interface Sides {
  times: Step;
  transposeTimes: Step;
}

/** One side of diag(rowFactors) · M · diag(columnFactors) − Σₗ left[l] · right[l]ᵀ. */
interface Side {
  factors?: Float64Array;
  terms: Rows;
}

function adjusted(step: Step, from: Side, to: Side): Step {
  const scaled = new Float64Array(from.terms.length);
  const weights = new Float64Array(from.terms.count);
  return function* (vector, out): Work<void> {
    for (let k = 0; k < scaled.length; k++) scaled[k] = from.factors ? vector[k] * from.factors[k] : vector[k];
    yield* step(scaled, out);
    if (to.factors) for (let k = 0; k < out.length; k++) out[k] *= to.factors[k];
    yield* inSteps(weights.length, vector.length, (first, last) => dotRows(from.terms, first, last, vector, weights));
    scale(weights, -1);
    yield* inSteps(weights.length, out.length, (first, last) => addRows(to.terms, first, last, weights, out));
  };
}

const adjust = ({ times, transposeTimes }: Sides, rows: Side, columns: Side): Sides => ({
  times: adjusted(times, columns, rows),
  transposeTimes: adjusted(transposeTimes, rows, columns),
});

/** Two vectors end to end: the shifts, or zeros if there are none, and ones. */
function withOnes(length: number, shifts: Float64Array | undefined, shiftsAt: 0 | 1): Side {
  const data = new Float64Array(2 * length).fill(1, (1 - shiftsAt) * length, (2 - shiftsAt) * length);
  if (shifts) data.set(shifts, shiftsAt * length);
  return { terms: rowsIn(data, length) };
}

function sidesOf(cells: Cells): Sides {
  const { stored, dense, rows, columns } = cells;
  if (dense) {
    const { forward, backward } = denseMap(rowsIn(dense, columns));
    return { times: backward, transposeTimes: forward };
  }
  if (isSparse(stored)) {
    const { forward, backward } = sparseMap(stored);
    const sides = isTall(cells)
      ? { times: forward, transposeTimes: backward }
      : { times: backward, transposeTimes: forward };
    return cells.sparse
      ? sides
      : adjust(sides, withOnes(rows, cells.rowShifts, 0), withOnes(columns, cells.columnShifts, 1));
  }
  return {
    times: (vector, out) => cells.forEachRow((i, values) => (out[i] = dot(values, vector))),
    transposeTimes(vector, out) {
      out.fill(0);
      return cells.forEachRow((i, values) => addScaled(out, vector[i], values));
    },
  };
}

const oriented = (shape: Shape, { times, transposeTimes }: Sides): LinearMap =>
  isTall(shape)
    ? { short: shape.columns, long: shape.rows, forward: times, backward: transposeTimes }
    : { short: shape.rows, long: shape.columns, forward: transposeTimes, backward: times };

/** A view's products, from those of the stored cells and of its low-rank terms. No cell of the view is made. */
export function viewMap({ cells, view }: Panels): LinearMap {
  if (!view) return oriented(cells, sidesOf(cells));
  const rows = { factors: view.rowFactors, terms: rowsIn(view.left, cells.rows) };
  const columns = { factors: view.columnFactors, terms: rowsIn(view.right, cells.columns) };
  return oriented(cells, adjust(sidesOf(cells), rows, columns));
}
