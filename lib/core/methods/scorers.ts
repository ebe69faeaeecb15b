// How a prepared row gets its scores: one rule for each way in which the analysed rows got theirs.
import { invalidInput } from '../errors.js';
import { factorise, solveFactorised } from '../numerics/cholesky.js';
import { addScaled, dot } from '../numerics/rows.js';
import { balancesNoise } from '../options/centring.js';
import { option, text } from '../support/message.js';
import { type Fitted, inputWidth } from './model.js';

export interface PreparedRow {
  /** Without the means and known effects, and in the columns' scales. A missing cell is 0. */
  cells: Float64Array;
  /** The sum of the cells as they were given. */
  total: number;
  /** The row's entries in the orthonormal basis of known directions, for a row factor of 1. */
  known: number[];
  /** Under `missing: 'fit'`; 0 for a missing cell. */
  weights: Float64Array;
}

export type Scorer = (row: PreparedRow) => number[];

const LEAST_REMAINDER = 1e-6;

/**
 * Under `scale: 'both'` a row's factor r gave its noise a mean square of one, counting what the projections took:
 * r² · squares / (1 − h) = columns. Its leverage h is itself r² times a sum over the row's own coordinates.
 */
function byOwnNoise(model: Fitted, loadings: Float64Array[]): Scorer {
  const { preparation, singularValues, rank, columns } = model;
  const { effects, columnScales } = preparation;
  const alongRows = effects!.columns
    .slice(effects!.weights.length)
    .map((effect) => Float64Array.from(effect, (entry, j) => (columnScales![j] > 0 ? entry / columnScales![j] : 0)));
  const removed = [...alongRows, ...loadings.slice(0, rank)];
  const remainders = new Float64Array(inputWidth(model)).map((_, j) =>
    Math.max(
      LEAST_REMAINDER,
      removed.reduce((rest, direction) => rest - direction[j] ** 2, 1),
    ),
  );
  return ({ cells, known }) => {
    const scores = loadings.map((loading) => dot(cells, loading));
    for (const direction of removed) addScaled(cells, -dot(cells, direction), direction);
    const squares = cells.reduce((sum, cell, j) => sum + cell ** 2 / remainders[j], 0);
    const coordinates = [...known, ...scores.slice(0, rank).map((score, k) => score / singularValues[k])];
    const spread = Math.sqrt(squares / columns + coordinates.reduce((sum, entry) => sum + entry ** 2, 0));
    return scores.map((score) => (spread > 0 ? score / spread : 0));
  };
}

/** The posterior mean given the observed cells, whose weights are capped as those of the analysed rows were. */
function byWeights({ preparation, columns }: Fitted, loadings: Float64Array[]): Scorer {
  const { ridges, cap, columnFactors } = preparation.weighting!;
  const size = loadings.length;
  const factors = Float64Array.from(columnFactors);
  return ({ cells, weights }) => {
    const ceiling = (cap * dot(weights, factors)) / columns;
    const capped = weights.map((weight, j) => (factors[j] > 0 ? Math.min(weight, ceiling / factors[j]) : 0));
    const [matrix, scores] = [new Float64Array(size * size), new Float64Array(size)];
    loadings.forEach((loading, a) => {
      const weighted = loading.map((entry, j) => entry * capped[j]);
      scores[a] = dot(weighted, cells);
      for (let b = 0; b <= a; b++) matrix[a * size + b] = dot(weighted, loadings[b]) + (a === b ? ridges[a] : 0);
    });
    return Array.from(factorise(matrix, size) ? solveFactorised(matrix, scores) : scores.fill(0));
  };
}

export function scorerFor(model: Fitted): Scorer {
  const { settings, preparation } = model;
  const loadings = model.loadings.map((loading) => Float64Array.from(loading));
  if (preparation.weighting) return byWeights(model, loadings);
  if (!balancesNoise(settings)) return ({ cells }) => loadings.map((loading) => dot(cells, loading));
  const { meanTotal, effects } = preparation;
  if (effects!.weights.length === 0 && (settings.covariates || (settings.center && settings.center !== 'rows'))) {
    throw invalidInput(text`This result was stored by a release that did not keep what new rows need under
      ${option('scale', settings.scale)}. Run the analysis again with its settings.`);
  }
  if (meanTotal === undefined) return byOwnNoise(model, loadings);
  return ({ cells, total }) =>
    loadings.map((loading) => (total > 0 ? dot(cells, loading) * Math.sqrt(meanTotal / total) : 0));
}
