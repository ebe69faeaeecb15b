import { randomUUID } from 'node:crypto';
import { deserialize, serialize } from 'node:v8';
import type { Checkpoint } from '../core/methods/staged.js';
import { evenWhenFull } from './connection.js';
import type { Link } from './link.js';
import type { Range } from './plan.js';
import { chunksOf, inputGone, InputStore } from './store.js';

/** The round that an analysis has reached. It is kept in the hash of the input, and goes with it. */
export interface Round {
  /** Counting from 1. Its shards carry the same number. */
  pass: number;
  ranges: Range[];
  /** The name and the length of the array that holds the checkpoint. */
  array: string;
  bytes: number;
}

const FIELD = 'round';

/** A cancelled analysis must not come back to life. One that has begun goes on in a full Redis, which its end relieves. */
const whileLive = (lua: string): string =>
  evenWhenFull(`if redis.call('EXISTS', KEYS[1]) == 0 then return -1 end ${lua}`);

const SAVE_CHUNK = whileLive(`redis.call('HSET', KEYS[1], ARGV[1], ARGV[2])`);

/** Sets the round to ARGV[2] unless one of pass ARGV[1] or later is there, and tells whether it is now ARGV[2]. */
const ADVANCE = whileLive(`
  local current = redis.call('HGET', KEYS[1], '${FIELD}')
  if current and cjson.decode(current).pass >= tonumber(ARGV[1]) then return current == ARGV[2] and 1 or 0 end
  redis.call('HSET', KEYS[1], '${FIELD}', ARGV[2])
  return 1`);

/** What any worker needs to go on with one analysis's rounds of deflation. */
export class Checkpoints {
  private readonly store: InputStore;
  private readonly key: string;

  constructor(
    private readonly link: Link,
    private readonly id: string,
  ) {
    this.store = new InputStore(link);
    this.key = this.store.keyOf(id);
  }

  async current(): Promise<Round | undefined> {
    const json = await this.link.ask(this.link.redis.hget(this.key, FIELD));
    return json === null ? undefined : (JSON.parse(json) as Round);
  }

  /** A round's checkpoint, or nothing if a later round has replaced it. */
  async load(round: Round): Promise<Checkpoint | undefined> {
    const bytes = Buffer.alloc(round.bytes);
    try {
      await this.store.read(this.id, round.array, bytes);
    } catch (error) {
      if (((await this.current())?.pass ?? 0) > round.pass) return undefined;
      throw error;
    }
    return deserialize(bytes) as Checkpoint;
  }

  /**
   * Starts the round after `last`. If two workers hold the job, as after a stall, the first to get here wins, so all
   * shards of a round start from one checkpoint.
   */
  async advance(last: Round | undefined, checkpoint: Checkpoint, ranges: Range[]): Promise<void> {
    const bytes = serialize(checkpoint);
    const next = { pass: (last?.pass ?? 0) + 1, ranges, array: `checkpoint.${randomUUID()}`, bytes: bytes.length };
    for (const [field, chunk] of chunksOf(next.array, bytes)) await this.run(SAVE_CHUNK, field, chunk);
    const unused = (await this.run(ADVANCE, next.pass, JSON.stringify(next))) === 1 ? last : next;
    if (unused) await this.store.drop(this.id, unused.array, unused.bytes);
  }

  private async run(lua: string, ...values: (string | number | Buffer)[]): Promise<unknown> {
    const reply = await this.link.ask(this.link.redis.eval(lua, 1, this.key, ...values));
    if (reply === -1) throw inputGone(this.id);
    return reply;
  }
}
