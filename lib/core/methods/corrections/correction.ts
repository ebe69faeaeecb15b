import type { Noise, Spectrum, View } from '../../../../types/backend.js';
import type { Preparation } from '../../../../types/index.js';
import type { Procedure } from '../../runtime/call.js';
import type { DataSpectrum } from '../data-spectrum.js';

/** Why a further round cannot run: deflation has left nothing of a row or a column, or no noise at all. */
export type Stop = { axis: 'row' | 'column'; index: number } | { axis: 'all' };

/** The factors r and c of the projection correction. They do not depend on a backend's working units. */
export interface Factors {
  rows: Float64Array;
  columns: Float64Array;
}

/** All that a round's null matrices depend on, besides the data and the settings. */
export interface RoundState {
  removed: Spectrum;
  factors?: Factors;
}

/** The matrix whose components are counted. Its values are in working units of 2^exponent. */
export interface Analysed {
  view?: View;
  spectrum: DataSpectrum;
  exponent: number;
  columnSquares: Float64Array;
  /** Empty where the columns are centred by a projection. */
  columnSums: Float64Array;
}

/** The null matrices are `factor` times those of the noise. A factor saves a view where all weights are alike. */
export interface CorrectedNoise {
  noise: Noise;
  factor: number;
}

/** How the null matrices allow for the noise that centring and deflation remove. docs/method.md defines both ways. */
export interface Correction {
  readonly analysed: Analysed;
  /** Gets ready for a round without the first `count` components, which may change the analysed matrix. */
  advance(count: number): Procedure<RoundState | Stop>;
  /** Goes to the round that `advance` gave, here or on another machine. */
  enter(state: RoundState): Procedure<CorrectedNoise>;
  describe(): Preparation;
}
