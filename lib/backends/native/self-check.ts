import type { Backend } from '../../../types/backend.js';
import { createApi } from '../../core/api.js';
import { FlipPAError, messageOf } from '../../core/errors.js';
import { localResources, pureRuntime } from '../pure-runtime.js';

// Odd sizes, which fill the widest vectors and leave a remainder.
const [ROWS, COLUMNS] = [45, 37];

/** The matrix's largest singular value, and that of its first sign-flipped copy with seed 1, by the pure backend's SVD. */
const KNOWN = [406.8810309570894, 377.1648305439491];

/** Ten times the accuracy that the Lanczos solver promises. */
const TOLERANCE = 1e-5;

/**
 * Runs a tiny analysis through the kernels, BLAS and LAPACK, since a binary may never have met this system or CPU.
 * Returns what went wrong, or null if nothing did, or undefined if the system had no thread or memory for it.
 */
export function faultOf(backend: Backend): string | null | undefined {
  // Limits of its own, which neither `configure` nor other calls can narrow.
  const { flippaSync } = createApi(pureRuntime('', localResources(Infinity), backend));
  const data = Float64Array.from({ length: ROWS * COLUMNS }, (_, k) => ((k * k) % 101) - 45);
  try {
    for (const solver of ['svd', 'gram', 'lanczos'] as const) {
      const result = flippaSync({ data, rows: ROWS, columns: COLUMNS }, { solver, seed: 1, trials: 1 });
      const found = [result.singularValues[0], result.nullValues[0][0]];
      const wrong = KNOWN.findIndex((known, k) => !(Math.abs(found[k] / known - 1) <= TOLERANCE));
      if (wrong >= 0) return `its ${solver} solver gave ${found[wrong]} for ${KNOWN[wrong]}`;
    }
    return null;
  } catch (error) {
    return error instanceof FlipPAError && error.code === 'TOO_LARGE' ? undefined : messageOf(error);
  }
}
