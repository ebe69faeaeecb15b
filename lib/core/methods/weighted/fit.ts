// The weighted low-rank fit, by alternating least squares (Gabriel and Zamir, Technometrics 21, 1979).
import { Anderson } from '../../numerics/anderson.js';
import { orthonormalBasis } from '../../numerics/orthonormal.js';
import { asRows, NO_VECTORS, pack, unpack } from '../../numerics/packed.js';
import { addRows } from '../../numerics/rows.js';
import { computed, type Procedure } from '../../runtime/call.js';
import type { Work } from '../../support/work.js';
import type { Fit } from '../corrections/correction.js';
import { columnEquations, rowEquations, solveLines } from './equations.js';
import type { WeightedData } from './prepare.js';

/** A sweep that gains less than this share of the loss is the last. A component holds at least 1/√(np) of it. */
const SETTLED = 1e-8;
const MOST_SWEEPS = 200;
const HARMLESS = 0.05;

/** The loss is a difference of sums, and so is known only to this share of the sum of W ∘ X². */
const LOSS_ERROR = 1e-14;

/** Whether the fit has left only its own error, as it does of data without noise. */
export const isSpent = ({ total }: WeightedData, { loss }: Fit): boolean => loss <= 1000 * LOSS_ERROR * total;

/** Gives a row of L, which is valid until the next is asked for. */
export function fittedRows(
  { rows, columns }: WeightedData,
  known: Float64Array[],
  fit: Fit,
): (row: number) => Float64Array {
  const [left, right] = [[...known, ...unpack(fit.scores, rows)], asRows(fit.coefficients, columns)];
  const [fitted, factors] = [new Float64Array(columns), new Float64Array(left.length)];
  return (i) => {
    for (let l = 0; l < left.length; l++) factors[l] = left[l][i];
    addRows(right, 0, left.length, factors, fitted.fill(0));
    return fitted;
  };
}

/** As many orthonormal vectors as were given, which are orthogonal to `known` too. One that depends on others is zero. */
function* orthonormal(known: Float64Array[], given: Float64Array[]): Work<Float64Array[]> {
  const { length } = given[0];
  const found = unpack((yield* orthonormalBasis([...known, ...given], length)).vectors.data, length);
  return given.map((_, k) => found[known.length + k] ?? new Float64Array(length));
}

function* fitColumns(data: WeightedData, known: Float64Array[], scores: Float64Array[]): Procedure<Fit> {
  const { unknowns, explained } = yield* computed(solveLines(yield* columnEquations(data, [...known, ...scores])));
  return { scores: pack(...scores), coefficients: pack(...unknowns), loss: data.total - explained, converged: true };
}

/** Fits the rows to these coefficients, and then the columns to the rows' scores. */
function* sweep(data: WeightedData, known: Float64Array[], coefficients: Float64Array): Procedure<Fit> {
  const vectors = unpack(coefficients, data.columns);
  const loadings = yield* computed(orthonormal([], vectors.slice(known.length)));
  const equations = yield* rowEquations(data, loadings, known, vectors.slice(0, known.length));
  const { unknowns } = yield* computed(solveLines(equations));
  return yield* fitColumns(data, known, yield* computed(orthonormal(known, unknowns)));
}

/** The fit without components. */
export function* fitKnown(data: WeightedData, known: Float64Array[]): Procedure<Fit> {
  if (known.length > 0) return yield* fitColumns(data, known, []);
  return { scores: NO_VECTORS, coefficients: NO_VECTORS, loss: data.total, converged: true };
}

/** The fit with one more component, whose loadings start as `guess`. */
export function* fitOneMore(data: WeightedData, known: Float64Array[], last: Fit, guess: Float64Array): Procedure<Fit> {
  // Where gaps have a pattern, plain sweeps creep, and what they leave passes for a component.
  const mixer = new Anderson();
  let best = yield* sweep(data, known, pack(last.coefficients, guess));
  let halfway = best.loss;
  for (let sweeps = 1, point = best.coefficients; sweeps < MOST_SWEEPS; sweeps++) {
    if (sweeps === MOST_SWEEPS / 2) halfway = best.loss;
    const next = yield* sweep(data, known, point);
    const gain = best.loss - next.loss;
    const isPlain = point === best.coefficients;
    if (gain > 0) best = next;
    if (gain > Math.max(SETTLED * best.loss, LOSS_ERROR * data.total)) {
      point = mixer.next(point, best.coefficients);
    } else if (isPlain) {
      return best;
    } else {
      mixer.forget();
      point = best.coefficients;
    }
  }
  // A line with few cells can gain a little for ever. That is harmless while it is far from what a component holds.
  return { ...best, converged: halfway - best.loss < (HARMLESS * best.loss) / Math.sqrt(data.rows * data.columns) };
}
