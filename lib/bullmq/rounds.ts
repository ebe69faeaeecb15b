import type { Job } from 'bullmq';
import type { MatrixInput, RankOptions, Result } from '../../types/index.js';
import { beginRounds, endRound, runRoundTrials, type Stage } from '../core/methods/staged.js';
import { runtime } from '../backends/node.js';
import { Checkpoints } from './checkpoints.js';
import { type ChildValue, finishedShards, laterShards, shardsDamaged, yieldToShards } from './children.js';
import type { AnalysisData, ShardData } from './job-format.js';
import type { Link } from './link.js';
import { rangesFor } from './plan.js';

/** What a shard of a round returns. The values are in the units that `endRound` takes. */
export interface RoundShard extends ChildValue {
  nullValues: number[];
}

/** Runs some trials of one round. */
export async function runRoundShard(
  link: Link,
  data: ShardData,
  matrix: MatrixInput,
  options: RankOptions,
): Promise<RoundShard> {
  const { analysis, pass, start, end } = data;
  const checkpoints = new Checkpoints(link, analysis);
  const round = await checkpoints.current();
  const checkpoint = round?.pass === pass ? await checkpoints.load(round) : undefined;
  // A worker that was given up for dead may queue a round that is over. Failing that shard would fail the analysis.
  const values = checkpoint ? await runRoundTrials(runtime, matrix, options, checkpoint, start, end) : [];
  return { pass, start, end, nullValues: Array.from(values) };
}

/**
 * Takes an analysis with deflation as far as its finished shards allow: it judges the round, stores the checkpoint of
 * the next, queues that round's shards, and frees the worker. Each step starts from what Redis holds, so any worker can
 * take over at any point.
 */
export async function runRounds(
  link: Link,
  job: Job,
  data: AnalysisData,
  matrix: MatrixInput,
  options: RankOptions,
): Promise<Result> {
  const checkpoints = new Checkpoints(link, data.analysis);
  const { trials } = data.options;
  for (let queued = 0; ;) {
    await yieldToShards(link, job);
    const round = await checkpoints.current();
    let step: Stage;
    if (round) {
      const shards = (await finishedShards<RoundShard>(link, job)).filter(({ pass }) => pass === round.pass);
      const missing = round.ranges.filter(({ start }) => !shards.some((shard) => shard.start === start));
      if (missing.length > 0) {
        if (queued === round.pass) throw shardsDamaged(job);
        // Not as a flow, whose transaction a full Redis would refuse.
        await link.ask(link.queue.addBulk(laterShards(link, data, missing, (queued = round.pass)) as never));
        continue;
      }
      const checkpoint = await checkpoints.load(round);
      if (!checkpoint) continue;
      const nullValues = Float64Array.from(shards.flatMap((shard) => shard.nullValues));
      if (nullValues.length !== trials) throw shardsDamaged(job);
      const total = round.pass * trials;
      await link.ask(job.updateProgress({ completed: total, total, round: round.pass - 1 }));
      step = await endRound(runtime, matrix, options, checkpoint, nullValues);
    } else {
      step = await beginRounds(runtime, matrix, options);
    }
    if ('result' in step) return step.result;
    // Planned anew for each round, since workers come and go.
    const ranges = await rangesFor(link, data.layout.rows * data.layout.columns, trials, data.shards);
    await checkpoints.advance(round, step.checkpoint, ranges);
  }
}
