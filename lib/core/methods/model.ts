import type { Components, Result } from '../../../types/index.js';
import { describe, invalidInput } from '../errors.js';
import { option, text } from '../support/message.js';

/** A result that is known to have loadings. */
export type Fitted = Result & Omit<Components, 'scores'> & { droppedColumns: number[] };

/** Checks what `user` was given as a result. Those that the first release stored have no `droppedColumns`. */
export function modelOf(result: Result, user: string): Fitted {
  const { loadings, preparation, settings, droppedColumns = [] } = (result ?? {}) as Partial<Result>;
  if (Array.isArray(loadings) && preparation && settings) return { ...result, loadings, preparation, droppedColumns };
  const found = settings ? 'this one has none' : `got ${describe(result)}`;
  throw invalidInput(
    text`${user} needs a result with components; ${found}. Run the analysis with ${option('vectors', true)}.`,
  );
}

export const inputWidth = ({ columns, droppedColumns }: Fitted): number => columns + droppedColumns.length;

/** row += factor · Σₖ weights[k] · vectors[k] */
export function addWeighted(row: Float64Array | number[], vectors: number[][], weights: number[], factor = 1): void {
  weights.forEach((weight, k) => {
    for (let j = 0; j < row.length; j++) row[j] += factor * weight * vectors[k][j];
  });
}
