import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { quantile } from '../../lib/core/statistics/quantile.js';
import type { RankOptions } from '../../types/index.js';
import type { ReadOptions } from '../../types/io.js';
import type { DATA_KINDS } from './data.js';

export const percentile = (values: number[], q: number): number => quantile(Float64Array.from(values).sort(), q);
export const median = (values: number[]): number => percentile(values, 0.5);

/** To three significant digits. */
export const figure = (value: number): string => value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
export const times = (ratio: number): string => `${figure(ratio)}×`;
export const megabytes = (bytes: number): string => figure(Math.round(bytes / 1e5) / 10);

/** The median, and the interquartile range as a share of it. */
export const withSpread = (values: number[]): string =>
  values.length === 1
    ? figure(values[0])
    : `${figure(median(values))} ±${Math.round((50 * (percentile(values, 0.75) - percentile(values, 0.25))) / median(values))}%`;

export async function timeOnce(action: () => unknown): Promise<number> {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

/** No further run starts once one measurement has taken this long. */
const PATIENCE_MS = 20_000;

/** Milliseconds for each of `least` runs, or more that fill `budgetMs` if they are short. Short ones warm up first. */
export async function timeRuns(action: () => unknown, { least = 5, budgetMs = 1000 } = {}): Promise<number[]> {
  const giveUp = performance.now() + PATIENCE_MS;
  const first = await timeOnce(action);
  const runs = first > budgetMs ? [first] : [];
  const deadline = performance.now() + budgetMs;
  while (performance.now() < (runs.length < least ? giveUp : deadline)) runs.push(await timeOnce(action));
  return runs;
}

/** Each action's median milliseconds. They run in turns, so that a busy spell of the machine falls on all alike. */
export async function measureInTurns(actions: (() => Promise<number>)[]): Promise<number[]> {
  const [leastTurns, budgetMs] = [3, 1500];
  const runs = actions.map((): number[] => []);
  for (const action of actions) await action();
  for (const deadline = performance.now() + budgetMs; runs[0].length < leastTurns || performance.now() < deadline;) {
    for (const [k, action] of actions.entries()) runs[k].push(await action());
  }
  return runs.map(median);
}

/** The same, for actions that are timed here. */
export const timeInTurns = (actions: (() => unknown)[]): Promise<number[]> =>
  measureInTurns(actions.map((action) => () => timeOnce(action)));

/** The environment of a process that runs the build in FLIPPA_BASELINE, such as that of the last release, if one is named. */
export const BASELINE = process.env.FLIPPA_BASELINE ? { FLIPPA_PACKAGE: process.env.FLIPPA_BASELINE } : undefined;

export interface MemoryJob {
  rows: number;
  columns: number;
  /** @defaultValue `'dense'` */
  data?: keyof typeof DATA_KINDS;
  /** In place of made-up data. */
  file?: { path: string; options?: ReadOptions };
  method?: 'flippa' | 'blockFlippa' | 'permpa' | 'findRank';
  options?: RankOptions;
  memoryLimit?: number;
}

export interface Footprint {
  ms: number;
  bytes: number;
  /** The most that the call reserved of the memory limit, and the routes that ran. */
  reserved: number;
  routes: string[];
  rank: number;
  rounds: number;
}

/** One call in a fresh process that already holds the input: its time, and the peak resident bytes that it adds. */
export function inFreshProcess(job: MemoryJob, env: NodeJS.ProcessEnv = {}): Footprint {
  const args = [...process.execArgv, '--expose-gc', join(__dirname, 'peak-memory.ts'), JSON.stringify(job)];
  return JSON.parse(
    execFileSync(process.execPath, args, { encoding: 'utf8', env: { ...process.env, ...env } }),
  ) as Footprint;
}
