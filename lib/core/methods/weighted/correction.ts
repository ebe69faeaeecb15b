import type { View } from '../../../../types/backend.js';
import type { Preparation } from '../../../../types/index.js';
import { orthonormalBasis } from '../../numerics/orthonormal.js';
import { asRows, NO_VECTORS, ones, overEach, pack, timesEach, unpack } from '../../numerics/packed.js';
import { computed, outcomeOf, type Procedure } from '../../runtime/call.js';
import { restoringWeights } from '../../statistics/restore.js';
import type { Work } from '../../support/work.js';
import type {
  Analysed,
  CorrectedNoise,
  Correction,
  FinishedFit,
  FitState,
  RoundState,
  Stop,
} from '../corrections/correction.js';
import { type KnownDirections, nothingLeft, rowDirections } from '../corrections/known-directions.js';
import { projectOut } from '../corrections/projected.js';
import { scaledBy, weighted } from '../corrections/views.js';
import { DataSpectrum, NO_COMPONENTS } from '../data-spectrum.js';
import { FinishedWeightedFit } from './finished.js';
import { fitKnown, fitOneMore, fittedRows, isSpent } from './fit.js';
import { fitBytes, storeChanged, type Stored, type WeightedData } from './prepare.js';

function* basisOver(vectors: Float64Array, factors: Float64Array): Work<Float64Array> {
  return (yield* orthonormalBasis(unpack(overEach(vectors, factors), factors.length), factors.length)).vectors.data;
}

/** Fits the kept components by weighted least squares in each round, and tests what is left. docs/method.md defines it. */
export class WeightedCorrection implements Correction {
  analysed!: Analysed;
  private state!: FitState;
  private finished?: FinishedWeightedFit;
  /** Z's columns. */
  private readonly directions: Float64Array[];

  private constructor(
    private readonly data: WeightedData,
    readonly known: Pick<KnownDirections, 'rows' | 'columns'>,
  ) {
    this.directions = unpack(known.rows.vectors.data, data.rows);
  }

  static *open(data: WeightedData): Procedure<WeightedCorrection> {
    const columns = { vectors: asRows(NO_VECTORS, data.columns), weights: [] };
    return new WeightedCorrection(data, { rows: yield* rowDirections(data), columns });
  }

  get rowFactors(): Float64Array {
    return this.data.factors.rows;
  }

  *advance(count: number): Procedure<RoundState | Stop> {
    const { rows, columns, total, settings } = this.data;
    yield* this.fitUpTo(count);
    const spent = isSpent(this.data, this.state.fit);
    if (count === 0 && spent && total > 0 && settings.covariates) throw nothingLeft('they explain every column');
    if (count > 0 && (spent || Math.min(rows - this.directions.length, columns) - count < 2)) return { axis: 'all' };
    return { removed: NO_COMPONENTS, fitted: this.state };
  }

  *enter({ fitted }: RoundState): Procedure<CorrectedNoise> {
    const { data, directions } = this;
    const { rows, columns, factors } = data;
    const { fit, losses } = (this.state = fitted!);
    this.reserve(losses.length - 1);
    if (this.analysed) data.call.drop(this.analysed.dataset!);
    if (data.weightedValues) data.call.drop(data.weightedValues.dataset);
    data.weightedValues = undefined;
    const { dataset, exponent } = yield* this.storeResidual();

    // A finished fit has left nothing along these directions, and the view removes what an unfinished one has.
    const rowBasis = yield* computed(basisOver(pack(...directions, fit.scores), factors.rows));
    const columnBasis = yield* computed(
      basisOver(fit.coefficients.subarray(directions.length * columns), factors.columns),
    );
    const { rowProducts, columnProducts } = yield* outcomeOf(dataset.measure({ rowBasis, columnBasis }));
    yield* computed(projectOut(rowProducts, rowBasis, rows));
    const terms = { left: pack(rowBasis, rowProducts), right: pack(columnProducts, columnBasis) };
    const view = { ...scaledBy(ones(rows), ones(columns)), ...terms };
    const { rowSquares, columnSquares } = yield* outcomeOf(
      dataset.measure({ view, rowBasis: NO_VECTORS, columnBasis: NO_VECTORS }),
    );
    this.analysed = {
      ...{ dataset, view, columnSquares, columnSums: NO_VECTORS },
      lacks: losses.length - 1,
      spectrum: new DataSpectrum({ ...data, dataset }, view),
      exponent: exponent + data.prepared.exponent + data.weightExponent,
    };
    const w = yield* computed(restoringWeights(asRows(rowBasis, rows), rowSquares));
    const v = yield* computed(restoringWeights(asRows(columnBasis, columns), columnSquares));
    return { noise: { view: weighted(view, w, v), rowBasis, columnBasis }, factor: 1 };
  }

  // eslint-disable-next-line require-yield -- The round's matrix is the residual already.
  *residualWithout(): Procedure<{ view: View }> {
    return { view: this.analysed.view! };
  }

  *finish(rank: number): Procedure<FinishedFit> {
    // The trials are over, and the fit needs the memory of their copies.
    this.analysed.dataset!.setNoise({ rowBasis: NO_VECTORS, columnBasis: NO_VECTORS });
    yield* this.fitUpTo(rank);
    return (this.finished = yield* FinishedWeightedFit.of(this.data, this.known.rows, this.state));
  }

  describe(): Preparation {
    return this.finished!.describe();
  }

  private reserve(count: number): void {
    const { workload, budget } = this.data;
    budget.raise({ heldBytes: fitBytes(workload.source, this.directions.length + count) });
  }

  /** A round adds one component at most, so this is one step at most. */
  private *fitUpTo(count: number): Procedure<void> {
    const { data, directions } = this;
    const losses = this.state?.losses ?? [];
    if (losses.length > count) return;
    this.reserve(count);
    const top = count > 0 ? yield* this.analysed.spectrum.leading(1) : undefined;
    const fit = yield* top
      ? fitOneMore(data, directions, this.state.fit, timesEach(top.right, data.factors.columns))
      : fitKnown(data, directions);
    this.state = { fit, losses: [...losses, fit.loss] };
  }

  /** diag(r) (W ∘ (X − L)) diag(c) */
  private storeResidual(): Procedure<Stored> {
    const { cells, factors, columns } = this.data;
    const { values, weights } = cells;
    const { fit } = this.state;
    const fittedRow = fittedRows(this.data, this.directions, fit);
    return storeChanged(this.data, values, {
      terms: fit.coefficients.length / columns,
      change(i) {
        const [fitted, r, c] = [fittedRow(i), factors.rows[i], factors.columns];
        for (let j = 0, at = i * columns; j < columns; j++, at++)
          values[at] = r * c[j] * weights[at] * (values[at] - fitted[j]);
      },
      undo(i) {
        const [fitted, r, c] = [fittedRow(i), factors.rows[i], factors.columns];
        for (let j = 0, at = i * columns; j < columns; j++, at++) {
          const factor = r * c[j] * weights[at];
          values[at] = factor > 0 ? values[at] / factor + fitted[j] : 0;
        }
      },
    });
  }
}
