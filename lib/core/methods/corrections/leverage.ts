import type { Spectrum } from '../../../../types/backend.js';
import type { Preparation } from '../../../../types/index.js';
import { NO_VECTORS, ones } from '../../numerics/packed.js';
import { inRange, timesPowerOfTwo } from '../../numerics/units.js';
import { centersColumns, centersRows } from '../../options/centring.js';
import { computed, type Procedure } from '../../runtime/call.js';
import { firstExhausted, leverageWeights } from '../../statistics/leverage.js';
import type { Work } from '../../support/work.js';
import { DataSpectrum } from '../data-spectrum.js';
import type { PreparedData } from '../prepare.js';
import type { Analysed, CorrectedNoise, Correction, RoundState, Stop } from './correction.js';
import { scaledBy, weighted, withoutComponents } from './views.js';

const NO_PROJECTION = { rowBasis: NO_VECTORS, columnBasis: NO_VECTORS };

/** Divides each cell by (1 − its row's leverage)(1 − its column's). PermPA takes no correction. */
export class LeverageCorrection implements Correction {
  readonly analysed: Analysed;

  constructor(private readonly data: PreparedData) {
    const { exponent, columnSquares, columnSums } = data.prepared;
    this.analysed = { spectrum: new DataSpectrum(data), exponent, columnSquares, columnSums };
  }

  *advance(count: number): Procedure<RoundState | Stop> {
    const removed = yield* this.analysed.spectrum.leading(count, 'more to come');
    if (count === 0) return { removed };
    const [row, column] = (yield* computed(this.weightsWithout(removed))).map(firstExhausted);
    if (row >= 0) return { axis: 'row', index: row };
    return column >= 0 ? { axis: 'column', index: column } : { removed };
  }

  *enter({ removed }: RoundState): Procedure<CorrectedNoise> {
    const { rows, columns, settings, workload } = this.data;
    const isFirst = removed.values.length === 0;
    if (isFirst && (!settings.center || workload.method === 'permpa')) return { noise: NO_PROJECTION, factor: 1 };
    const [rowWeights, columnWeights] = yield* computed(this.weightsWithout(removed));
    const alike = (side: Float64Array): boolean => side.every((weight) => weight === side[0]);
    if (isFirst && alike(rowWeights) && alike(columnWeights))
      return { noise: NO_PROJECTION, factor: rowWeights[0] * columnWeights[0] };
    const residual = withoutComponents(scaledBy(ones(rows), ones(columns)), removed);
    return { noise: { ...NO_PROJECTION, view: weighted(residual, rowWeights, columnWeights) }, factor: 1 };
  }

  describe(): Preparation {
    const { settings, prepared, kept } = this.data;
    const toDataUnits = (value: number): number => inRange(timesPowerOfTwo(value, prepared.exponent));
    return {
      columnMeans: centersColumns(settings) ? kept.columns.spread(prepared.columnMeans) : null,
      columnScales: settings.scale ? kept.columns.spread(prepared.columnScales.map(inRange)) : null,
      rowMeans: centersRows(settings) ? Array.from(prepared.rowMeans, toDataUnits) : null,
    };
  }

  private *weightsWithout({ left, right }: Spectrum): Work<Float64Array[]> {
    const { rows, columns, settings, groups } = this.data;
    const { rowGroups, columnGroups } = groups.model;
    const rowWeights = leverageWeights({ size: rows, centered: centersColumns(settings), groups: rowGroups }, left);
    yield;
    return [
      rowWeights,
      leverageWeights({ size: columns, centered: centersRows(settings), groups: columnGroups }, right),
    ];
  }
}
