import { type Job, WaitingChildrenError } from 'bullmq';
import { type FlipPAError, invalidInput } from '../core/errors.js';
import { errorOf } from './failure.js';
import { type AnalysisData, idInKey, shardJobs } from './job-format.js';
import type { Link } from './link.js';
import type { Range } from './plan.js';

/** What every shard job returns. */
export interface ChildValue extends Range {
  pass: number;
  nullValues: unknown[];
}

export const shardsDamaged = ({ id }: Job): FlipPAError =>
  invalidInput(`The shards of analysis ${id} are missing or damaged. Submit it again.`);

/** Hands the job back to BullMQ if some of its shards are still to run. */
export async function yieldToShards(link: Link, job: Job): Promise<void> {
  const waits = await link.ask(job.moveToWaitingChildren(job.token!)).catch(async (error) => {
    // BullMQ refuses to wait if a shard has failed already, and does not say why that one did.
    const [key] = await link.ask(link.redis.zrange(link.queue.toKey(`${job.id}:unsuccessful`), 0, 0));
    const failed = key ? await link.ask(link.queue.getJob(idInKey(key))) : undefined;
    throw failed ? errorOf(failed) : error;
  });
  if (waits) throw new WaitingChildrenError();
}

/** What a job's finished shards returned, in the order of their trials. */
export async function finishedShards<T extends ChildValue>(link: Link, job: Job): Promise<T[]> {
  const values = Object.values(await link.ask(job.getChildrenValues<T>()));
  if (!values.every((value) => Number.isInteger(value?.pass) && Array.isArray(value.nullValues))) {
    throw shardsDamaged(job);
  }
  return values.sort((a, b) => a.start - b.start);
}

/** More shards for an analysis whose own job is running. */
export const laterShards = (
  link: Link,
  data: AnalysisData,
  ranges: Range[],
  pass: number,
): ReturnType<typeof shardJobs> =>
  shardJobs(link.queue.name, data, ranges, pass).map((shard) => ({
    ...shard,
    opts: { ...shard.opts, parent: { id: data.analysis, queue: link.queue.qualifiedName } },
  }));
