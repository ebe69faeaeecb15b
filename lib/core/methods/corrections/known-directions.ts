import { invalidOption } from '../../errors.js';
import { type Basis, basisOfEffects, orthonormalBasis } from '../../numerics/orthonormal.js';
import { NO_VECTORS, ones, sumOf, unpack } from '../../numerics/packed.js';
import { timesPowerOfTwo } from '../../numerics/units.js';
import { centersColumns, centersRows } from '../../options/centring.js';
import { computed, outcomeOf, type Procedure } from '../../runtime/call.js';
import { fitObservedCells } from '../../statistics/fitted-values.js';
import { option, text } from '../../support/message.js';
import { eachInSteps, type Work } from '../../support/work.js';
import type { Kept } from '../kept.js';
import type { PreparedData } from '../prepare.js';

/** What the settings remove before any component is looked for: Z_r and Z_c of docs/method.md. */
export interface KnownDirections {
  rows: Basis;
  columns: Basis;
  /** The column means that `prepare` took out, in working units; zeros if it took none. */
  means: Float64Array;
}

export function nothingLeft(reason: string): Error {
  return invalidOption(text`${option('covariates')} leave nothing to analyse: ${reason}. Use fewer, and none that
    differs for nearly every row, as a name does.`);
}

function workingMeans({ prepared: { columnMeans, columnScales, exponent }, columns }: PreparedData): Float64Array {
  if (columnMeans.length === 0) return new Float64Array(columns);
  // A constant column can be far larger than the rest, and its mean is not needed: it is zero once centred.
  const finite = (value: number): number => (Number.isFinite(value) ? value : 0);
  return columnMeans.map((mean, j) => finite(timesPowerOfTwo(mean / (columnScales[j] ?? 1), -exponent)));
}

/** A basis for some directions and the covariates of the kept rows. */
export function* basisWithCovariates(
  directions: Float64Array[],
  covariates: number[][] | undefined,
  kept: Kept,
): Work<Basis> {
  if (!covariates) return yield* orthonormalBasis(directions, kept.size);
  const own = unpack(new Float64Array(covariates[0].length * kept.size), kept.size);
  yield* eachInSteps(kept.size, 4 * own.length, (i) => {
    const row = covariates[kept.toInput(i)];
    for (let k = 0; k < row.length; k++) if (row[k] !== 0) own[k][i] = row[k];
  });
  return yield* basisOfEffects([...directions, ...own], kept.size);
}

export function* rowDirections({ settings, dataset, kept, rows, columns }: PreparedData): Procedure<Basis> {
  const directions = centersColumns(settings) ? [ones(rows)] : [];
  if (settings.center === 'totals')
    directions.push(
      (yield* outcomeOf(dataset.measure({ rowBasis: NO_VECTORS, columnBasis: ones(columns) }))).rowProducts,
    );
  const { covariates } = settings;
  const basis = yield* computed(basisWithCovariates(directions, covariates, kept.rows));
  if (covariates && rows - basis.vectors.count < 2)
    throw nothingLeft(`they take ${basis.vectors.count} of the ${rows} rows' degrees of freedom`);
  return basis;
}

/** Replaces the column means in missing cells with values fitted on the covariates, which the means ignore. */
function* fillFittedValues(
  data: PreparedData,
  { vectors }: Basis,
): Procedure<Pick<PreparedData['prepared'], 'columnSums' | 'columnSquares'>> {
  const { dataset, rows } = data;
  const measure = (rowBasis: Float64Array) => outcomeOf(dataset.measure({ rowBasis, columnBasis: NO_VECTORS }));
  const { columnProducts } = yield* measure(vectors.data);
  const missing = yield* outcomeOf(dataset.missingCells());
  const right = yield* computed(fitObservedCells(vectors, columnProducts, missing));
  yield* outcomeOf(dataset.fill({ left: vectors.data, right }));
  const filled = yield* measure(ones(rows));
  return { columnSums: filled.columnProducts, columnSquares: filled.columnSquares };
}

/** Ones, and the column means if they vary by more than noise does. Removing a slope on noise would invent a component. */
function profileDirections(
  { prepared, rows, columns }: PreparedData,
  means: Float64Array,
  sums: Float64Array,
  squares: Float64Array,
): Float64Array[] {
  const profile = means.map((mean, j) => mean + sums[j] / rows);
  const level = sumOf(profile) / columns;
  const between = sumOf(profile.map((mean) => (mean - level) ** 2));
  const within = sumOf(squares.map((own, j) => own / rows - (sums[j] / rows) ** 2));
  const directions = between > within ? [ones(columns), profile] : [ones(columns)];
  return directions.map((direction) => direction.map((value, j) => (prepared.constantColumns[j] ? 0 : value)));
}

/** Finds the directions, after filling in missing cells where that needs the covariates. */
export function* findKnownDirections(data: PreparedData): Procedure<KnownDirections> {
  const { settings, prepared, columns } = data;
  const means = workingMeans(data);
  const rows = yield* rowDirections(data);
  const fits = settings.covariates && settings.missing === 'mean' && prepared.missingCounts.some((count) => count > 0);
  const { columnSums, columnSquares } = fits ? yield* fillFittedValues(data, rows) : prepared;
  let directions = centersRows(settings) ? [ones(columns)] : [];
  if (settings.center === 'totals') directions = [columnSums];
  if (settings.center === 'profile') directions = profileDirections(data, means, columnSums, columnSquares);
  return { rows, columns: yield* computed(orthonormalBasis(directions, columns)), means };
}
