import type { Result } from '../../../types/index.js';
import { ones } from '../numerics/packed.js';
import { centersColumns } from '../options/centring.js';
import { basisWithCovariates } from './corrections/known-directions.js';
import { Kept } from './kept.js';

/** The variance along a component. It is held to the largest number, as JSON has no Infinity. */
export const eigenvalueOf = (singularValue: number, degreesOfFreedom: number): number =>
  Math.min((singularValue / Math.sqrt(Math.max(1, degreesOfFreedom))) ** 2, Number.MAX_VALUE);

/** How many directions centring and covariates took from the rows. */
function rowDirections({ settings, rows, droppedRows }: Result): number {
  const { center, covariates } = settings;
  const leading = centersColumns(settings) ? [ones(rows)] : [];
  const work = basisWithCovariates(leading, covariates, new Kept(rows + droppedRows.length, droppedRows));
  let step = work.next();
  while (!step.done) step = work.next();
  return step.value.vectors.count + Number(center === 'totals');
}

/** A result's eigenvalues, worked out if it was stored by a release that had none. */
export function eigenvaluesOf(result: Result): number[] {
  const { eigenvalues } = result as Partial<Result>;
  if (eigenvalues) return eigenvalues;
  const degrees = result.rows - rowDirections(result);
  return result.singularValues.map((value) => eigenvalueOf(value, degrees));
}
