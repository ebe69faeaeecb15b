import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { join } from 'node:path';
import { Queue } from 'bullmq';
import { Redis } from 'ioredis';
import { afterAll, beforeAll, expect, onTestFinished, vi } from 'vitest';
import { connect, startWorker, type WorkerOptions } from '../../lib/bullmq/index.js';
import type { FlipPAError, Result } from '../../lib/index.js';
import { type RedisServer, startRedis } from '../../bench/support/redis.js';

/** Seeded noise, plus `rank` components that stand well above it. */
export function planted(rows: number, columns: number, rank: number): number[][] {
  let state = 1;
  const draw = () => (state = (state * 48271) % 2147483647) / 2147483647 - 0.5;
  const factors = (size: number) => Array.from({ length: size }, () => Array.from({ length: rank }, draw));
  const [left, right] = [factors(rows), factors(columns)];
  return left.map((u) => right.map((v) => draw() + 6 * u.reduce((sum, value, k) => sum + value * v[k], 0)));
}

/** Components of such different sizes that each hides the next, until deflation has removed it. */
export function shadowed(rows: number, columns: number): number[][] {
  const wave = (i: number, j: number, k: number) => Math.sin(k * (i + 1)) * Math.cos(k * j);
  return planted(rows, columns, 0).map((row, i) => row.map((x, j) => x + 100 * wave(i, j, 1) + 2 * wave(i, j, 2)));
}

export function toSparse(rows: number[][]) {
  const kept = rows.map((row) => [...row.entries()].filter(([, value]) => value !== 0));
  const indptr = kept.reduce((ends, row) => [...ends, ends.at(-1)! + row.length], [0]);
  const [indices, values] = [0, 1].map((part) => kept.flat().map((entry) => entry[part]));
  return { rows: rows.length, columns: rows[0].length, indptr, indices: Int32Array.from(indices), values };
}

/** Equal, but for the accuracy that the solvers promise, and so for which of them ran. */
export function expectSameResult(actual: Result, expected: Result): void {
  const tolerance = 1e-6 * expected.singularValues[0];
  const near = (value: unknown): unknown =>
    Array.isArray(value)
      ? value.map(near)
      : expect.toSatisfy((found: number) => Math.abs(found - Number(value)) <= tolerance);
  // A weighted fit's effects and ridges come from its components, and are as accurate as those.
  const fitted = (preparation: unknown): unknown =>
    JSON.parse(JSON.stringify(preparation), (_, x) => (typeof x === 'number' ? expect.closeTo(x, 6) : x));
  const exact = ({ singularValues, cutoffs, nullValues, explainedVariance, loadings, scores, ...rest }: Result) => ({
    ...rest,
    ...{ singularValues: near(singularValues), cutoffs: near(cutoffs), nullValues: near(nullValues) },
    rounds: rest.rounds.map(({ kept, cutoff }) => ({ kept, cutoff: near(cutoff) })),
    eigenvalues: rest.eigenvalues.map((value) =>
      expect.closeTo(value, -Math.log10(4e-6 * rest.eigenvalues[0] || 1e-12)),
    ),
    explainedVariance: explainedVariance.map((share) => expect.closeTo(share, 6)),
    ...(rest.preparation?.weighting && { preparation: fitted(rest.preparation) }),
    ...(loadings && { loadings: loadings.map((row) => row.map((x) => expect.closeTo(x, 6))), scores: near(scores) }),
  });
  expect(actual).toEqual({ ...exact(expected), solver: actual.solver });
}

export const rejection = (promise: Promise<unknown>): Promise<FlipPAError> =>
  promise.then(
    () => expect.unreachable('The call did not reject.'),
    (error) => error,
  );

export const eventually = <T>(check: () => T | Promise<T>): Promise<T> =>
  vi.waitFor(check, { timeout: 60_000, interval: 20 });

/** A Redis for the tests of one file. */
export function sharedRedis(): () => RedisServer {
  let server: RedisServer;
  beforeAll(async () => void (server = await startRedis()));
  afterAll(() => server?.stop());
  return () => server;
}

export async function ownRedis(options: Parameters<typeof startRedis>[0]): Promise<RedisServer> {
  const server = await startRedis(options);
  onTestFinished(server.stop);
  return server;
}

/** Runs the worker command in a process that ends with the test. */
export function launch(args: string[], env: NodeJS.ProcessEnv = {}, launcher = join(__dirname, 'launcher.cjs')) {
  const child = spawn(process.execPath, [launcher, 'worker', ...args], {
    env: { ...process.env, FLIPPA_REDIS: undefined, ...env },
    stdio: ['ignore', 'inherit', 'pipe'],
  });
  let log = '';
  child.stderr.on('data', (text) => (log += text));
  const exited = once(child, 'close').then(([code, signal]) => code ?? signal);
  onTestFinished(async () => void (child.kill('SIGKILL'), await exited));
  return { child, exited, log: () => log, logs: (text: string) => eventually(() => expect(log).toContain(text)) };
}

/** A fresh queue for one test, with a client and the means to look inside. */
export async function openQueue(server: RedisServer, timeout = 60_000, name: string = randomUUID()) {
  const address = { redis: server.url, queue: name };
  const connection = { url: server.url, retryStrategy: () => 50, maxRetriesPerRequest: null };
  const redis = new Redis(server.url, connection).on('error', () => {});
  const queue = new Queue(address.queue, { connection: redis as never }).on('error', () => {});
  const client = await connect({ ...address, timeout });
  onTestFinished(async () => {
    await client.close();
    redis.disconnect();
  });
  return {
    ...{ address, connection, client, queue, redis },
    inputKey: (id: string) => queue.toKey(`${id}:input`),
    inputs: () => redis.keys(queue.toKey('*:input')),
    /** A worker in this process. */
    async addWorker(options: Partial<WorkerOptions> = {}) {
      const worker = await startWorker({ ...address, threads: 1, ...options });
      onTestFinished(worker.close);
      return worker;
    },
    async spawnWorker(args: string[] = [], signalInMidJob?: NodeJS.Signals, dieAt?: string) {
      const flags = ['--redis', server.url, '--queue', address.queue, '--threads', '1', ...args];
      const worker = launch(flags, { SIGNAL_IN_MID_JOB: signalInMidJob, DIE_AT: dieAt });
      if (!dieAt) await worker.logs('ready');
      return worker;
    },
  };
}
