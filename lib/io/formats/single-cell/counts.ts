import type { Loaded } from '../../context.js';

export function areCounts(values: Float64Array): boolean {
  for (let k = 0; k < values.length; k++) if (!(values[k] >= 0 && Number.isInteger(values[k]))) return false;
  return true;
}

export const holdsCounts = (matrix: Loaded['matrix']): boolean =>
  areCounts('indptr' in matrix ? matrix.values : matrix.data);
