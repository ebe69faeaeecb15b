import type { Spectrum } from '../../../types/backend.js';
import type { Settings } from '../../../types/index.js';
import { timesPowerOfTwo } from '../numerics/units.js';
import { outcomeOf, type Procedure } from '../runtime/call.js';
import type { Correction, FinishedFit } from './corrections/correction.js';
import type { PreparedData } from './prepare.js';

/** What the warnings about the data may ask of a finished analysis. Indices count the rows and columns analysed. */
export interface DataEvidence {
  rows: number;
  columns: number;
  settings: Settings;
  /** Each column's block, where there are blocks. */
  columnGroups?: Uint32Array;
  /** The kept components. */
  components: Spectrum;
  /** The last round's cutoff, in the units of the components' values. */
  cutoff: number;
  /** The last round's r, where the noise is balanced. */
  rowFactors?: Float64Array;
  inputRow(i: number): number;
  inputColumn(j: number): number;
  /** These cells of the last round's E, row-major. */
  residual(rows: Uint32Array, columns: Uint32Array): Procedure<Float64Array>;
  /** These cells of the input, row-major, to rounding error. A missing cell is NaN. */
  cells(rows: Uint32Array, columns: Uint32Array): Procedure<Float64Array>;
}

/** Nothing where the correction has no noise to show. */
export function* gatherEvidence(
  data: PreparedData,
  correction: Correction,
  { rank, cutoff, fit }: { rank: number; cutoff: number; fit?: FinishedFit },
): Procedure<DataEvidence | undefined> {
  if (!correction.residualWithout || fit?.hasNoise === false) return undefined;
  const { prepared, kept } = data;
  const { spectrum, exponent, dataset = data.dataset } = correction.analysed;
  const components = yield* fit ? fit.evenedOut(exponent) : spectrum.leading(rank);
  const { view } = yield* correction.residualWithout(components);
  const unprepared = (cell: number, j: number): number =>
    timesPowerOfTwo(cell, prepared.exponent) * (prepared.columnScales[j] ?? 1) + (prepared.columnMeans[j] ?? 0);
  return {
    rows: data.rows,
    columns: data.columns,
    settings: data.settings,
    columnGroups: data.groups.model.columnGroups,
    components,
    cutoff,
    rowFactors: correction.rowFactors,
    inputRow: kept.rows.toInput,
    inputColumn: kept.columns.toInput,
    residual: (rows, columns) => outcomeOf(dataset.read({ view, rows, columns, markMissing: false })),
    *cells(rows, columns) {
      const cells = fit?.cells(rows, columns) ?? (yield* outcomeOf(dataset.read({ rows, columns, markMissing: true })));
      return cells.map((cell, at) => unprepared(cell, columns[at % columns.length]));
    },
  };
}
