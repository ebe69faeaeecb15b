import type { Task } from '../../../types/backend.js';
import { explainAllocation } from '../../core/errors.js';
import { countTowardsCollection, ownBuffer, sharedBuffer } from './cells/memory.js';
import { grownMemory, type Memory } from './simd/arena.js';

/** A task that starts once another has ended. Waiting for it also drives that one. */
class QueuedTask<T> implements Task<T> {
  private task?: Task<T>;
  private failure?: { error: unknown };

  constructor(
    private previous: Task<unknown> | undefined,
    private readonly start: () => Task<T>,
  ) {
    this.wait(0);
  }

  wait(milliseconds: number): boolean {
    if (this.previous && !this.previous.wait(milliseconds)) return false;
    return this.started()?.wait(milliseconds) ?? true;
  }

  whenDone(callback: () => void): void {
    const follow = (): void => {
      const task = this.started();
      if (task) task.whenDone(callback);
      else queueMicrotask(callback);
    };
    if (this.previous) this.previous.whenDone(follow);
    else follow();
  }

  completed(): number {
    return 0;
  }

  cancel(): void {
    if (this.task) this.task.cancel();
    else this.failure ??= { error: new Error('The task was cancelled.') };
  }

  result(): T {
    if (this.task) return this.task.result();
    throw this.failure ? this.failure.error : new Error('The task has not ended.');
  }

  private started(): Task<T> | undefined {
    this.previous = undefined;
    try {
      if (!this.failure) this.task ??= this.start();
    } catch (error) {
      this.failure = { error: explainAllocation(error) };
    }
    return this.task;
  }
}

/**
 * Memory that a dataset's jobs use in turn. So it is only as large as the largest needs, leaves no garbage for a late
 * collector to pile up, and can keep what one job made for the next.
 */
export class Workspace {
  private memories: Memory[] = [];
  private last?: Task<unknown>;

  constructor(
    private readonly isShared: boolean,
    private readonly simd: boolean,
  ) {}

  /** Starts a job, with `count` memories of this size, when the earlier ones have ended. */
  run<T>(bytes: number, count: number, start: (memories: Memory[]) => Task<T>): Task<T> {
    return (this.last = new QueuedTask(this.last, () => {
      for (let k = 0; k < count; k++) this.memories[k] = this.enlarged(this.memories[k], bytes);
      return start(this.memories.slice(0, count));
    }));
  }

  /** Drops what the jobs have kept. */
  forget(): void {
    this.memories = [];
  }

  /** The memory is plain if kernels are not wanted, or cannot have it. */
  private enlarged(old: Memory | undefined, bytes: number): Memory {
    if (old && old.buffer.byteLength >= bytes) return old;
    const grown = this.simd ? grownMemory(old, bytes, this.isShared) : undefined;
    if (grown && this.isShared) countTowardsCollection(grown.buffer);
    return grown ?? { buffer: (this.isShared ? sharedBuffer : ownBuffer)(bytes) };
  }
}
