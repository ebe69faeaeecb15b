import type { Work } from '../../../core/support/work.js';
import type { Allocate } from '../cells/memory.js';

// The counters of a board. Parts are numbered on through all passes, so that a late thread cannot claim one of a past pass.
const [SEATED, OFFERED, CLAIMED, FINISHED, DISMISSED, COUNTERS] = [0, 1, 2, 3, 4, 5];
/** The current pass, its first part's number, and its arguments. */
const ORDER_LENGTH = 20;

/** How long a thread with nothing to do sleeps before it looks for a cancellation. */
const NAP_MS = 1;

/** What the threads of one job share, to divide its work. */
export interface Board {
  counters: Int32Array;
  order: Float64Array;
}

export const newBoard = (allocate: Allocate): Board => ({
  counters: new Int32Array(allocate(4 * COUNTERS)),
  order: new Float64Array(allocate(8 * ORDER_LENGTH)),
});

/** Runs all parts of a pass, on whichever threads are free. The numbers go to each part. */
export type Pass = (parts: number, ...numbers: number[]) => Work<void>;

type PartOfPass = (part: number, numbers: number[]) => Work<void>;

/**
 * One thread's place in a job that several run. All declare the same passes, in the same order. The first to arrive leads:
 * it runs the algorithm, and the others help with its passes. It never waits for them to come, so any number will do.
 */
export class Team {
  /** Counts from 0, and says which of the job's scratch memory is this thread's. */
  readonly seat: number;
  private readonly passes: PartOfPass[] = [];

  /** A helper leaves if its thread `isNeededElsewhere`, since its waiting would take time from other jobs. */
  constructor(
    private readonly board: Board,
    private readonly isNeededElsewhere: () => boolean,
  ) {
    this.seat = Atomics.add(board.counters, SEATED, 1);
  }

  declare(work: PartOfPass): Pass {
    const index = this.passes.push(work) - 1;
    return (parts, ...numbers) => this.offer(index, parts, numbers);
  }

  /** The leader gets the outcome of `work`, and a helper nothing. */
  *run<T>(work: Work<T>): Work<T | undefined> {
    const { counters } = this.board;
    if (this.seat === 0) {
      const outcome = yield* work;
      Atomics.store(counters, DISMISSED, 1);
      Atomics.notify(counters, OFFERED);
      return outcome;
    }
    while (!Atomics.load(counters, DISMISSED) && !this.isNeededElsewhere()) {
      const offered = Atomics.load(counters, OFFERED);
      yield* this.takeParts(offered);
      Atomics.wait(counters, OFFERED, offered, NAP_MS);
      yield;
    }
    return undefined;
  }

  private *offer(pass: number, parts: number, numbers: number[]): Work<void> {
    const { counters, order } = this.board;
    const offered = counters[OFFERED] + parts;
    order.set([pass, counters[OFFERED], ...numbers]);
    Atomics.store(counters, OFFERED, offered);
    if (parts > 1) Atomics.notify(counters, OFFERED);
    yield* this.takeParts(offered);
    for (let finished; (finished = Atomics.load(counters, FINISHED)) < offered;) {
      Atomics.wait(counters, FINISHED, finished, NAP_MS);
      yield;
    }
  }

  private *takeParts(offered: number): Work<void> {
    const { counters, order } = this.board;
    for (let part; (part = Atomics.load(counters, CLAIMED)) < offered;) {
      if (Atomics.compareExchange(counters, CLAIMED, part, part + 1) !== part) continue;
      const [pass, first, ...numbers] = order;
      yield* this.passes[pass](part - first, numbers);
      Atomics.add(counters, FINISHED, 1);
      Atomics.notify(counters, FINISHED);
      yield;
    }
  }
}
