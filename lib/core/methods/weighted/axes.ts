// What a finished weighted fit gives to the result: principal axes, their variances, and the rows' posterior means.
import type { Spectrum } from '../../../../types/backend.js';
import { factorise } from '../../numerics/cholesky.js';
import { asRows, pack, sumOf, unpack } from '../../numerics/packed.js';
import { addScaled, dot } from '../../numerics/rows.js';
import { singularForm } from '../../numerics/singular-form.js';
import { computed, type Procedure } from '../../runtime/call.js';
import { quantile } from '../../statistics/quantile.js';
import type { Work } from '../../support/work.js';
import type { Fit } from '../corrections/correction.js';
import {
  columnEquations,
  covariancesOf,
  type Equations,
  placeInTriangle,
  poorlyDetermined,
  rowEquations,
  solveLines,
} from './equations.js';
import type { WeightedData } from './prepare.js';

/** A score is wild if it lies this many standard deviations of the bulk away, and its row says little about it. */
const OUTLYING = 3;
/** Little is this many times less than the prior does, or than the row says about another component. */
const LITTLE = 4;
/** Wild scores matter from this share of a component's variance on. */
const WILD_SHARE = 0.1;
/** Loadings may well sit in a few columns, so a column must say this many times less than the prior. */
const LITTLE_IN_COLUMN = 10;

/** The steps of EM end when no strength moves by this share of itself. */
const SETTLED = 1e-4;
const MOST_STEPS = 100;

/** The median absolute deviation of a standard normal. */
const NORMAL_DEVIATION = 0.6745;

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

export const median = (values: Float64Array): number => quantile(values.slice().sort(), 0.5);

/** Sets the wild scores to their median, in place, and tells whether they mattered. */
function* forgetWild(scores: Float64Array[], equations: Equations, noise: number): Work<boolean> {
  const bulks: { centre: number; spread: number; typical: number; information: Float64Array }[] = [];
  for (const [k, own] of scores.entries()) {
    const [centre, information] = [median(own), equations.matrices[placeInTriangle(k, k)]];
    yield;
    const spread = median(own.map((score) => Math.abs(score - centre))) / NORMAL_DEVIATION;
    yield;
    bulks.push({ centre, spread, information, typical: median(information) });
    yield;
  }
  // The prior counts for no more than a typical row, so that no row says little where all are alike.
  const priors = Float64Array.from(
    bulks,
    ({ spread, typical }) => Math.min(noise / spread ** 2 || 0, typical) / LITTLE,
  );
  const poor = new Set(yield* poorlyDetermined(equations, priors));
  const seen = (bulk: (typeof bulks)[0], i: number): number => bulk.information[i] / bulk.typical;
  const shares = bulks.map((bulk, k) => {
    const before = dot(scores[k], scores[k]);
    scores[k].forEach((score, i) => {
      if (Math.abs(score - bulk.centre) <= OUTLYING * bulk.spread) return;
      if (poor.has(i) || bulks.some((other) => seen(other, i) > LITTLE * seen(bulk, i))) scores[k][i] = bulk.centre;
    });
    return 1 - dot(scores[k], scores[k]) / before;
  });
  return shares.some((share) => share > WILD_SHARE);
}

/** Finds the axes of one fit. */
class AxesFinder {
  private readonly noise: number;

  constructor(
    private readonly data: WeightedData,
    private readonly known: Float64Array[],
    private readonly fit: Fit,
  ) {
    this.noise = noiseVariance(data, fit);
  }

  *find(): Procedure<Axes> {
    const { data, known, fit, noise } = this;
    let axes = yield* computed(this.axesOf(unpack(fit.scores, data.rows), unpack(fit.coefficients, data.columns)));
    const count = axes.values.length;
    if (count === 0) return axes;
    const scores = withStrengths(axes.left, axes.values);
    const hasWildRows = yield* computed(forgetWild(scores, yield* equationsOf(data, known, axes, count), noise));
    const { coefficients, hasPoor } = yield* this.fitColumns(scores, []);
    if (!hasWildRows && !hasPoor) return axes;

    axes = yield* computed(this.axesOf(scores, coefficients));
    for (let step = 0; step < MOST_STEPS; step++) {
      const last = axes.values;
      axes = yield* this.stepOfEm(axes);
      if (axes.values.every((value, k) => Math.abs(value - last[k]) <= SETTLED * value)) break;
    }
    return axes;
  }

  /** One step of probabilistic PCA (Tipping and Bishop, JRSS B 61, 1999), whose prior keeps every score in bounds. */
  private *stepOfEm(axes: Axes): Procedure<Axes> {
    const { ridges } = axes;
    const equations = yield* equationsOf(this.data, this.known, axes, ridges.length);
    const { unknowns: means } = yield* computed(solveLines(equations, ridges));
    const covariances = yield* computed(covariancesOf(equations, ridges, this.noise));
    const { coefficients } = yield* this.fitColumns(means, covariances);
    return yield* computed(this.axesOf(means, coefficients, covariances));
  }

  /** For scores on loadings of length 1. A column that says little about them gets its posterior mean. */
  private *fitColumns(scores: Float64Array[], covariances: Float64Array[]) {
    const { data, known } = this;
    const equations = yield* columnEquations(data, [...known, ...scores], covariances);
    const ridges = new Float64Array(known.length + scores.length).fill(this.noise * data.columns, known.length);
    const poor = yield* computed(
      poorlyDetermined(
        equations,
        ridges.map((ridge) => ridge / LITTLE_IN_COLUMN),
      ),
    );
    const { unknowns: coefficients } = yield* computed(solveLines(equations));
    const { unknowns: means } = yield* computed(solveLines(equations, ridges));
    coefficients.forEach((own, k) => poor.forEach((j) => (own[j] = means[k][j])));
    return { coefficients, hasPoor: poor.length > 0 };
  }

  /** The scores' uncertainty adds to their variance, as a few more rows would. */
  private *axesOf(scores: Float64Array[], coefficients: Float64Array[], covariances?: Float64Array[]): Work<Axes> {
    const { known, noise } = this;
    const { rows, columns } = this.data;
    const count = scores.length;
    const root = new Float64Array(count * count);
    for (let a = 0; covariances && a < count; a++)
      for (let b = 0; b <= a; b++) root[a * count + b] = sumOf(covariances[placeInTriangle(a, b)]);
    if (!factorise(root, count)) root.fill(0);
    const extended = scores.map((own, k) => pack(own, root.subarray(k * count, (k + 1) * count)));

    const [effects, loadings] = [
      coefficients.slice(0, known.length).map((own) => own.slice()),
      coefficients.slice(known.length),
    ];
    for (const [l, direction] of known.entries()) {
      extended.forEach((own, k) => {
        const along = dot(direction, own);
        addScaled(own.subarray(0, rows), -along, direction);
        addScaled(effects[l], along, loadings[k]);
      });
      yield;
    }
    const { values, left, right } = yield* singularForm(
      asRows(pack(...extended), rows + count),
      asRows(pack(...loadings), columns),
    );
    return {
      ...{ values, right, effects },
      left: pack(...unpack(left, rows + count).map((own) => own.subarray(0, rows))),
      ridges: values.map((value) => value && (noise * (rows - known.length)) / value ** 2),
    };
  }
}

/**
 * The principal axes of U Vᵀ. A line whose cells say little about some component can have wild coefficients, which
 * make an axis of their own and turn the others. Where there are such lines, the axes are those of probabilistic PCA.
 */
export const principalAxes = (data: WeightedData, known: Float64Array[], fit: Fit): Procedure<Axes> =>
  new AxesFinder(data, known, fit).find();

/** The rows' posterior means on the first `count` axes. */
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
