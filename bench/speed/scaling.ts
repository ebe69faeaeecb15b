import { markdownTable } from '../support/markdown.js';
import { denseData, library, nameOf } from '../support/data.js';
import { figure, type Footprint, inFreshProcess, median, megabytes, timeRuns, times } from '../support/measure.js';

export async function small(): Promise<string> {
  const X = denseData(100, 20);
  const rows: string[][] = [];
  for (const backend of ['native', 'pure'] as const) {
    const rate = async (together: number): Promise<string> => {
      const burst = () => Promise.all(Array.from({ length: together }, () => library.flippa(X, { backend })));
      return figure((1000 * together) / median(await timeRuns(burst, { least: 3 })));
    };
    rows.push([backend, await rate(1), await rate(64)]);
  }
  return markdownTable(['Calls per second at 100×20', 'One at a time', '64 at once'], rows);
}

export function scaling(): string {
  const rows: string[][] = [];
  let base: Pick<Footprint, 'ms' | 'bytes'> | undefined;
  for (const [height, trials] of [
    [5000, 100],
    [5000, 1000],
    [50_000, 100],
  ]) {
    const { ms, bytes } = inFreshProcess({ rows: height, columns: 1081, options: { trials } });
    base ??= { ms, bytes };
    const memory = `${megabytes(bytes)} (${times(bytes / base.bytes)})`;
    rows.push([
      nameOf([height, 1081]),
      String(trials),
      `${figure(ms)} (${times(ms / base.ms)})`,
      memory,
      times(bytes / (8 * height * 1081)),
    ]);
  }
  return markdownTable(['Size', 'Trials', 'ms', 'Peak MB beyond the input', "Peak ÷ the input's size"], rows);
}
