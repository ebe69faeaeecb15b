import { failure, type FlipPAError, invalidOption, messageOf } from '../core/errors.js';
import { option, text } from '../core/support/message.js';
import type { Address } from './address.js';

/** Replies and socket errors that may be gone at the next attempt. */
const PASSING = new RegExp(
  [
    /\b(BUSY|LOADING|MASTERDOWN|MISCONF|NOREPLICAS|READONLY|TRYAGAIN|UNBLOCKED)\b|max number of clients/,
    /\b(EAI_AGAIN|ECONN[A-Z]+|E(HOST|NET)UNREACH|ENOTFOUND|EPIPE|ETIMEDOUT)\b|Connection is closed|socket disconnected/,
  ]
    .map(({ source }) => source)
    .join('|'),
);

export const isPassing = (reason: string): boolean => PASSING.test(reason);

/** What went wrong, without the password. A transaction's own error says only that one of its commands failed. */
export function reasonOf(error: unknown, { server: { password } }: Address): string {
  const reason = messageOf((error as { previousErrors?: unknown[] }).previousErrors?.[0] ?? error);
  return password ? reason.replaceAll(password, '***') : reason;
}

export const connectionRefused = (reason: string, { label }: Address): FlipPAError =>
  invalidOption(text`Redis at ${label} refused the connection (${reason}).
    Check the user, password and database in ${option('redis')}.`);

export const noAnswer = (reason: string | undefined, { label, timeout }: Address): FlipPAError =>
  failure(
    'BUSY',
    text`Redis at ${label} did not answer within ${timeout} ms${reason ? ` (${reason})` : ''}.
      Check that it runs and that ${option('redis')} is right, or raise ${option('timeout')}.`,
  );

/** A fresh error, with no cause: those of ioredis carry the command's arguments, which may be the password. */
export function explainRedisError(error: unknown, address: Address): FlipPAError {
  const reason = reasonOf(error, address);
  const server = `Redis at ${address.label}`;
  if (/\bOOM\b/.test(reason)) {
    return failure(
      'TOO_LARGE',
      text`${server} is out of memory.
        Let the workers catch up, cancel the analyses whose results you have read, or raise its maxmemory.`,
    );
  }
  if (/invalid bulk length|exceeds maximum allowed size/.test(reason)) {
    return failure('TOO_LARGE', `${server} takes no string that long. Raise its proto-max-bulk-len.`);
  }
  if (/\b(NOAUTH|WRONGPASS)\b/.test(reason)) return connectionRefused(reason, address);
  if (/\bNOPERM\b|user executing the script can't/.test(reason)) {
    return invalidOption(text`${server} denied a request (${reason}). Give the user in ${option('redis')} the ACL
      rules "~bull:${address.queue}:* +@all -@dangerous".`);
  }
  return isPassing(reason)
    ? failure('BUSY', `A request to ${server} failed (${reason}). Check the server, and try again.`)
    : failure('INTERNAL', `A request to ${server} failed (${reason}). Check the server's log.`);
}
