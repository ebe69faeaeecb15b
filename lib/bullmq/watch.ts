import { setTimeout as sleep } from 'node:timers/promises';
import type { Job } from 'bullmq';
import type { Progress, Result } from '../../types/index.js';
import { invalidInput, invalidOption } from '../core/errors.js';
import type { Reporter } from '../core/runtime/reporter.js';
import { option, text } from '../core/support/message.js';
import { failureOf } from './failure.js';
import { type AnalysisData, idInKey, type ShardData } from './job-format.js';
import type { Link } from './link.js';
import { inputGone, InputStore } from './store.js';

interface Wait {
  signal?: AbortSignal;
  reporter?: Reporter;
  /** Whether the caller can do without a full result. */
  rankOnly: boolean;
}

const LONGEST_PAUSE_MS = 100;

/** BullMQ's progress is the number 0 until a worker sets it. */
const progressIn = ({ progress }: Job): Progress | undefined =>
  typeof progress === 'object' ? (progress as Progress) : undefined;

async function unfinishedShards(link: Link, job: Job): Promise<Job<ShardData>[]> {
  const keys = await link.ask(link.redis.smembers(link.queue.toKey(`${job.id}:dependencies`)));
  const shards = await link.ask(Promise.all(keys.map((key) => link.queue.getJob(idInKey(key)))));
  return shards.filter((shard) => shard !== undefined) as Job<ShardData>[];
}

async function progressOf(link: Link, job: Job): Promise<Progress> {
  const { trials } = (job.data as AnalysisData).options;
  const shards = job.name === 'merge' || job.name === 'rounds' ? await unfinishedShards(link, job) : [];
  if (shards.length === 0) return progressIn(job) ?? { completed: 0, total: trials };
  const { pass } = shards[0].data;
  const total = trials * pass;
  const left = shards.map((shard) => shard.data.end - shard.data.start - (progressIn(shard)?.completed ?? 0));
  const completed = left.reduce((rest, count) => rest - count, total);
  return { completed, total, ...(job.name === 'rounds' && { round: pass - 1 }) };
}

/**
 * Waits for an analysis to end. It reads the job's state rather than BullMQ's events, which a client misses while it
 * or Redis restarts, and which would bring it every other client's results.
 */
export async function watch(link: Link, id: string, { signal, reporter, rankOnly }: Wait): Promise<Result> {
  const store = new InputStore(link);
  for (let pause = 2; ; pause = Math.min(1.2 * pause, LONGEST_PAUSE_MS)) {
    // In this order: a worker removes the input only after the job has ended.
    const live = await store.has(id);
    const job = await link.ask(link.queue.getJob(id));
    if (!job) {
      throw invalidInput(text`Queue "${link.queue.name}" has no analysis ${id}: it was cancelled, has expired, or went
        to another queue. Check ${option('redis')} and ${option('queue')}, or submit it again.`);
    }
    if (job.name === 'rank' && !rankOnly) {
      throw invalidOption(
        text`Analysis ${id} finds only the rank. Ask for its result with ${option('rankOnly', true)}.`,
      );
    }
    if (job.finishedOn && live) await store.release(id);
    if (job.finishedOn && !job.returnvalue) throw await failureOf(link, job);
    if (!job.finishedOn && !live) throw inputGone(id);

    const progress = reporter && (await progressOf(link, job));
    signal?.throwIfAborted();
    if (progress) reporter.report(progress);
    if (job.finishedOn) return job.returnvalue as Result;
    await sleep(pause);
  }
}
