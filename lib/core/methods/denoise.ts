import type { Result } from '../../../types/index.js';
import { invalidInput } from '../errors.js';
import { inRange } from '../numerics/units.js';
import { requireHeap } from '../support/heap.js';
import { addWeighted, inputWidth, modelOf } from './model.js';

/**
 * The analysed rows rebuilt from the result's components alone, in the original units. With none, only the means and
 * the effects of covariates are left. Columns that were left out are zero.
 *
 * @param result from a call with `vectors: true`
 */
export function denoise(result: Result): number[][] {
  const model = modelOf(result, 'denoise');
  const { loadings, scores, preparation, droppedColumns } = model;
  if (!Array.isArray(scores))
    throw invalidInput('denoise needs the scores of the analysed rows, and this result has none. Keep them with it.');
  const { columnMeans, columnScales, rowMeans, rowScales, effects } = preparation;
  const width = inputWidth(model);
  requireHeap(scores.length, width, 'The denoised matrix', 'Use the scores and loadings instead');
  return scores.map((weights, i) => {
    const row = new Array<number>(width).fill(rowMeans?.[i] ?? 0);
    addWeighted(row, loadings, weights, rowScales?.[i]);
    for (let j = 0; j < width; j++) row[j] = row[j] * (columnScales?.[j] ?? 1) + (columnMeans?.[j] ?? 0);
    if (effects) addWeighted(row, effects.columns, effects.rows[i]);
    for (const j of droppedColumns) row[j] = 0;
    return row.map(inRange);
  });
}
