import { type RedisClient, RedisConnection } from 'bullmq';
import { invalidOption, messageOf } from '../core/errors.js';
import type { Address } from './address.js';

/** What we use of the ioredis client that BullMQ makes, beyond the commands that BullMQ declares. */
export interface Commands {
  ping(): Promise<string>;
  eval(lua: string, keyCount: number, ...keysAndArguments: (string | number | Buffer)[]): Promise<unknown>;
  hgetBuffer(key: string, field: string): Promise<Buffer | null>;
  exists(key: string): Promise<number>;
  expire(key: string, seconds: number): Promise<number>;
  setrange(key: string, offset: number, text: string): Promise<number>;
  unlink(...keys: string[]): Promise<number>;
}

export type Connection = RedisClient & Commands;

/** BullMQ's wait for a connection has no bound, and its version check needs INFO, which `-@dangerous` forbids. */
export const NO_START_CHECKS = { skipWaitingForReady: true, skipVersionCheck: true };

/** Replies of a server that has become a replica, or is still starting. It did not run the command. */
const NOT_THE_PRIMARY = /\b(READONLY|MASTERDOWN|LOADING)\b/;

/** The value of ioredis's `reconnectOnError` that also sends the command again. */
const RECONNECT_AND_RESEND = 2;

/**
 * A script that runs even when Redis is at its maxmemory. Redis refuses a script only if its first write could take
 * memory, so this one starts by deleting a key that does not exist.
 */
export const evenWhenFull = (lua: string): string => `if KEYS[1] then redis.call('DEL', KEYS[1] .. ':none') end ${lua}`;

function explainNoClient(error: unknown): never {
  if (!messageOf(error).includes("'ioredis'")) throw error;
  throw invalidOption('BullMQ 6 needs ioredis, which is not installed. Run "npm install ioredis" beside flippa.');
}

/**
 * A client that keeps reconnecting, which also follows a failover. `onRefusal` hears of each reply that made it do so.
 * It comes from BullMQ, since version 5 brings its own ioredis, which this package may be unable to import.
 */
export async function openConnection({ server }: Address, onRefusal: (reply: Error) => void): Promise<Connection> {
  const options = {
    ...server,
    lazyConnect: true,
    // ioredis 6 would speak version 3, which a Redis before 6 and some proxies do not.
    protocol: 2,
    maxRetriesPerRequest: null,
    retryStrategy: (attempt: number) => Math.min(50 * attempt, 500),
    disconnectTimeout: 100,
    // This check needs INFO too.
    enableReadyCheck: false,
    reconnectOnError(reply: Error) {
      if (!NOT_THE_PRIMARY.test(reply.message)) return false;
      onRefusal(reply);
      return RECONNECT_AND_RESEND;
    },
  };
  const template = await new RedisConnection(options, { ...NO_START_CHECKS, blocking: false }).client.catch(
    explainNoClient,
  );
  // Unlike the template, which never connects, a duplicate does not have BullMQ's scripts yet.
  const connection = template.duplicate({ lazyConnect: false });
  // Memory comes free only as jobs end, so taking, ending and removing one must work when there is none.
  const define = connection.defineCommand.bind(connection);
  connection.defineCommand = (name, script) => define(name, { ...script, lua: evenWhenFull(script.lua) });
  return connection as Connection;
}

/**
 * Watches for the second connection that a BullMQ worker makes, on which it waits for jobs, and returns the function
 * that ends it for good. BullMQ 6 reopens it after its own close() if Redis was away, which keeps the process alive.
 */
export function trackDuplicates(connection: Connection): () => void {
  const duplicates: RedisClient[] = [];
  const duplicate = connection.duplicate.bind(connection);
  connection.duplicate = (options: unknown) => {
    duplicates.push(duplicate(options).on('error', () => {}));
    return duplicates.at(-1)!;
  };
  return () => {
    for (const each of duplicates) {
      each.connect = () => Promise.resolve();
      each.disconnect();
    }
  };
}
