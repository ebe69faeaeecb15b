import { FlowProducer, Queue } from 'bullmq';
import { type FlipPAError, invalidInput } from '../core/errors.js';
import type { Address } from './address.js';
import { type Connection, NO_START_CHECKS, openConnection } from './connection.js';
import { connectionRefused, explainRedisError, isPassing, noAnswer, reasonOf } from './redis-errors.js';

const TICK_MS = 100;

/** BullMQ copies every result into the queue's stream of events, which by default would hold the last 10,000. */
const EVENTS_KEPT = 100;

const closedError = (): FlipPAError => invalidInput('The client is closed. Make a new one with connect.');

/** One connection to a queue. It reconnects by itself, and `ask` bounds the wait for an answer. */
export class Link {
  readonly queue: Queue;
  readonly flows: FlowProducer;
  /** Hears of each failure of the connection. */
  onTrouble?: (error: Error) => void;
  private readonly pending = new Set<(error: FlipPAError) => void>();
  /** Why the connection failed, if it has since Redis last answered. */
  private lastTrouble?: string;
  private closed = false;

  private constructor(
    private readonly address: Address,
    readonly redis: Connection,
  ) {
    const options = { connection: redis, ...NO_START_CHECKS };
    this.queue = new Queue(address.queue, { ...options, streams: { events: { maxLen: EVENTS_KEPT } } });
    this.flows = new FlowProducer(options);
    // They only repeat the connection's errors.
    this.queue.on('error', () => {});
    this.flows.on('error', () => {});
    redis.on('error', (error: Error) => this.noteTrouble(error));
  }

  static async open(address: Address): Promise<Link> {
    const link: Link = new Link(address, await openConnection(address, (reply) => link.noteTrouble(reply)));
    try {
      await link.ask(link.redis.ping());
      return link;
    } catch (error) {
      link.close();
      throw error;
    }
  }

  get isConnected(): boolean {
    return this.redis.status === 'ready';
  }

  /** The answer to a request, or a FlipPAError if Redis refuses it or takes longer than the timeout. */
  async ask<T>(request: Promise<T>): Promise<T> {
    let fail!: (error: FlipPAError) => void;
    const answer = new Promise<T>((resolve, reject) => {
      fail = reject;
      request.then(resolve, (error) => reject(this.explain(error)));
    });
    if (this.closed) fail(closedError());
    // Ticks rather than one timer, so that time for which this process was blocked is not blamed on Redis.
    let waited = 0;
    const timer = setInterval(() => {
      if ((waited += TICK_MS) >= this.address.timeout) fail(noAnswer(this.lastTrouble, this.address));
    }, TICK_MS);
    this.pending.add(fail);
    try {
      const value = await answer;
      this.lastTrouble = undefined;
      return value;
    } finally {
      clearInterval(timer);
      this.pending.delete(fail);
    }
  }

  explain(error: unknown): FlipPAError {
    return explainRedisError(error, this.address);
  }

  close(): void {
    this.closed = true;
    this.failPending(closedError());
    this.redis.disconnect();
  }

  private noteTrouble(error: Error): void {
    const reason = (this.lastTrouble = reasonOf(error, this.address));
    // Redis itself turned the connection down, which waiting will not mend.
    if (error.name === 'ReplyError' && !isPassing(reason)) this.failPending(connectionRefused(reason, this.address));
    this.onTrouble?.(error);
  }

  private failPending(error: FlipPAError): void {
    for (const fail of this.pending) fail(error);
  }
}
