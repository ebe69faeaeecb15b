import { failure, FlipPAError, formatBytes } from '../core/errors.js';
import { option, type Text, text } from '../core/support/message.js';
import { evenWhenFull } from './connection.js';
import type { Link } from './link.js';

/** Redis's proto-max-bulk-len cannot be set below this. */
const ALWAYS_ONE_STRING = 2 ** 20;

/** A result of this size is stored even in a full Redis. One with the default options takes about 3 kB. */
const SMALL_RESULT = 100_000;

/** Fails if Redis takes no string of ARGV[1] bytes. To ask for its limit, CONFIG GET, is often forbidden. */
const TRY_LENGTH = evenWhenFull(`redis.call('SETRANGE', KEYS[1], ARGV[1] - 1, ' ') redis.call('UNLINK', KEYS[1])`);

const tooLarge = (what: Text): FlipPAError =>
  failure(
    'TOO_LARGE',
    text`${what} For a smaller result, lower ${option('trials')} or ${option('leading')}, or leave out ${option('vectors')}.`,
  );

function bytesAsJson(value: unknown): number {
  try {
    return Buffer.byteLength(JSON.stringify(value));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw tooLarge('The result cannot be stored, as its JSON would be longer than the longest string of Node.js.');
  }
}

/**
 * Refuses what a job is about to return if Redis cannot store it, which BullMQ would answer by running the job again.
 * A full Redis still takes a result that is no larger than the input that it frees.
 */
export async function requireRoom(link: Link, value: unknown, inputBytes: number): Promise<void> {
  const bytes = bytesAsJson(value);
  const probe = link.queue.toKey('probe');
  try {
    // This writes nothing, and fails only if Redis is full.
    if (bytes > Math.max(inputBytes, SMALL_RESULT)) await link.ask(link.redis.setrange(probe, 0, ''));
    if (bytes > ALWAYS_ONE_STRING) await link.ask(link.redis.eval(TRY_LENGTH, 1, probe, bytes));
  } catch (error) {
    // After any other failure, such as an outage, the result is still worth keeping.
    if (!(error instanceof FlipPAError && error.code === 'TOO_LARGE')) return;
    throw tooLarge(`The result of ${formatBytes(bytes)} cannot be stored. ${error.message}`);
  }
}
