import { setTimeout as sleep } from 'node:timers/promises';
import { type Job, WaitingChildrenError, Worker } from 'bullmq';
import type { JobReport, QueueWorker, WorkerOptions } from '../../types/bullmq.js';
import { describe, failure, FlipPAError, invalidOption } from '../core/errors.js';
import { integerOption } from '../core/options/check.js';
import { option, partsOf, text } from '../core/support/message.js';
import type { Unchecked } from '../core/support/unchecked.js';
import { knownConnectionOptions, MAX_MILLISECONDS, resolveAddress } from './address.js';
import { NO_START_CHECKS, trackDuplicates } from './connection.js';
import { errorOf } from './failure.js';
import { bytesOf, isLayout } from './layout.js';
import { Link } from './link.js';
import { Processor } from './processor.js';

/** How many workers may die on one job before it counts as the cause. */
const MAX_STALLS = 5;

const PING_MS = 250;

type Listeners = { [Name in 'onError' | 'onJob']: NonNullable<WorkerOptions[Name]> };

/** A listener that cannot disturb the worker by throwing or rejecting. */
function listenerOption(options: Unchecked, name: keyof Listeners): (event: unknown) => void {
  const { [name]: listener = () => {} } = options;
  if (typeof listener !== 'function') {
    throw invalidOption(text`${option(name)} must be a function; got ${describe(listener)}.`);
  }
  const tell = listener as (event: unknown) => unknown;
  return (event) => void new Promise((resolve) => resolve(tell(event))).catch(() => {});
}

function reportTrouble(worker: Worker, link: Link, onError: Listeners['onError']): void {
  let last: string | undefined;
  const report = (cause: Error): void => {
    const error = link.explain(cause);
    // An outage repeats its error at every attempt to reconnect.
    if (error.message !== last) onError(error);
    last = error.message;
  };
  link.onTrouble = report;
  worker.on('error', report).on('active', () => (last = undefined));
}

/** What became of a job that this worker has just let go of. */
function reportOn(job: Job, outcome: JobReport['outcome']): JobReport {
  const layout = (job.data as { layout?: unknown } | null)?.layout;
  return {
    id: job.id!,
    name: job.name,
    ...(isLayout(layout) && { size: { rows: layout.rows, columns: layout.columns, bytes: bytesOf(layout) } }),
    // BullMQ took `processedOn` from this worker's own clock.
    milliseconds: Date.now() - job.processedOn!,
    outcome,
  };
}

function reportJobs(worker: Worker, { onError, onJob }: Listeners): void {
  worker.on('completed', (job) => onJob(reportOn(job, 'completed')));
  worker.on('failed', (job, thrown) => {
    if (!job) return;
    const error = thrown.cause instanceof FlipPAError ? thrown.cause : errorOf(job, thrown.message);
    onError(failure(error.code, text`Job ${job.id!} failed: ${partsOf(error)}`, { ...error, cause: error.cause }));
    onJob(reportOn(job, job.finishedOn ? 'failed' : 'retrying'));
  });
}

/** Waits for the job in hand, unless Redis stays away. BullMQ's close() would then wait for ever. */
async function drain(worker: Worker, link: Link): Promise<void> {
  let draining = true;
  const untilRedisIsLost = async (): Promise<void> => {
    while (draining) await Promise.all([link.ask(link.redis.ping()), sleep(PING_MS, undefined, { ref: false })]);
  };
  await Promise.race([worker.pause(), untilRedisIsLost()]).catch(() => {});
  draining = false;
}

/**
 * Starts taking jobs from the queue, one at a time, and resolves once connected. It sets no signal handlers.
 *
 * @example
 * const worker = await startWorker({ redis: process.env.FLIPPA_REDIS });
 * process.once('SIGTERM', () => worker.close());
 */
export async function startWorker(options: WorkerOptions): Promise<QueueWorker> {
  const given = knownConnectionOptions(options, ['threads', 'cacheLimit', 'stallTimeout', 'onError', 'onJob']);
  const threads = integerOption(given, 'threads', 1);
  const cacheLimit = integerOption(given, 'cacheLimit', 0) ?? 1e9;
  const stallTimeout = integerOption(given, 'stallTimeout', 100, MAX_MILLISECONDS) ?? 30_000;
  const listeners = { onError: listenerOption(given, 'onError'), onJob: listenerOption(given, 'onJob') };

  const link = await Link.open(resolveAddress(given));
  const processor = new Processor(link, { threads, cacheLimit });
  const run = (job: Job): Promise<unknown> =>
    processor.process(job).catch((error) => {
      // BullMQ has no event for this.
      if (error instanceof WaitingChildrenError) listeners.onJob(reportOn(job, 'waiting'));
      throw error;
    });
  const endDuplicates = trackDuplicates(link.redis);
  const worker = new Worker(link.queue.name, run, {
    connection: link.redis,
    ...NO_START_CHECKS,
    lockDuration: stallTimeout,
    stalledInterval: Math.ceil(stallTimeout / 2),
    maxStalledCount: MAX_STALLS,
    runRetryDelay: 1000,
  });
  // An input that cannot be removed now expires later.
  const release = (job?: Job): void => void (job && processor.release(job).catch(() => {}));
  worker.on('completed', release).on('failed', release);
  reportTrouble(worker, link, listeners.onError);
  reportJobs(worker, listeners);

  const stop = async (): Promise<void> => {
    await worker.close(true);
    endDuplicates();
    processor.stop();
    link.close();
  };
  try {
    await link.ask(worker.waitUntilReady());
  } catch (error) {
    await stop();
    throw error;
  }
  let closing: Promise<void> | undefined;
  return { close: () => (closing ??= drain(worker, link).then(stop)) };
}
