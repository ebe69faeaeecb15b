import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { Random } from '../../lib/simulate/random.js';
import type { DenseMatrix } from '../../types/index.js';
import { denseData, library, nameOf, type Shape } from '../support/data.js';
import { markdownTable } from '../../scripts/support/markdown.js';
import { figure, megabytes, timeInTurns, times } from '../support/measure.js';

/** Five components, and errors that differ from cell to cell, with a tenth of the cells not observed. */
function spectra([rows, columns]: Shape): { X: DenseMatrix; weights: DenseMatrix } {
  const X = denseData(rows, columns, [20, 10, 6, 4, 3]);
  const random = new Random(1, 'noise');
  const data = X.data.map((cell, at) => {
    const extra = Math.exp(0.7 * random.normal());
    X.data[at] = cell + (extra * random.normal()) / Math.sqrt(rows);
    return random.uniform() < 0.1 ? 0 : rows / (1 + extra ** 2);
  });
  return { X, weights: { data, rows, columns } };
}

const OPTIONS = { center: true, seed: 1 };

/** The peak resident bytes that one call adds to a process that already holds the input. */
async function peakBytes(shape: Shape): Promise<number> {
  const status = (field: string): number =>
    1024 * Number(new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync('/proc/self/status', 'utf8'))![1]);
  const { X, weights } = spectra(shape);
  // Loads the code and starts the threads, and then resets the peak.
  await library.flippa(denseData(70, 70), { missing: 'fit' });
  writeFileSync('/proc/self/clear_refs', '5');
  const before = status('VmRSS');
  await library.flippa(X, { ...OPTIONS, weights });
  return status('VmHWM') - before;
}

/** What a round of the weighted fit costs beside a plain call, and its memory beside the input's. */
export async function weights(shape: Shape = [5000, 1081]): Promise<string> {
  const { X, weights } = spectra(shape);
  let found = { rank: 0, rounds: [{}] };
  const [plain, whole] = await timeInTurns([
    () => library.flippa(X, { seed: 1 }),
    async () => (found = await library.flippa(X, { ...OPTIONS, weights })),
  ]);
  const args = [...process.execArgv, __filename, JSON.stringify(shape)];
  const bytes = Number(execFileSync(process.execPath, args, { encoding: 'utf8' }));
  const memory = [megabytes(bytes), times(bytes / (2 * X.data.byteLength))];
  return markdownTable(
    ['Size', 'Rank', 'ms', 'A round ÷ a plain call', 'Peak MB', '÷ the data and weights'],
    [[nameOf(shape), String(found.rank), figure(whole), times(whole / found.rounds.length / plain), ...memory]],
  );
}

if (require.main === module)
  void peakBytes(JSON.parse(process.argv[2]) as Shape).then((bytes) => process.stdout.write(String(bytes)));
