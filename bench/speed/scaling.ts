import { markdownTable } from '../../scripts/support/markdown.js';
import { nameOf } from '../support/data.js';
import {
  BASELINE,
  figure,
  type Footprint,
  inFreshProcess,
  measureInTurns,
  megabytes,
  times,
} from '../support/measure.js';
import { startTimer } from '../support/timers.js';

export async function small(): Promise<string> {
  const builds = Object.entries({ 'The addon': {}, ...(BASELINE && { 'The last release': BASELINE }) });
  const timers = await Promise.all(builds.map(([, env]) => startTimer(env)));
  const rates: number[][] = [];
  for (const together of [1, 64]) {
    const actions = timers.map((timer) => timer.timing({ shape: [100, 20], together }));
    // The first measurement only warms the compiler.
    await measureInTurns(actions);
    rates.push((await measureInTurns(actions)).map((ms) => (1000 * together) / ms));
  }
  for (const timer of timers) timer.stop();
  const rows = builds.map(([name], k) => [name, ...rates.map((each) => figure(each[k]))]);
  return markdownTable(['Calls a second at 100×20', 'One at a time', '64 at once'], rows);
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
