import type { Dataset, Noise, Spectrum, View } from '../../../../types/backend.js';
import type { Preparation, WarningCode } from '../../../../types/index.js';
import type { Basis } from '../../numerics/orthonormal.js';
import type { Procedure } from '../../runtime/call.js';
import type { Text } from '../../support/message.js';
import type { DataSpectrum } from '../data-spectrum.js';

/** Why a further round cannot run: deflation has left nothing of a row or a column, or no noise at all. */
export type Stop = { axis: 'row' | 'column'; index: number } | { axis: 'all' };

/** The factors r and c of the projection correction. They do not depend on a backend's working units. */
export interface Factors {
  rows: Float64Array;
  columns: Float64Array;
}

/** L = Z B + U Vᵀ of a weighted fit, for an orthonormal Z. Its working units are the same on every backend. */
export interface Fit {
  /** U's columns, end to end. They are orthonormal, and orthogonal to Z. */
  scores: Float64Array;
  /** B's rows and then V's columns, end to end. */
  coefficients: Float64Array;
  /** The sum of W ∘ (X − L)². */
  loss: number;
  converged: boolean;
}

export interface FitState {
  fit: Fit;
  /** The loss with no component, with one, and so on up to this fit's. */
  losses: number[];
}

/** All that a round's null matrices depend on, besides the data and the settings. */
export interface RoundState {
  removed: Spectrum;
  factors?: Factors;
  fitted?: FitState;
}

/** The matrix whose components are counted. Its values are in working units of 2^exponent. */
export interface Analysed {
  /** Where it is not a view of the prepared data. */
  dataset?: Dataset;
  /** If it is what a fit has left: how many components that took out. Its own first is then the only one judged. */
  lacks?: number;
  view?: View;
  spectrum: DataSpectrum;
  exponent: number;
  rowSquares?: Float64Array;
  columnSquares: Float64Array;
  /** Empty where the columns are centred by a projection. */
  columnSums: Float64Array;
}

/** The null matrices are `factor` times those of the noise. A factor saves a view where all weights are alike. */
export interface CorrectedNoise {
  noise: Noise;
  factor: number;
}

/** Loadings of length 1, and scores in the data's units: one vector for each component. */
export interface ComponentVectors {
  loadings: Float64Array[];
  scores: Float64Array[];
}

/** What a result takes from a fit, where it otherwise takes it from the analysed matrix. */
export interface FinishedFit {
  readonly eigenvalues: number[];
  /** The share of the weighted sum of squares that is left after no component, after one, and so on. */
  readonly sharesLeft: number[];
  /** Whether there is noise left to look at. */
  readonly hasNoise: boolean;
  components(count: number): Procedure<ComponentVectors>;
  /** The components with the rows' and columns' factors of the analysed matrix, in its units of 2^exponent. */
  evenedOut(exponent: number): Procedure<Spectrum>;
  /** These cells of the prepared data, row by row, with NaN for one that was not observed. */
  cells(rows: Uint32Array, columns: Uint32Array): Float64Array;
  warnings(): Procedure<{ code: WarningCode; message?: Text }[]>;
}

/** How the null matrices allow for the noise that centring and deflation remove. docs/method.md defines the three ways. */
export interface Correction {
  readonly analysed: Analysed;
  /** What was projected out before any component, if it projects. */
  readonly known?: { rows: Basis; columns: Basis };
  /** r, where it is not all ones. */
  readonly rowFactors?: Float64Array;
  /** Gets ready for a round without the first `count` components, which may change the analysed matrix. */
  advance(count: number): Procedure<RoundState | Stop>;
  /** Goes to the round that `advance` gave, here or on another machine. */
  enter(state: RoundState): Procedure<CorrectedNoise>;
  /** What it takes for noise once these components are kept, if that is a matrix whose cells can be looked at. */
  residualWithout?(removed: Spectrum): Procedure<{ view: View }>;
  /** Fits the components of the final rank, if it fits any. It comes before `describe`. */
  finish?(rank: number): Procedure<FinishedFit>;
  describe(): Preparation;
}
