import type { Job } from 'bullmq';
import type { Result, RunOptions, Shard } from '../../types/index.js';
import { mergeTrials } from '../index.js';
import { ShallowShardsError } from '../core/methods/shards.js';
import { finishedShards, laterShards, shardsDamaged, yieldToShards } from './children.js';
import type { AnalysisData } from './job-format.js';
import type { Link } from './link.js';
import type { Input } from './packing.js';

/** What a shard job returns: a shard without the settings that are stored beside the matrix. */
export interface ShardValue extends Shard {
  pass: number;
}

async function lastPass(link: Link, job: Job): Promise<ShardValue[]> {
  const values = await finishedShards<ShardValue>(link, job);
  if (values.length === 0) throw shardsDamaged(job);
  const last = Math.max(...values.map(({ pass }) => pass));
  return values.filter(({ pass }) => pass === last);
}

/** Joins neighbours that are alike, because mergeTrials reads all the block labels again for each shard. */
function coalesce(shards: Shard[]): Shard[] {
  const kindOf = (shard: Shard): string => JSON.stringify({ ...shard, start: 0, end: 0, nullValues: [] });
  const runs: Shard[][] = [];
  shards.forEach((shard, k) => {
    const continues = k > 0 && shards[k - 1].end === shard.start && kindOf(shards[k - 1]) === kindOf(shard);
    if (continues) runs.at(-1)!.push(shard);
    else runs.push([shard]);
  });
  return runs.map((run) => ({ ...run[0], end: run.at(-1)!.end, nullValues: run.flatMap((shard) => shard.nullValues) }));
}

/** The result as it is for the `leading` that the client gave, when the shards were run with more. */
function withLeading(result: Result, leading: number): Result {
  if (result.settings.leading <= leading) return result;
  const listed = (values: number[]): number[] => values.slice(0, Math.max(result.rank + 1, leading));
  return {
    ...result,
    singularValues: listed(result.singularValues),
    eigenvalues: listed(result.eigenvalues),
    cutoffs: listed(result.cutoffs),
    explainedVariance: listed(result.explainedVariance),
    pValues: listed(result.pValues),
    nullValues: result.nullValues.map(listed),
    settings: { ...result.settings, leading },
  };
}

/** Merges a job's shards, or queues them again with more values each if a pairwise rank needs that. */
export async function merge(link: Link, job: Job, data: AnalysisData, input: Input, run: RunOptions): Promise<Result> {
  for (;;) {
    // Also at first: a worker may have died after it queued another pass.
    await yieldToShards(link, job);
    const values = await lastPass(link, job);
    const { pass, settings } = values[0];
    const total = pass * data.options.trials;
    await link.ask(job.updateProgress({ completed: total, total }));
    const shards = coalesce(values).map((shard) => ({
      ...shard,
      settings: { ...shard.settings, ...input.attachments },
    }));
    try {
      return withLeading(await mergeTrials(input.matrix, shards as Shard[], run), data.options.leading);
    } catch (error) {
      if (!(error instanceof ShallowShardsError)) throw error;
      // Growing by half at least bounds the number of passes.
      const leading = Math.max(error.leading, Math.ceil(1.5 * settings.leading));
      const deeper = { ...data, options: { ...data.options, leading } };
      await link.ask(link.flows.addBulk(laterShards(link, deeper, values, pass + 1)));
    }
  }
}
