import type { Spectrum, View } from '../../../../types/backend.js';
import { NO_VECTORS, pack, timesEach, unpack } from '../../numerics/packed.js';
import { scale } from '../../numerics/rows.js';

/** The view without the given components. */
export function withoutComponents(view: View, { values, left, right }: Spectrum): View {
  const length = view.columnFactors.length;
  const all = pack(view.right, right);
  unpack(all.subarray(view.right.length), length).forEach((vector, k) => scale(vector, values[k]));
  return { ...view, left: pack(view.left, left), right: all };
}

/** The view with each row and column times its weight. */
export const weighted = (view: View, rowWeights: Float64Array, columnWeights: Float64Array): View => ({
  rowFactors: timesEach(view.rowFactors, rowWeights),
  columnFactors: timesEach(view.columnFactors, columnWeights),
  left: timesEach(view.left, rowWeights),
  right: timesEach(view.right, columnWeights),
});

export const scaledBy = (rowFactors: Float64Array, columnFactors: Float64Array): View => ({
  rowFactors,
  columnFactors,
  left: NO_VECTORS,
  right: NO_VECTORS,
});
