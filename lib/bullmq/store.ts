import { type FlipPAError, invalidInput } from '../core/errors.js';
import { allocate, type Arrays, type Layout } from './layout.js';
import type { Link } from './link.js';

/** How long Redis keeps a matrix that no worker touches, and a finished job. */
export const KEEP_SECONDS = 24 * 60 * 60;

/** Part of the job format. Just under 4 MiB, which Redis's allocator would round up to 5. */
const CHUNK_BYTES = 4_000_000;

/** One script, so that a client that dies in mid-upload leaves nothing without an expiry. A full Redis refuses it. */
const SAVE_CHUNK = `redis.call('HSET', KEYS[1], ARGV[1], ARGV[2]) redis.call('EXPIRE', KEYS[1], ARGV[3])`;

export const inputGone = (id: string): FlipPAError =>
  invalidInput(`Analysis ${id} has no matrix in Redis: it was cancelled, has ended or has expired. Submit it again.`);

const fieldOf = (array: string, byte: number): string => `${array}:${byte / CHUNK_BYTES}`;

/** The hash fields of an array, each with a view of the bytes that it holds. */
export function* chunksOf(name: string, array: ArrayBufferView): Generator<[string, Buffer]> {
  const bytes = Buffer.from(array.buffer, array.byteOffset, array.byteLength);
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES)
    yield [fieldOf(name, at), bytes.subarray(at, at + CHUNK_BYTES)];
}

/** Keeps each analysis's arrays in one Redis hash. An analysis is live for as long as that hash exists. */
export class InputStore {
  constructor(private readonly link: Link) {}

  async save(id: string, arrays: Arrays, signal?: AbortSignal): Promise<void> {
    const key = this.keyOf(id);
    for (const [name, array] of Object.entries(arrays)) {
      for (const [field, bytes] of chunksOf(name, array)) {
        signal?.throwIfAborted();
        await this.link.ask(this.link.redis.eval(SAVE_CHUNK, 1, key, field, bytes, KEEP_SECONDS));
      }
    }
  }

  async load(id: string, layout: Layout): Promise<Arrays> {
    const arrays = allocate(layout);
    for (const [name, array] of Object.entries(arrays)) await this.read(id, name, array);
    return arrays;
  }

  /** Fills `array` with the stored one of that name. */
  async read(id: string, name: string, array: ArrayBufferView): Promise<void> {
    for (const [field, target] of chunksOf(name, array)) {
      const bytes = await this.link.ask(this.link.redis.hgetBuffer(this.keyOf(id), field));
      if (bytes?.length !== target.length) {
        if (!(await this.has(id))) throw inputGone(id);
        throw invalidInput(
          `The stored data of analysis ${id} are damaged: chunk ${field} has ${bytes?.length ?? 0} bytes, ` +
            `not ${target.length}. Submit it again.`,
        );
      }
      target.set(bytes);
    }
  }

  /** Removes one array, of this many bytes. */
  async drop(id: string, name: string, bytes: number): Promise<void> {
    const fields = Array.from({ length: Math.ceil(bytes / CHUNK_BYTES) }, (_, k) => fieldOf(name, k * CHUNK_BYTES));
    await this.link.ask(this.link.redis.hdel(this.keyOf(id), ...fields));
  }

  async has(id: string): Promise<boolean> {
    return (await this.link.ask(this.link.redis.exists(this.keyOf(id)))) === 1;
  }

  /** Puts off the expiry, and tells whether the input is still there. */
  async renew(id: string): Promise<boolean> {
    return (await this.link.ask(this.link.redis.expire(this.keyOf(id), KEEP_SECONDS))) === 1;
  }

  /** Frees what a job that has ended or is cancelled holds, but for its outcome, which expires. */
  async release(id: string): Promise<void> {
    const { redis, queue } = this.link;
    await this.link.ask(
      Promise.all([
        // BullMQ removes old jobs only when a later one ends, and a full Redis takes no later one.
        redis.expire(queue.toKey(id), KEEP_SECONDS),
        // Its stream of events has a copy of each result.
        redis.xtrim(queue.toKey('events'), 'MAXLEN', 0, { approximate: false }),
        // The second key has the values of the shards.
        redis.unlink(this.keyOf(id), queue.toKey(`${id}:processed`)),
      ]),
    );
  }

  keyOf(id: string): string {
    return this.link.queue.toKey(`${id}:input`);
  }
}
