import type { DenseMatrix } from '../../types/index.js';
import { integerOption } from '../core/options/check.js';
import type { Unchecked } from '../core/support/unchecked.js';
import { explainAllocation, failure, formatBytes, formatNeed } from '../core/errors.js';
import { runtime } from '../backends/node.js';
import { option, RAISE_MEMORY_LIMIT, text } from '../core/support/message.js';

export const SIMULATION_OPTIONS = ['rows', 'columns', 'seed'];

/** Zeros in the shape that the options ask for; by default the paper's. */
export function blankMatrix(options: Unchecked): DenseMatrix {
  const rows = integerOption(options, 'rows', 1) ?? 500;
  const columns = integerOption(options, 'columns', 1) ?? 300;
  const bytes = 8 * (rows * columns + rows + columns);
  const limit = runtime.resources().memoryLimit();
  if (bytes > limit) {
    throw failure(
      'TOO_LARGE',
      text`A ${rows}×${columns} matrix needs about ${formatNeed(bytes)}, over the ${option('memoryLimit')} of
        ${formatBytes(limit)}. Lower ${option('rows')} or ${option('columns')}, or ${RAISE_MEMORY_LIMIT}.`,
    );
  }
  try {
    return { data: new Float64Array(rows * columns), rows, columns };
  } catch (error) {
    throw explainAllocation(error);
  }
}
