import type { Result } from '../../types/index.js';
import { CLEAR_RATIO } from '../core/statistics/decision.js';

/** What is shown of each component. */
export interface Scale {
  name: 'eigenvalue' | 'singular value';
  /** Converts a singular value, a cutoff or a null value. */
  of: (singularValue: number) => number;
  /** How many times its cutoff a value must be, to be well above the noise. */
  clearRatio: number;
}

/** Whether the components are those of the correlation matrix. */
export const isStandardised = ({ settings }: Result): boolean =>
  settings.center === 'columns' && settings.scale === true;

/** Those who centre and scale a table expect the eigenvalues of its correlations. A fit tests residuals, which have none. */
export function scaleOf(result: Result): Scale {
  const [first] = result.singularValues;
  if (!isStandardised(result) || result.settings.missing === 'fit' || first === 0)
    return { name: 'singular value', of: (value) => value, clearRatio: CLEAR_RATIO };
  const of = (value: number): number => Math.min(result.eigenvalues[0] * (value / first) ** 2, Number.MAX_VALUE);
  return { name: 'eigenvalue', of, clearRatio: CLEAR_RATIO ** 2 };
}
