import { FlipPAError } from '../../core/errors.js';
import { toDense, toSource } from '../../core/input/source.js';
import { openBytes } from '../../io/bytes/open.js';
import { resolveReadOptions } from '../../io/options.js';
import { printWarning } from '../terminal.js';
import { type Input, loadInput } from './reading.js';

/** Labels can look like any header, so the data's shape decides whether the file has one. */
async function loadFitting(path: string, { matrix }: Input, transpose?: boolean): Promise<Input> {
  // Held whole, because a pipe can be read only once.
  const options = resolveReadOptions({});
  const bytes = await (await openBytes(path === '-' ? process.stdin : path, options)).whole(options);
  const attempt = (header: boolean): Promise<Input | undefined> =>
    loadInput(path, { transpose, header }, bytes).catch((error: unknown) => {
      if (error instanceof FlipPAError) return undefined;
      throw error;
    });
  const fits = (labels?: Input): labels is Input =>
    labels?.matrix.rows === matrix.rows && labels.matrix.columns === matrix.columns;

  const bare = await attempt(false);
  const isAllNumbers = bare !== undefined;
  if (fits(bare)) return bare;
  const headed = await attempt(true);
  // If neither fits, the usual reading gives the error that is easiest to follow.
  if (!fits(headed)) return loadInput(path, { transpose }, bytes);
  if (isAllNumbers) printWarning(`${JSON.stringify(path)} has one row too many, so its first was read as a header.`);
  return headed;
}

/** The rows of the file that --block-labels names. */
export async function loadBlockLabels(path: string, input: Input, transpose?: boolean): Promise<Float64Array[]> {
  const { data, rows, columns } = toDense(toSource((await loadFitting(path, input, transpose)).matrix));
  return Array.from({ length: rows }, (_, i) => data.subarray(i * columns, (i + 1) * columns));
}
