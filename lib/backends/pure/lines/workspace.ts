import type { Task } from '../../../../types/backend.js';
import { explainAllocation } from '../../../core/errors.js';
import { ownBuffer, sharedBuffer } from '../cells/memory.js';
import { arenaBytes, grownMemory, type Layout, type Memory } from '../simd/arena.js';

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
 * A dataset's memory for the jobs that work on its lines. They use it in turn, so it is only as large as the largest needs,
 * leaves no garbage, and can keep what one job made for the next.
 */
export class Workspace {
  private memory?: Memory;
  private last?: Task<unknown>;

  constructor(readonly isShared: boolean) {}

  /** Starts a job when the earlier ones have ended. The memory is plain if kernels are not wanted, or cannot have it. */
  run<T>(layout: Layout<string>, simd: boolean, start: (memory: Memory) => Task<T>): Task<T> {
    return (this.last = new QueuedTask(this.last, () => start(this.memoryFor(arenaBytes(layout), simd))));
  }

  /** Drops what the jobs have kept. */
  forget(): void {
    this.memory = undefined;
  }

  private memoryFor(bytes: number, simd: boolean): Memory {
    if (this.memory && this.memory.buffer.byteLength >= bytes) return this.memory;
    const grown = simd ? grownMemory(this.memory, bytes, this.isShared) : undefined;
    return (this.memory = grown ?? { buffer: (this.isShared ? sharedBuffer : ownBuffer)(bytes) });
  }
}
