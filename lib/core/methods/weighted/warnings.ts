// The warnings for weights that break the method. docs/warnings.md states each rule.
import type { WarningCode } from '../../../../types/index.js';
import { factorise, solveFactorised } from '../../numerics/cholesky.js';
import { unpack } from '../../numerics/packed.js';
import { dot } from '../../numerics/rows.js';
import { quantile } from '../../statistics/quantile.js';
import { cellAt, joined, option, type Text, text } from '../../support/message.js';
import type { Work } from '../../support/work.js';
import type { Fit } from '../corrections/correction.js';
import { noiseVariance } from './axes.js';
import { forEachRow } from './cells.js';
import { fittedRows, isSpent } from './fit.js';
import { HEAVIEST, type WeightedData } from './prepare.js';

// The limits here are checked by the parts `weights` and `weights-breaks` of `npm run calibrate`.

/** A correlation between weights and residuals counts from this size on, if it is so many standard errors too. */
const FOLLOWING = { correlation: 0.1, standardErrors: 4 };

/** So many cells must miss by so many of their stated errors. One may be a wild value. */
const UNDERSTATED = { cells: 2, errors: 4.5 };

/** Enough to measure such a correlation. */
const SAMPLE_CELLS = 200_000;

/** Symmetric noise has a sign that is independent of its weight, which is what the flips assume. */
function* followValues(data: WeightedData, known: Float64Array[], fit: Fit): Work<Text | undefined> {
  const { cells, factors, rows, columns } = data;
  const fittedRow = fittedRows(data, known, fit);
  const step = Math.ceil((rows * columns) / SAMPLE_CELLS);
  const [misses, levels]: number[][] = [[], []];
  yield* forEachRow(cells, (i) => {
    if (i % step !== 0) return;
    fittedRow(i).forEach((fitted, j) => {
      const weight = cells.weights[i * columns + j];
      if (weight === 0) return;
      misses.push((cells.values[i * columns + j] - fitted) * Math.sqrt(weight));
      // Without its row's and its column's level.
      levels.push(Math.log(weight * (factors.rows[i] * factors.columns[j]) ** 2));
    });
  });
  const mean = levels.reduce((sum, level) => sum + level, 0) / levels.length;
  const [z, d] = [Float64Array.from(misses), Float64Array.from(levels).map((level) => level - mean)];
  const products = z.map((miss, k) => miss * d[k]);
  const correlation = dot(z, d) / Math.sqrt(dot(z, z) * dot(d, d));
  const isClear = Math.abs(dot(z, d)) > FOLLOWING.standardErrors * Math.sqrt(dot(products, products));
  // Weights that are a row's level times a column's leave only rounding error here.
  if (!(isClear && Math.abs(correlation) > FOLLOWING.correlation && dot(d, d) > 1e-6 * d.length)) return undefined;
  return text`The ${option('weights')} follow the noise: cells that came out ${correlation < 0 ? 'low' : 'high'} weigh more
    (a correlation of ${Math.abs(correlation).toFixed(2)}), as when each error is the root of its own count. That can
    make a false component. Take the errors from a model or from smoothed values. For raw counts, use
    ${option('preset', 'counts')} in their place.`;
}

/** The variance, per unit of the noise's, of what a line's other cells predict for the one at `place`. */
function predictionVariance(vectors: Float64Array[], weights: Float64Array, place: number): number {
  const size = vectors.length;
  const others = weights.map((weight, k) => (k === place ? 0 : weight));
  const normal = new Float64Array(size * size);
  vectors.forEach((vector, a) => {
    const weighted = vector.map((entry, k) => entry * others[k]);
    for (let b = 0; b <= a; b++) normal[a * size + b] = dot(weighted, vectors[b]);
  });
  const own = Float64Array.from(vectors, (vector) => vector[place]);
  return factorise(normal, size) ? dot(own, solveFactorised(normal, own.slice())) : Infinity;
}

/**
 * The heaviest cells pull the fit to themselves, so each is compared with what the others predict (the studentised
 * residual of Belsley, Kuh and Welsch, "Regression Diagnostics", 1980).
 */
function* understatedErrors(data: WeightedData, known: Float64Array[], fit: Fit): Work<Text | undefined> {
  const { rows, columns, kept, capped } = data;
  const { values, weights } = data.cells;
  const fittedRow = fittedRows(data, known, fit);
  const [left, right] = [
    [...known, ...unpack(fit.scores, rows)],
    unpack(fit.coefficients, columns).slice(known.length),
  ];
  const noise = noiseVariance(data, fit);
  const found: { i: number; j: number; errors: number }[] = [];
  for (const { at, excess } of capped) {
    const [i, j] = [Math.floor(at / columns), at % columns];
    const ofColumn = new Float64Array(rows).map((_, row) => weights[row * columns + j]);
    // A cell is also capped for being one of few in its line, which says nothing against its error.
    if (excess * weights[at] < HEAVIEST * quantile(ofColumn.filter((weight) => weight > 0).sort(), 0.5)) continue;
    const variance =
      predictionVariance(right, weights.subarray(i * columns, (i + 1) * columns), j) +
      predictionVariance(left, ofColumn, i);
    const miss = (values[at] - fittedRow(i)[j]) * (1 + weights[at] * variance);
    const errors = Math.abs(miss) / Math.sqrt(noise * (variance + 1 / (excess * weights[at])));
    if (errors > UNDERSTATED.errors) found.push({ i, j, errors });
    yield;
  }
  if (found.length < UNDERSTATED.cells) return undefined;
  const worst = found.sort((a, b) => b.errors - a.errors).slice(0, 3);
  const places = worst.map(({ i, j }) => cellAt(kept.rows.toInput(i), kept.columns.toInput(j)));
  return text`At least ${found.length} cells have far higher ${option('weights')} than their values bear out, most of all
    ${joined(places, '; ')}. Errors that are stated too small hide components, so the rank may be too low. Correct those
    errors, set a floor under all of them, or give such cells a weight of 0.`;
}

function unfinished({ rows }: WeightedData, { scores, converged }: Fit): Text | undefined {
  if (converged) return undefined;
  return text`The fit of ${scores.length / rows} components did not settle, as happens when rows have few observed columns
    in common. What it left can pass for a component, so the rank may be too high, and values filled into gaps are not
    to be trusted. Keep the rows and columns that overlap most.`;
}

export function* weightWarnings(
  data: WeightedData,
  known: Float64Array[],
  fit: Fit,
): Work<{ code: WarningCode; message?: Text }[]> {
  if (isSpent(data, fit)) return [];
  const found = [{ code: 'FIT_UNFINISHED' as const, message: unfinished(data, fit) }];
  if (!data.settings.weights) return found;
  return [
    { code: 'WEIGHTS_FOLLOW_VALUES', message: yield* followValues(data, known, fit) },
    { code: 'UNDERSTATED_ERRORS', message: yield* understatedErrors(data, known, fit) },
    ...found,
  ];
}
