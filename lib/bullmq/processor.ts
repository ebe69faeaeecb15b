import { type Job, WaitingChildrenError } from 'bullmq';
import type { BlockOptions, Progress, RankResult } from '../../types/index.js';
import { blockFlippa, findRank, flippa, permpa, runTrials } from '../index.js';
import { runOptions } from '../core/options/check.js';
import { BoundedCache } from './cache.js';
import type { ChildValue } from './children.js';
import { toJobError } from './failure.js';
import { isAnalysisId, readJob, type Work } from './job-format.js';
import { type Arrays, bytesOf } from './layout.js';
import type { Link } from './link.js';
import { merge, type ShardValue } from './merge.js';
import { type Input, unpack } from './packing.js';
import { requireRoom } from './room.js';
import { runRounds, runRoundShard } from './rounds.js';
import { inputGone, InputStore } from './store.js';

const METHOD_FUNCTIONS = { flippa, blockFlippa, permpa };

/** How often a running job reports progress, and looks whether its analysis was cancelled. */
const REPORT_MS = 250;

/** Runs the jobs of one worker, one at a time. */
export class Processor {
  private readonly store: InputStore;
  private readonly cache: BoundedCache<Arrays>;
  private running?: AbortController;

  constructor(
    private readonly link: Link,
    private readonly limits: { threads?: number; cacheLimit: number },
  ) {
    this.store = new InputStore(link);
    this.cache = new BoundedCache(limits.cacheLimit);
  }

  async process(job: Job): Promise<object> {
    try {
      const work = readJob(job);
      const value = await this.whileLive(job, work);
      await requireRoom(this.link, value, bytesOf(work.data.layout));
      return value;
    } catch (error) {
      throw error instanceof WaitingChildrenError ? error : await toJobError(this.link, job, error);
    }
  }

  /** Frees the input of an analysis whose last job has ended. Any sooner, and a second delivery could not run. */
  async release(job: Job): Promise<void> {
    if (!isAnalysisId(job.id) || !job.finishedOn) return;
    this.cache.delete(job.id);
    await this.store.release(job.id);
  }

  /** Drops the job in hand, if there is one, and the cache. */
  stop(): void {
    this.running?.abort();
    this.cache.clear();
  }

  /** Computes a job, and stops it if its input disappears: that is how a cancellation reaches a worker. */
  private async whileLive(job: Job, work: Work): Promise<object> {
    const id = work.data.analysis;
    const controller = (this.running = new AbortController());
    const renew = async (): Promise<void> => {
      this.cache.touch(id);
      if (await this.store.renew(id)) return;
      this.cache.delete(id);
      controller.abort(inputGone(id));
    };
    await renew();
    controller.signal.throwIfAborted();
    // The computation can go on while Redis is away.
    const timer = setInterval(() => this.link.isConnected && void renew().catch(() => {}), REPORT_MS);
    try {
      return await this.compute(job, work, controller.signal);
    } finally {
      clearInterval(timer);
    }
  }

  private async compute(job: Job, work: Work, signal: AbortSignal): Promise<object> {
    const { analysis, layout } = work.data;
    const arrays = await this.cache.get(analysis, bytesOf(layout), () => this.store.load(analysis, layout));
    const input = unpack(layout, arrays);
    const value = await this.dispatch(job, work, input, signal);
    return 'warnings' in value ? { ...value, warnings: [...input.warnings, ...value.warnings] } : value;
  }

  private async dispatch(
    job: Job,
    { name, data }: Work,
    input: Input,
    signal: AbortSignal,
  ): Promise<RankResult | ChildValue> {
    const { method } = data;
    const asked = runOptions(data.options);
    const threads = Math.min(asked.threads ?? Infinity, this.limits.threads ?? Infinity);
    const run = { backend: asked.backend, threads: threads === Infinity ? undefined : threads, signal };
    if (name === 'merge') return merge(this.link, job, data, input, run);

    const { matrix, attachments } = input;
    const options = { ...data.options, ...run, ...attachments };
    if (name === 'rounds') return runRounds(this.link, job, data, matrix, { ...options, method });

    const reported = { ...options, onProgress: this.reporter(job) };
    if (name === 'rank') return findRank(matrix, { ...reported, method });
    if (name !== 'shard') return METHOD_FUNCTIONS[method](matrix, reported as BlockOptions);
    if (data.options.deflate) return runRoundShard(this.link, data, matrix, { ...reported, method });
    const { start, end, pass } = data;
    const shard = await runTrials(matrix, { ...reported, method, start, end });
    const settings = { ...shard.settings, blocks: undefined, covariates: undefined };
    const value: ShardValue = { ...shard, settings, pass };
    return value;
  }

  private reporter(job: Job): (progress: Progress) => void {
    let due = 0;
    return (progress) => {
      const { completed, total } = progress;
      const wanted = completed > 0 && performance.now() >= due && this.link.isConnected;
      if (!wanted && completed < total) return;
      due = performance.now() + REPORT_MS;
      job.updateProgress(progress).catch(() => {});
    };
  }
}
