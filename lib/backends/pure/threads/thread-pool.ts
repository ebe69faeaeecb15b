import type { Task } from '../../../../types/backend.js';
import type { Job, JobOutcome, JobRunner, ThreadPool } from '../jobs.js';
import { type Ending, receiveError, type SentError } from './thread-messages.js';
import { Thread } from './thread.js';

/** A job on several threads at once. It cannot block, so it serves async calls only. */
class ThreadedTask implements Task<JobOutcome> {
  private readonly cancels: (() => void)[] = [];
  private readonly callbacks: (() => void)[] = [];
  private running = 0;
  private outcome?: JobOutcome;
  private error?: SentError;

  constructor(job: Job, threads: Thread[]) {
    try {
      for (const thread of threads) {
        this.cancels.push(thread.run(job, (ending) => this.endOne(ending)));
        this.running++;
      }
    } catch (error) {
      this.cancel();
      throw error;
    }
  }

  wait(): boolean {
    return this.running === 0;
  }

  whenDone(callback: () => void): void {
    if (this.running === 0) queueMicrotask(callback);
    else this.callbacks.push(callback);
  }

  completed(): number {
    return 0;
  }

  cancel(): void {
    for (const cancel of this.cancels) cancel();
  }

  result(): JobOutcome {
    if (this.error) throw receiveError(this.error);
    return this.outcome;
  }

  private endOne(ending: Ending): void {
    if ('outcome' in ending) {
      this.outcome ??= ending.outcome;
    } else if (!this.error) {
      this.error = ending.error;
      this.cancel();
    }
    if (--this.running === 0) for (const callback of this.callbacks) callback();
  }
}

const leastLoaded = (threads: Thread[], count: number): Thread[] =>
  [...threads].sort((a, b) => a.load - b.load).slice(0, count);

/** Worker threads for all calls in the process. `size` is how many there may be. */
export function threadPool(size: () => number): ThreadPool {
  const all: Thread[] = [];
  return {
    runnerFor(limit): JobRunner {
      let own: Thread[] = [];
      let tasks: Task<JobOutcome>[] = [];
      return (job, count) => {
        // Jobs that overlap stay on the same threads, which keeps the call within its limit.
        tasks = tasks.filter((task) => !task.wait(0));
        if (tasks.length === 0) {
          while (all.length < size()) all.push(new Thread());
          own = leastLoaded(all.slice(0, size()), limit);
        }
        const task = new ThreadedTask(job, leastLoaded(own, count));
        tasks.push(task);
        return task;
      };
    },
  };
}
