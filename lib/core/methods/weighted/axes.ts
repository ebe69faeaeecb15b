// What a finished weighted fit gives to the result: principal axes, their variances, and the rows' posterior means.
import type { Spectrum } from '../../../../types/backend.js';
import { asRows, pack, unpack } from '../../numerics/packed.js';
import { addScaled, dot } from '../../numerics/rows.js';
import { singularForm } from '../../numerics/singular-form.js';
import { computed, type Procedure } from '../../runtime/call.js';
import type { Work } from '../../support/work.js';
import type { Fit } from '../corrections/correction.js';
import { columnEquations, type Equations, poorlyDetermined, rowEquations, solveLines } from './equations.js';
import type { WeightedData } from './prepare.js';

/** A line is poorly determined if its estimates vary this many times as much as the lines themselves do. */
const WILD = 10;

/** Each pass shrinks the wildest lines, which lowers the variances and shows the next wildest. */
const MOST_PASSES = 5;

/** In working units. */
export interface Axes extends Spectrum {
  /** B: each known direction's effect on the columns. */
  effects: Float64Array[];
  /** For each component, the variance of a cell of weight 1 ÷ the component's. */
  ridges: Float64Array;
}

/** The variance of the noise in a cell of weight 1. */
export function noiseVariance({ rows, columns, observed }: WeightedData, { scores, coefficients, loss }: Fit): number {
  const count = scores.length / rows;
  const unknowns = coefficients.length + count * (rows - coefficients.length / columns);
  return Math.max(0, loss) / Math.max(1, observed - unknowns);
}

export const withStrengths = (vectors: Float64Array, values: Float64Array): Float64Array[] =>
  unpack(vectors, vectors.length / values.length).map((own, k) => own.map((entry) => entry * values[k]));

const equationsOf = (data: WeightedData, known: Float64Array[], axes: Axes, count: number): Procedure<Equations> =>
  rowEquations(data, unpack(axes.right, data.columns).slice(0, count), known, axes.effects);

/** Moves what the scores have of the known directions into the effects, in place. */
function* recentre(known: Float64Array[], scores: Float64Array[], { effects, right }: Axes): Work<void> {
  for (const [l, direction] of known.entries()) {
    unpack(right, effects[l].length).forEach((loading, k) => {
      const along = dot(scores[k], direction);
      addScaled(scores[k], -along, direction);
      addScaled(effects[l], along, loading);
    });
    yield;
  }
}

/** Replaces the unknowns of the lines that are poorly determined with their posterior means, and tells if there were any. */
function* tame(equations: Equations, ridges: Float64Array, unknowns: Float64Array[]): Work<boolean> {
  const poor = yield* poorlyDetermined(
    equations,
    ridges.map((ridge) => ridge / WILD),
  );
  if (poor.length === 0) return false;
  const { unknowns: means } = yield* solveLines(equations, ridges);
  unknowns.forEach((own, k) => poor.forEach((line) => (own[line] = means[k][line])));
  return true;
}

/**
 * The principal axes of U Vᵀ. A row or column with hardly more cells than components can have wild coefficients, which
 * would make an axis of their own, so such a line counts with its posterior mean.
 */
export function* principalAxes(data: WeightedData, known: Float64Array[], fit: Fit): Procedure<Axes> {
  const { rows, columns } = data;
  const vectors = unpack(fit.coefficients.slice(), columns);
  const effects = vectors.slice(0, known.length);
  const noise = noiseVariance(data, fit);
  const ridgesOf = (values: Float64Array, lines: number): Float64Array =>
    values.map((value) => value && (noise * lines) / value ** 2);
  function* axesOf(left: Float64Array, right: Float64Array): Work<Axes> {
    const form = yield* singularForm(asRows(left, rows), asRows(right, columns));
    return { ...form, effects, ridges: ridgesOf(form.values, rows - known.length) };
  }
  let axes = yield* computed(axesOf(fit.scores, pack(...vectors.slice(known.length))));
  for (let pass = 0, changed = axes.values.length > 0; pass < MOST_PASSES && changed; pass++) {
    const loadings = withStrengths(axes.right, axes.values);
    const ofColumns = yield* columnEquations(data, [...known, ...unpack(axes.left, rows)]);
    const ridges = pack(new Float64Array(known.length), ridgesOf(axes.values, columns));
    changed = yield* computed(tame(ofColumns, ridges, [...effects, ...loadings]));
    if (changed) axes = yield* computed(axesOf(axes.left, pack(...loadings)));

    const scores = withStrengths(axes.left, axes.values);
    const ofRows = yield* equationsOf(data, known, axes, scores.length);
    if (!(yield* computed(tame(ofRows, axes.ridges, scores)))) continue;
    yield* computed(recentre(known, scores, axes));
    axes = yield* computed(axesOf(pack(...scores), axes.right));
    changed = true;
  }
  return axes;
}

/** The rows' posterior means on the first `count` axes, as in probabilistic PCA (Tipping and Bishop, JRSS B 61, 1999). */
export function* posteriorScores(
  data: WeightedData,
  known: Float64Array[],
  axes: Axes,
  count: number,
): Procedure<Float64Array[]> {
  if (count === 0) return [];
  const equations = yield* equationsOf(data, known, axes, count);
  return (yield* computed(solveLines(equations, axes.ridges.subarray(0, count)))).unknowns;
}
