import type { Fault, Prepared, PrepareRequest } from '../../../../types/backend.js';
import { exponentOf, timesPowerOfTwo } from '../../../core/numerics/units.js';
import { addScaled, largestOf } from '../../../core/numerics/rows.js';
import type { Work } from '../../../core/support/work.js';
import { Cells } from './cells.js';
import type { Matrix } from './matrix.js';
import { markedIn } from './screen.js';

type PreparedColumns = Pick<Prepared, 'exponent' | 'columnMeans' | 'columnScales' | 'constantColumns'>;

const NONE = new Float64Array(0);

/** What row centring leaves below this share of the data is its own rounding error. */
const CENTRING_RESIDUE = 2 ** -48;

function* findMissing(
  cells: Cells,
  { missing }: PrepareRequest,
): Work<Fault | { missingCounts: Float64Array; incomplete: Uint8Array }> {
  const missingCounts = new Float64Array(cells.columns);
  const incomplete = new Uint8Array(cells.rows);
  let fault: Fault | undefined;
  yield* cells.forEachRow((row, values, indices) => {
    for (let k = 0; k < values.length; k++) {
      const value = values[k];
      if (Number.isFinite(value)) continue;
      const column = indices ? indices[k] : k;
      if (!Number.isNaN(value)) fault ??= { fault: value > 0 ? 'infinity' : '-infinity', row, column };
      else if (missing === 'error') fault ??= { fault: 'missing', row, column };
      missingCounts[column]++;
      incomplete[row] = 1;
    }
  });
  const empty = missing === 'mean' ? missingCounts.indexOf(cells.rows) : -1;
  if (empty >= 0) fault ??= { fault: 'empty-column', row: 0, column: empty };
  if (missing === 'drop-rows' && !incomplete.includes(0)) fault ??= { fault: 'no-rows', row: 0, column: 0 };
  return fault ?? { missingCounts, incomplete };
}

/** Each column's largest magnitude, and whether its values are all equal. Missing cells are passed over. */
function* columnRanges(cells: Cells): Work<{ largest: Float64Array; constant: Float64Array }> {
  const low = new Float64Array(cells.columns).fill(Infinity);
  const high = new Float64Array(cells.columns).fill(-Infinity);
  const stored = new Float64Array(cells.columns);
  yield* cells.forEachRow((_, values, indices) => {
    for (let k = 0; k < values.length; k++) {
      const j = indices ? indices[k] : k;
      if (values[k] < low[j]) low[j] = values[k];
      if (values[k] > high[j]) high[j] = values[k];
      stored[j]++;
    }
  });
  stored.forEach((count, j) => {
    if (count < cells.rows) [low[j], high[j]] = [Math.min(low[j], 0), Math.max(high[j], 0)];
  });
  return {
    largest: low.map((least, j) => Math.max(-least, high[j])),
    constant: low.map((least, j) => +(least === high[j])),
  };
}

/** The means of the cells that are not missing. */
function* meansOf(cells: Cells, axis: 'rows' | 'columns'): Work<Float64Array> {
  const byRow = axis === 'rows';
  const sums = new Float64Array(cells[axis]);
  const counts = new Float64Array(cells[axis]).fill(byRow ? cells.columns : cells.rows);
  yield* cells.forEachRow((i, values, indices) => {
    for (let k = 0; k < values.length; k++) {
      const line = byRow ? i : indices ? indices[k] : k;
      if (Number.isNaN(values[k])) counts[line]--;
      else sums[line] += values[k];
    }
  });
  return sums.map((sum, line) => sum / counts[line]);
}

/** Subtracts means and returns them. A second pass removes the first one's rounding error. */
function* center(cells: Cells, axis: 'rows' | 'columns'): Work<Float64Array> {
  const means = new Float64Array(cells[axis]);
  for (let pass = 0; pass < 2; pass++) {
    const shifts = yield* meansOf(cells, axis);
    yield* axis === 'rows' ? cells.subtractFromRows(shifts) : cells.subtractFromColumns(shifts);
    addScaled(means, 1, shifts);
  }
  return means;
}

function* columnMoments(cells: Cells): Work<Pick<Prepared, 'columnSums' | 'columnSquares'>> {
  const columnSums = new Float64Array(cells.columns);
  const columnSquares = new Float64Array(cells.columns);
  yield* cells.forEachRow((_, values, indices) => {
    for (let k = 0; k < values.length; k++) {
      const j = indices ? indices[k] : k;
      columnSums[j] += values[k];
      columnSquares[j] += values[k] * values[k];
    }
  });
  return { columnSums, columnSquares };
}

/** Centres and scales the columns, each in a range of its own so that no unit overflows, then joins the ranges. */
function* prepareColumns(cells: Cells, request: PrepareRequest, fillMeans: boolean): Work<PreparedColumns> {
  const { centerColumns, scale } = request;
  const { largest, constant: constantColumns } = yield* columnRanges(cells);
  const exponents = largest.map(exponentOf);
  const toDataUnits = (value: number, j: number): number => timesPowerOfTwo(value, exponents[j]);
  let factors = exponents.map((exponent) => 2 ** -exponent);
  yield* cells.scaleColumns(factors);
  const columnMeans = centerColumns ? (yield* center(cells, 'columns')).map(toDataUnits) : NONE;
  if (fillMeans)
    yield* cells.fillMissing(centerColumns ? new Float64Array(cells.columns) : yield* meansOf(cells, 'columns'));

  const { columnSquares } = yield* columnMoments(cells);
  let columnScales = NONE;
  let exponent = 0;
  if (scale) {
    const spreads = columnSquares.map((squares) => Math.sqrt(squares / Math.max(1, cells.rows - +centerColumns)));
    columnScales = spreads.map(toDataUnits);
    factors = spreads.map((spread) => (spread > 0 ? 1 / spread : 0));
  } else {
    const sizes = columnSquares.map((squares, j) =>
      squares > 0 ? exponents[j] + exponentOf(Math.sqrt(squares)) : -Infinity,
    );
    exponent = sizes.reduce((most, size) => Math.max(most, size), -1074);
    factors = sizes.map((size, j) => (size === -Infinity ? 0 : 2 ** (exponents[j] - exponent)));
    if (!factors.some((factor) => factor > 0)) exponent = 0;
  }
  yield* cells.scaleColumns(factors);
  return { exponent, columnMeans, columnScales, constantColumns };
}

/**
 * For each column, how much rounding error row centring may leave in it. Cells were rounded with their column's mean
 * still in them, and the row means spread that error over all columns.
 */
function residueBounds(largest: number, { columnMeans, constantColumns, exponent }: PreparedColumns): Float64Array {
  const means = constantColumns.map((constant, j) =>
    constant ? 0 : timesPowerOfTwo(Math.abs(columnMeans[j] ?? 0), -exponent),
  );
  const spread = means.reduce((sum, mean) => sum + mean, 0) / means.length;
  return means.map((mean) => CENTRING_RESIDUE * (largest + mean + spread));
}

function* centerRows(cells: Cells, columns: PreparedColumns): Work<Float64Array> {
  const bounds = residueBounds(largestOf((yield* columnRanges(cells)).largest), columns);
  const means = yield* center(cells, 'rows');
  const { largest } = yield* columnRanges(cells);
  if (largest.every((left, j) => left <= bounds[j])) yield* cells.clear();
  return means;
}

/** Deals with missing cells, centres and scales, and leaves the cells in working units. */
export function* prepareCells(cells: Cells, request: PrepareRequest): Work<Fault | Prepared> {
  yield* cells.normalize(request.densify);
  const gaps = yield* findMissing(cells, request);
  if ('fault' in gaps) return gaps;

  const { incomplete, missingCounts } = gaps;
  const remedy = incomplete.includes(1) ? request.missing : undefined;
  if (remedy === 'drop-rows') yield* cells.drop(incomplete);
  if (remedy === 'zero') yield* cells.fillMissing(new Float64Array(cells.columns));
  const columns = yield* prepareColumns(cells, request, remedy === 'mean');
  const rowMeans = request.centerRows ? yield* centerRows(cells, columns) : NONE;
  const droppedRows = remedy === 'drop-rows' ? markedIn(incomplete) : NONE;
  return { ...columns, ...(yield* columnMoments(cells)), rowMeans, droppedRows, missingCounts };
}

/** Prepares a matrix of float64 values, reusing its memory. Sparse values are expanded if they are to be centred. */
export function* prepare(input: Matrix, request: PrepareRequest): Work<Fault | { matrix: Matrix; prepared: Prepared }> {
  const cells = new Cells(input);
  const densify = request.densify || request.centerColumns || request.centerRows;
  const prepared = yield* prepareCells(cells, { ...request, densify });
  return 'fault' in prepared ? prepared : { matrix: cells.stored as Matrix, prepared };
}
