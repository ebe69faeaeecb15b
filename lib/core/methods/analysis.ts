import type { BoundsRequest, Dataset, Task, TrialsRequest } from '../../../types/backend.js';
import type { Settings, Solver } from '../../../types/index.js';
import { NO_VECTORS } from '../numerics/packed.js';
import { inRange, timesPowerOfTwo } from '../numerics/units.js';
import { centersColumns, centersRows } from '../options/centring.js';
import { type Call, outcomeOf, type Procedure } from '../runtime/call.js';
import type { Correction, RoundState, Stop } from './corrections/correction.js';
import { LeverageCorrection } from './corrections/leverage.js';
import { ProjectionCorrection } from './corrections/projection.js';
import type { DataSpectrum } from './data-spectrum.js';
import { prepareData, type PreparedData, type Request } from './prepare.js';
import { WeightedCorrection } from './weighted/correction.js';
import { prepareWeighted } from './weighted/prepare.js';

export interface Draw {
  trials: Uint32Array;
  count: number;
  solver: Solver;
  precise?: boolean;
}

export type Bars = Omit<BoundsRequest, keyof TrialsRequest>;

/** A round, with values in the data's units, so that any backend can go on from it. */
export interface SavedRound extends RoundState {
  round: number;
}

/** With fewer groups than this on a side, flipping may leave ties of the data's own in the spectrum. */
const FEW_GROUPS = 8;

/** With few digits Lanczos errs low, by up to 2·10⁻⁴. This centres the error, so that a value that ties still loses. */
const FAST_LIFT = 1 + 1e-4;

export function trialRange(start: number, end: number): Uint32Array {
  const trials = new Uint32Array(end - start);
  for (let k = 0; k < trials.length; k++) trials[k] = start + k;
  return trials;
}

/** The prepared data, and the correction that their settings ask for. */
function* prepareCorrected(
  call: Call,
  request: Request,
  afterCopy?: () => void,
  saved?: SavedRound,
): Procedure<[PreparedData, Correction]> {
  if (request.settings.missing === 'fit') {
    const data = yield* prepareWeighted(call, request);
    return [data, yield* WeightedCorrection.open(data)];
  }
  const data = yield* prepareData(call, request, afterCopy);
  return [
    data,
    data.settings.correction ? yield* ProjectionCorrection.open(data, saved?.factors) : new LeverageCorrection(data),
  ];
}

/** Prepared data in one round of trials, and what the methods ask of them. Values are in working units. */
export class Analysis {
  readonly settings: Settings;
  private round = -1;
  private state!: RoundState;
  private nullFactor = 1;

  private constructor(
    readonly data: PreparedData,
    readonly correction: Correction,
  ) {
    this.settings = data.settings;
  }

  /** Prepares the data and enters the first round, or a saved one. `afterCopy` may read the input before the call returns. */
  static *open(
    call: Call,
    request: Request,
    { afterCopy, saved }: { afterCopy?: () => void; saved?: SavedRound } = {},
  ): Procedure<Analysis> {
    const [data, correction] = yield* prepareCorrected(call, request, afterCopy, saved);
    const analysis = new Analysis(data, correction);
    if (saved) {
      const values = saved.removed.values.map(analysis.toWorkingUnits);
      data.budget.raise({ removed: values.length });
      yield* analysis.enter(saved.round, { ...saved, removed: { ...saved.removed, values } });
    } else {
      yield* analysis.nextRound(0);
    }
    return analysis;
  }

  /** How many directions centring and covariates took from each side, which its degrees of freedom lack. */
  get directions(): { rows: number; columns: number } {
    const { known } = this.correction;
    return {
      rows: known?.rows.vectors.count ?? Number(centersColumns(this.settings)),
      columns: known?.columns.vectors.count ?? Number(centersRows(this.settings)),
    };
  }

  /** What holds the analysed matrix. */
  get dataset(): Dataset {
    return this.correction.analysed.dataset ?? this.data.dataset;
  }

  get spectrum(): DataSpectrum {
    return this.correction.analysed.spectrum;
  }

  /** Whether the trials flip a sparse stand-in, which the paper's proof does not cover. Few enough cells are their own. */
  get thinned(): boolean {
    const { source } = this.data.input;
    const { thinTo, sparse } = this.data.budget.route;
    return thinTo > 0 && !(sparse && source.kind === 'sparse' && source.stored <= thinTo);
  }

  /** A value in working units, in those of the analysed matrix. */
  readonly toDataUnits = (value: number): number => inRange(timesPowerOfTwo(value, this.correction.analysed.exponent));

  readonly toWorkingUnits = (value: number): number => timesPowerOfTwo(value, -this.correction.analysed.exponent);

  /** Moves on to a round without the first `count` components, unless there is a reason to stop. */
  *nextRound(count: number): Procedure<Stop | undefined> {
    this.data.budget.raise({ removed: count });
    // Frees the last round's copies, which the memory plan does not count beside the next one's.
    if (count > 0) this.dataset.setNoise({ rowBasis: NO_VECTORS, columnBasis: NO_VECTORS });
    const state = yield* this.correction.advance(count);
    if ('axis' in state) return state;
    yield* this.enter(this.round + 1, state);
    return undefined;
  }

  save(): SavedRound {
    const { values, left, right } = this.state.removed;
    // Copies, since a part of an array would be stored with the whole.
    const removed = { values: values.map(this.toDataUnits), left: left.slice(), right: right.slice() };
    return { ...this.state, removed, round: this.round };
  }

  /** Reserves room for `count` values of every trial, and picks their solver. */
  planTrials(count: number): Solver {
    this.data.budget.raise({ count });
    return this.data.budget.route.solver;
  }

  /** Starts trials of the current round; the procedure returned collects their values. */
  startTrials(draw: Draw, reportProgress = false): Procedure<Float64Array> {
    return this.collect(this.dataset.trials(this.requestFor(draw)), reportProgress ? draw.trials.length : 0);
  }

  /** The same for two bounds on each trial's largest value. */
  startBounds(trials: Uint32Array, bars: Bars, reportProgress = false): Procedure<Float64Array> {
    const request = this.requestFor({ trials, count: 1, solver: this.planTrials(1) });
    const levels = { below: bars.below / this.nullFactor, above: bars.above / this.nullFactor };
    return this.collect(this.dataset.bounds({ ...request, ...bars, ...levels }), reportProgress ? trials.length : 0);
  }

  private *enter(round: number, state: RoundState): Procedure<void> {
    const { noise, factor } = yield* this.correction.enter(state);
    this.dataset.setNoise(noise);
    this.round = round;
    this.state = state;
    this.nullFactor = this.settings.fast ? factor * FAST_LIFT : factor;
  }

  private requestFor({ trials, count, solver, precise = false }: Draw): TrialsRequest {
    const { model, rowGroupCount, columnGroupCount } = this.data.groups;
    const fewSigns = Math.min(rowGroupCount, columnGroupCount) < FEW_GROUPS;
    const { lean, batch, sparse, fast, thinTo } = this.data.budget.route;
    const { round, settings } = this;
    return {
      seed: settings.seed,
      round,
      trials,
      count,
      solver,
      precise,
      fewSigns,
      lean,
      batch,
      sparse,
      fast,
      thinTo,
      ...model,
    };
  }

  private collect(task: Task<Float64Array>, reportedTrials: number): Procedure<Float64Array> {
    const { call } = this.data;
    if (reportedTrials > 0) call.countTrials(task, reportedTrials, this.settings.deflate ? this.round : undefined);
    return scaled(call.track(task), this.nullFactor);
  }
}

function* scaled(task: Task<Float64Array>, factor: number): Procedure<Float64Array> {
  const values = yield* outcomeOf(task);
  return factor === 1 ? values : values.map((value) => value * factor);
}
