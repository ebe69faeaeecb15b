import type { Spectrum } from '../../../../types/backend.js';
import type { Preparation } from '../../../../types/index.js';
import type { Basis } from '../../numerics/orthonormal.js';
import { asRows, overEach, pack, unpack } from '../../numerics/packed.js';
import { singularForm } from '../../numerics/singular-form.js';
import { inRange, timesPowerOfTwo } from '../../numerics/units.js';
import { centersColumns } from '../../options/centring.js';
import { computed, type Procedure } from '../../runtime/call.js';
import type { ComponentVectors, FinishedFit, Fit, FitState } from '../corrections/correction.js';
import { eigenvalueOf } from '../eigenvalues.js';
import { type Axes, median, posteriorScores, principalAxes, withStrengths } from './axes.js';
import { isSpent } from './fit.js';
import type { WeightedData } from './prepare.js';
import { weightWarnings } from './warnings.js';

/** The fit of the final rank, as the result reports it. */
export class FinishedWeightedFit implements FinishedFit {
  readonly eigenvalues: number[];
  readonly sharesLeft: number[];
  readonly hasNoise: boolean;
  private readonly fit: Fit;
  private readonly directions: Float64Array[];

  private constructor(
    private readonly data: WeightedData,
    private readonly known: Basis,
    { fit, losses }: FitState,
    private readonly axes: Axes,
  ) {
    this.fit = fit;
    this.directions = unpack(known.vectors.data, data.rows);
    const degrees = data.rows - known.vectors.count;
    this.eigenvalues = Array.from(axes.values, (value) => eigenvalueOf(this.toDataUnits(value), degrees));
    this.sharesLeft = losses.map((loss) => (losses[0] > 0 ? Math.max(0, loss / losses[0]) : 0));
    this.hasNoise = !isSpent(data, fit);
  }

  static *of(data: WeightedData, known: Basis, state: FitState): Procedure<FinishedWeightedFit> {
    const axes = yield* principalAxes(data, unpack(known.vectors.data, data.rows), state.fit);
    return new FinishedWeightedFit(data, known, state, axes);
  }

  *components(count: number): Procedure<ComponentVectors> {
    const scores = yield* posteriorScores(this.data, this.directions, this.axes, count);
    return {
      loadings: unpack(this.axes.right, this.data.columns).slice(0, count),
      scores: scores.map((own) => own.map((score) => this.toDataUnits(score))),
    };
  }

  evenedOut(exponent: number): Procedure<Spectrum> {
    const { rows, columns, factors, prepared, weightExponent } = this.data;
    const { values, left, right } = this.axes;
    const strengths = values.map((value) => timesPowerOfTwo(value, prepared.exponent + weightExponent - exponent));
    // The best measured lines would hold most of every component, which is no fault, so they count as typical ones.
    const [r, c] = [factors.rows, factors.columns].map((own) => {
      const typical = median(own);
      return own.map((factor) => Math.max(factor, typical));
    });
    const scaled = pack(...withStrengths(right, strengths));
    return computed(singularForm(asRows(overEach(left, r), rows), asRows(overEach(scaled, c), columns)));
  }

  cells(rows: Uint32Array, columns: Uint32Array): Float64Array {
    const { values, weights } = this.data.cells;
    return new Float64Array(rows.length * columns.length).map((_, k) => {
      const at = rows[Math.floor(k / columns.length)] * this.data.columns + columns[k % columns.length];
      return weights[at] > 0 ? values[at] : NaN;
    });
  }

  warnings(): ReturnType<FinishedFit['warnings']> {
    return computed(weightWarnings(this.data, this.directions, this.fit));
  }

  describe(): Preparation {
    const { settings, prepared, kept, rows, cap, weightExponent } = this.data;
    const inOwnUnits = (value: number, j: number): number => this.toDataUnits(value * (prepared.columnScales[j] ?? 1));
    return {
      columnMeans: centersColumns(settings) ? kept.columns.spread(prepared.columnMeans) : null,
      columnScales: settings.scale ? kept.columns.spread(prepared.columnScales.map(inRange)) : null,
      rowMeans: null,
      effects: {
        rows: Array.from({ length: rows }, (_, i) => this.directions.map((direction) => direction[i] + 0)),
        columns: this.axes.effects.map((effect) => kept.columns.spread(effect.map(inOwnUnits))),
        weights: this.known.weights,
      },
      weighting: {
        ridges: Array.from(this.axes.ridges, (ridge) => inRange(timesPowerOfTwo(ridge, 2 * weightExponent))),
        cap: cap.ratio,
        columnFactors: kept.columns.spread(cap.columnFactors),
      },
    };
  }

  private toDataUnits(value: number): number {
    return inRange(timesPowerOfTwo(value, this.data.prepared.exponent));
  }
}
