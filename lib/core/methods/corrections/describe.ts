import type { Preparation } from '../../../../types/index.js';
import type { Basis } from '../../numerics/orthonormal.js';
import { overEach, timesEach, unpack } from '../../numerics/packed.js';
import { dot } from '../../numerics/rows.js';
import { inRange, timesPowerOfTwo } from '../../numerics/units.js';
import { balancesNoise, centersColumns } from '../../options/centring.js';
import type { PreparedData } from '../prepare.js';
import type { Factors } from './correction.js';
import type { Analysable } from './projected.js';

/** The weights, on the directions as given, of vectors that lie in the span of their basis. */
function weightsOf(vectors: Float64Array[], { vectors: basis, weights }: Basis): number[][] {
  const directions = unpack(basis.data, basis.length);
  return vectors.map((vector) => {
    const along = directions.map((direction) => dot(vector, direction));
    return weights[0].map((_, k) => along.reduce((sum, entry, l) => sum + entry * weights[l][k], 0));
  });
}

/** What the projection correction did to the data, in their own units, for `transform` and `denoise`. */
export function describeProjection(
  data: PreparedData,
  known: Basis,
  factors: Factors,
  matrix: Analysable,
): Preparation {
  const { settings, prepared, kept, rows, columns } = data;
  const balances = balancesNoise(settings);
  // From working units to each column's own.
  const units = factors.columns.map((factor, j) =>
    timesPowerOfTwo((prepared.columnScales[j] ?? 1) / factor, prepared.exponent),
  );
  const rowEffects = unpack(overEach(matrix.effects.left, factors.rows), rows);
  const weights = balances ? weightsOf(rowEffects.slice(0, matrix.rowBasis.length / rows), known) : known.weights;
  // The row totals that the weights apply to were in working units.
  const totalUnit = (k: number): number => (settings.center === 'totals' && k === 0 ? -prepared.exponent : 0);
  const meanTotal = prepared.columnSums.reduce((sum, own) => sum + own / rows, 0);
  return {
    columnMeans: centersColumns(settings) ? kept.columns.spread(prepared.columnMeans) : null,
    columnScales: settings.scale ? kept.columns.spread(units.map(inRange)) : null,
    rowMeans: null,
    ...(balances && { rowScales: Array.from(factors.rows, (factor) => 1 / factor) }),
    effects: {
      rows: Array.from({ length: rows }, (_, i) => rowEffects.map((effect) => effect[i] + 0)),
      columns: unpack(timesEach(matrix.effects.right, units).map(inRange), columns).map((effect) =>
        kept.columns.spread(effect),
      ),
      weights: weights.map((own) => own.map((weight, k) => timesPowerOfTwo(weight, totalUnit(k)))),
    },
    ...(settings.scale === 'totals' && { meanTotal: inRange(timesPowerOfTwo(meanTotal, prepared.exponent)) }),
  };
}
