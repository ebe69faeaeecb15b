import type { ErrorCode } from '../../../../types/index.js';
import type { Job, JobOutcome } from '../jobs.js';
import { failure, FlipPAError, messageOf } from '../../../core/errors.js';
import { Message, partsOf } from '../../../core/support/message.js';

// What thread-pool.ts and flippa-thread.ts say to each other.

/** Starts a job, or without one cancels the job of that id. */
export interface Order {
  id: number;
  job?: Job;
}

/** An error as plain data, since a copy between threads keeps neither its class nor its code. */
export interface SentError {
  code: ErrorCode;
  parts: Message['parts'];
}

export type Ending = { outcome: JobOutcome } | { error: SentError };

/** A thread says that it is ready before it does anything else, and then how each job ended. */
export type Report = 'ready' | ({ id: number } & Ending);

export const sendError = (error: unknown): SentError =>
  error instanceof FlipPAError
    ? { code: error.code, parts: partsOf(error).parts }
    : { code: 'INTERNAL', parts: [`A worker thread failed: ${messageOf(error)}`] };

export const receiveError = ({ code, parts }: SentError): FlipPAError => failure(code, new Message(parts));
