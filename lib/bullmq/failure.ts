import { type Job, UnrecoverableError } from 'bullmq';
import type { ErrorCode, Place } from '../../types/index.js';
import { explainAllocation, failure, FlipPAError, messageOf } from '../core/errors.js';
import { option, text } from '../core/support/message.js';
import { idInKey, isAnalysisId } from './job-format.js';
import type { Link } from './link.js';

const CODES = Object.keys({
  INVALID_INPUT: true,
  INVALID_OPTION: true,
  TOO_LARGE: true,
  BUSY: true,
  NATIVE_UNAVAILABLE: true,
  NO_CONVERGENCE: true,
  INTERNAL: true,
} satisfies Record<ErrorCode, true>);

/** What a failed job's data holds beside the rest. Released clients take all of BullMQ's reason for the message. */
interface FailedData {
  analysis?: unknown;
  failure?: Place & { reason: string };
}

const unexpected = (reason: string, cause?: unknown): FlipPAError =>
  failure('INTERNAL', `The analysis failed unexpectedly (${reason}). Check the workers' logs.`, { cause });

/**
 * The error to fail a job with. BullMQ keeps only a message, so the code leads it, and the place goes into the job's
 * data. Only BUSY is worth another attempt.
 */
export async function toJobError(link: Link, job: Job, thrown: unknown): Promise<Error> {
  const explained = explainAllocation(thrown);
  const error = explained instanceof FlipPAError ? explained : unexpected(messageOf(thrown), thrown);
  const { code, message, row, column, option } = error;
  const reason = `${code}: ${message}`;
  const data = job.data as FailedData | null;
  if ((row ?? column ?? option) !== undefined && isAnalysisId(data?.analysis) && link.isConnected) {
    await link.ask(job.updateData({ ...data, failure: { reason, row, column, option } })).catch(() => {});
  }
  return Object.assign(code === 'BUSY' ? new Error(reason) : new UnrecoverableError(reason), { cause: error });
}

/** The error that a job's failed attempt stands for. */
export function errorOf(job: Job, reason = job.failedReason): FlipPAError {
  const [, code, message] = /^([A-Z_]+): (.*)$/s.exec(reason) ?? [];
  if (CODES.includes(code)) {
    const recorded = (job.data as FailedData | null)?.failure;
    return new FlipPAError(code as ErrorCode, message, recorded?.reason === reason ? recorded : undefined);
  }
  if (!reason.includes('stalled')) return unexpected(reason);
  return failure(
    'INTERNAL',
    text`The queue gave up on the analysis (${reason}).
      Its workers died or stopped answering: check their memory, or raise their ${option('stallTimeout')}.`,
  );
}

/** Why an analysis failed. Where a shard did, BullMQ gives its parent only that shard's key. */
export async function failureOf(link: Link, job: Job): Promise<FlipPAError> {
  const [, childKey] = /^child (.+) failed$/.exec(job.failedReason) ?? [];
  const child = childKey ? await link.ask(link.queue.getJob(idInKey(childKey))) : undefined;
  return errorOf(child ?? job);
}
