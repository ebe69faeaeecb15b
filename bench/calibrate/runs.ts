import { wilsonInterval } from '../support/interval.js';

/** Calls in flight, so that the addon's threads work while the next matrix is drawn. */
const AT_ONCE = 3;

/** The outcome of each run, whose seeds count from 0. */
export async function repeat<T>(runs: number, run: (seed: number) => Promise<T>): Promise<T[]> {
  const outcomes: T[] = [];
  let next = 0;
  const runOn = async (): Promise<void> => {
    for (let seed = next++; seed < runs; seed = next++) outcomes[seed] = await run(seed);
  };
  await Promise.all(Array.from({ length: AT_ONCE }, runOn));
  return outcomes;
}

export const percentOf = (passes: boolean[]): number => (100 * passes.filter(Boolean).length) / passes.length;

/** The percentage of passes, with its 95% interval. */
export function withInterval(passes: boolean[]): string {
  const { low, high } = wilsonInterval(passes.filter(Boolean).length, passes.length);
  return `${percentOf(passes).toFixed(1)} (${(100 * low).toFixed(1)}–${(100 * high).toFixed(1)})`;
}

export const median = (values: number[]): number => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/** Adds a row to a table, and shows it at once, since a part takes minutes. */
export function addRow(rows: string[][], row: string[]): void {
  rows.push(row);
  console.error(row.join(' | '));
}
