import type { NullKind } from '../../../types/backend.js';

interface Traits {
  /** Whether a zero stays a zero in its place, so that sparse cells stay sparse. */
  keepsZeros: boolean;
  /** Whether a null matrix needs all of the cells at once, and cannot be made a few rows at a time. */
  needsAllCells: boolean;
  /** Whether the model holds a number for each cell. */
  labelsCells: boolean;
}

/** What the choice of a route needs to know of each kind. native/nulls/null_model.hpp has the addon's table. */
export const NULL_TRAITS: Record<NullKind, Traits> = {
  entries: { keepsZeros: true, needsAllCells: false, labelsCells: false },
  grid: { keepsZeros: true, needsAllCells: false, labelsCells: false },
  labels: { keepsZeros: true, needsAllCells: false, labelsCells: true },
  shuffles: { keepsZeros: false, needsAllCells: true, labelsCells: false },
};
