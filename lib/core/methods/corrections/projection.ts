import type { Spectrum } from '../../../../types/backend.js';
import type { Preparation } from '../../../../types/index.js';
import { asRows, NO_VECTORS, ones, sumOf, timesEach } from '../../numerics/packed.js';
import { dot } from '../../numerics/rows.js';
import { timesPowerOfTwo } from '../../numerics/units.js';
import { balancesNoise, centersColumns } from '../../options/centring.js';
import { computed, outcomeOf, type Procedure } from '../../runtime/call.js';
import { restoringWeights } from '../../statistics/restore.js';
import { DataSpectrum } from '../data-spectrum.js';
import type { PreparedData } from '../prepare.js';
import { balancedFactors, factorsByTotal } from './balance.js';
import type { Analysed, CorrectedNoise, Correction, Factors, RoundState, Stop } from './correction.js';
import { describeProjection } from './describe.js';
import { findKnownDirections, type KnownDirections, nothingLeft } from './known-directions.js';
import { type Analysable, type Projected, withoutKept, withoutKnown } from './projected.js';
import { weighted } from './views.js';

/** The noise is balanced this often in a round, as each balancing changes what the projection removes. */
const BALANCINGS = 2;

/** Removes from each flipped copy what was removed from the data. docs/method.md defines A, E, r, c, w and v. */
export class ProjectionCorrection implements Correction {
  analysed!: Analysed;
  private factors!: Factors;
  private matrix!: Analysable;
  /** The last that was formed of this matrix. The next round and the warnings ask for it again. */
  private residual?: Projected & { count: number };

  private constructor(
    private readonly data: PreparedData,
    readonly known: KnownDirections,
  ) {}

  /** Without `factors`, it is set up for the first round's `advance`. */
  static *open(data: PreparedData, factors?: Factors): Procedure<ProjectionCorrection> {
    const correction = new ProjectionCorrection(data, yield* findKnownDirections(data));
    yield* factors ? correction.setFactors(correction.inUnits(factors, 1)) : correction.setFirstFactors();
    return correction;
  }

  /** r, where it is not all ones. */
  get rowFactors(): Float64Array | undefined {
    return this.balances ? this.factors.rows : undefined;
  }

  private get balances(): boolean {
    return balancesNoise(this.data.settings);
  }

  *advance(count: number): Procedure<RoundState | Stop> {
    const { rows, columns } = this.data;
    let removed = yield* this.analysed.spectrum.leading(count, this.balances ? 'kept' : 'more to come');
    let residual = yield* this.residualWithout(removed);
    const left = Math.min(rows - residual.rowBasis.length / rows, columns - residual.columnBasis.length / columns);
    if (count > 0 && (left < 2 || sumOf(residual.rowSquares) === 0)) return { axis: 'all' };
    for (let done = 0; this.balances && done < BALANCINGS; done++) {
      if (done > 0) residual = yield* this.residualWithout(removed);
      yield* this.balance(residual, removed);
      removed = yield* this.analysed.spectrum.leading(count);
    }
    return { removed, factors: this.inUnits(this.factors, -1) };
  }

  *enter({ removed }: RoundState): Procedure<CorrectedNoise> {
    const { spectrum } = this.analysed;
    spectrum.guesses = spectrum.shorterOf(removed);
    const residual = yield* this.residualWithout(removed);
    const [w, v] = yield* this.weightsOf(residual);
    return {
      noise: { view: weighted(residual.view, w, v), rowBasis: residual.rowBasis, columnBasis: residual.columnBasis },
      factor: 1,
    };
  }

  *residualWithout(removed: Spectrum): Procedure<Projected> {
    const count = removed.values.length;
    if (this.residual?.count !== count)
      this.residual = { ...(yield* withoutKept(this.data.dataset, this.matrix, removed)), count };
    return this.residual;
  }

  describe(): Preparation {
    return describeProjection(this.data, this.known.rows, this.factors, this.matrix);
  }

  /** Balancing takes the data's unit into c. `direction` 1 goes to working units, and −1 back. */
  private inUnits({ rows, columns }: Factors, direction: number): Factors {
    const exponent = this.balances ? direction * this.data.prepared.exponent : 0;
    return { rows, columns: columns.map((factor) => timesPowerOfTwo(factor, exponent)) };
  }

  private *setFirstFactors(): Procedure<void> {
    const { settings, prepared, rows, columns } = this.data;
    const rowFactors = settings.scale === 'totals' ? yield* factorsByTotal(this.data) : ones(rows);
    yield* this.setFactors({ rows: rowFactors, columns: ones(columns) });
    if (!settings.covariates) return;
    const { columnSquares } = this.matrix;
    if (sumOf(columnSquares) === 0 && sumOf(prepared.columnSquares) > 0) throw nothingLeft('they explain every column');
    // Without covariates, `prepare` has scaled the columns already.
    if (settings.scale !== true) return;
    const degrees = rows - this.known.rows.vectors.count;
    const scales = columnSquares.map((squares) => (squares > 0 ? Math.sqrt(degrees / squares) : 1));
    yield* this.setFactors({ rows: ones(rows), columns: scales });
  }

  private *setFactors(factors: Factors): Procedure<void> {
    const { data } = this;
    this.factors = factors;
    this.residual = undefined;
    const { view, rowSquares, columnSquares } = (this.matrix = yield* withoutKnown(data.dataset, this.known, factors));
    const exponent = this.balances ? 0 : data.prepared.exponent;
    this.analysed = {
      view,
      spectrum: new DataSpectrum(data, view),
      exponent,
      rowSquares,
      columnSquares,
      columnSums: yield* this.columnSums(),
    };
  }

  /** The sums that the column means of uncentred data make in A, where each row has its factor. */
  private *columnSums(): Procedure<Float64Array> {
    const { settings, dataset } = this.data;
    if (centersColumns(settings) || settings.center === 'totals') return NO_VECTORS;
    const { rows } = this.factors;
    const scale = Math.sqrt(rows.length / dot(rows, rows));
    const rowBasis = rows.map((factor) => factor * scale);
    return (yield* outcomeOf(dataset.measure({ view: this.matrix.view, rowBasis, columnBasis: NO_VECTORS })))
      .columnProducts;
  }

  private *weightsOf({ rowBasis, columnBasis, rowSquares, columnSquares }: Projected): Procedure<Float64Array[]> {
    const { fast } = this.data.settings;
    return [
      yield* computed(restoringWeights(asRows(rowBasis, rowSquares.length), rowSquares, fast)),
      yield* computed(restoringWeights(asRows(columnBasis, columnSquares.length), columnSquares, fast)),
    ];
  }

  private *balance(residual: Projected, removed: Spectrum): Procedure<void> {
    // Without the floor of 1, a factor can run away.
    const [w, v] = (yield* this.weightsOf(residual)).map((side) => side.map((weight) => Math.max(1, weight)));
    const noise = { ...residual, view: weighted(residual.view, w, v), factors: this.factors };
    yield* this.setFactors(yield* balancedFactors(this.data, noise));
    // A component's vectors change with the factors, and little otherwise.
    const { spectrum } = this.analysed;
    const side = this.data.rows < this.data.columns ? 'rows' : 'columns';
    const change = this.factors[side].map((factor, k) => factor / noise.factors[side][k]);
    spectrum.guesses = timesEach(spectrum.shorterOf(removed), change);
  }
}
