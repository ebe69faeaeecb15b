import type { FlowChildJob, FlowJob, JobsOptions } from 'bullmq';
import type { Method, Options, Settings } from '../../types/index.js';
import { describe, invalidInput } from '../core/errors.js';
import { METHODS, NEWEST_FORMAT, OPTION_NAMES } from '../core/options/settings.js';
import { isCount, isLayout, isObject, type Layout, refuseOversized } from './layout.js';
import type { Attachments } from './packing.js';
import { MAX_SHARDS, type Range } from './plan.js';
import { KEEP_SECONDS } from './store.js';

/** The data of the job whose BullMQ id is that of the analysis. */
export interface AnalysisData {
  formatVersion: number;
  analysis: string;
  method: Method;
  layout: Layout;
  options: Omit<Settings, keyof Attachments> & Pick<Options, 'backend' | 'solver' | 'threads'>;
  /** For `rounds`: how many shards the caller asked for in each round. */
  shards?: number;
}

export interface ShardData extends AnalysisData, Range {
  /** 1, and one more each time that the trials run again: for a round of deflation, or for more pairwise values. */
  pass: number;
}

/** The jobs that stand for an analysis. `merge` and `rounds` are parents of `shard` jobs. */
const ANALYSIS_JOBS = ['whole', 'rank', 'merge', 'rounds'] as const;

export type AnalysisJob = (typeof ANALYSIS_JOBS)[number];

export type Work = { name: AnalysisJob; data: AnalysisData } | { name: 'shard'; data: ShardData };

/** Workers of format 1 refuse a larger input. */
export const FORMAT_1_BYTES = 1e9;

/** Ten attempts span about four minutes. */
const JOB_OPTIONS: JobsOptions = {
  attempts: 10,
  backoff: { type: 'exponential', delay: 500 },
  removeOnComplete: { age: KEEP_SECONDS },
  removeOnFail: { age: KEEP_SECONDS },
};

const STORED_OPTIONS = OPTION_NAMES.filter(
  (name) => !['blocks', 'covariates', 'weights', 'preset', 'signal', 'onProgress'].includes(name),
);

export const isAnalysisId = (id: unknown): id is string =>
  typeof id === 'string' && /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/.test(id);

/** The id in the Redis key by which BullMQ refers to a child job. */
export const idInKey = (key: string): string => key.slice(key.lastIndexOf(':') + 1);

export const shardJobs = (queueName: string, data: AnalysisData, ranges: Range[], pass: number): FlowChildJob[] =>
  ranges.map(({ start, end }) => ({
    name: 'shard',
    queueName,
    data: { ...data, start, end, pass } satisfies ShardData,
    // BullMQ keeps a child's return value with its parent, so the child itself can go.
    opts: {
      ...JOB_OPTIONS,
      jobId: `${data.analysis}-${pass}-${start}`,
      failParentOnFailure: true,
      removeOnComplete: true,
    },
  }));

/** An analysis's job, with a shard for each of `ranges`. */
export const analysisFlow = (queueName: string, name: AnalysisJob, data: AnalysisData, ranges: Range[]): FlowJob => ({
  name,
  queueName,
  data,
  opts: { ...JOB_OPTIONS, jobId: data.analysis },
  ...(ranges.length > 0 && { children: shardJobs(queueName, data, ranges, 1) }),
});

/** Checks a job from the queue. The values of its options and arrays are left to the methods, which check any call. */
export function readJob({ id, name, data }: { id?: string; name: string; data: unknown }): Work {
  const damaged = (field: string): never => {
    throw invalidInput(
      `Job ${id} is not one that flippa queues: its ${field} is missing or damaged. ` +
        'Submit analyses through flippa/bullmq, on a queue of their own.',
    );
  };
  if (!isObject(data) || typeof data.formatVersion !== 'number') return damaged('formatVersion');
  if (!isCount(data.formatVersion, 1) || data.formatVersion > NEWEST_FORMAT) {
    throw invalidInput(
      `Job ${id} has format version ${describe(data.formatVersion)}, and this release reads ` +
        `up to ${NEWEST_FORMAT}. Upgrade flippa here, and submit it again.`,
    );
  }
  if (!['shard', ...ANALYSIS_JOBS].includes(name)) damaged('name');
  if (!isAnalysisId(data.analysis) || (name !== 'shard' && data.analysis !== id)) damaged('analysis');
  if (!METHODS.includes(data.method as Method)) damaged('method');
  if (!isLayout(data.layout)) return damaged('layout');
  refuseOversized(data.layout);
  const { options } = data;
  if (!isObject(options) || Object.keys(options).some((key) => !STORED_OPTIONS.includes(key)))
    return damaged('options');
  for (const [key, least] of Object.entries({ seed: 0, trials: 1, leading: 1 })) {
    if (!isCount(options[key], least)) damaged(`options.${key}`);
  }
  if (data.shards !== undefined && !(isCount(data.shards, 1) && data.shards <= MAX_SHARDS)) damaged('shards');
  if (name === 'shard' && !(isCount(data.start, 0) && isCount(data.end, data.start) && isCount(data.pass, 1))) {
    damaged('range of trials');
  }
  return { name, data } as unknown as Work;
}
