import type { Dataset, Resources, Task } from '../../../types/backend.js';
import { explainAllocation, failure, FlipPAError, formatBytes, formatNeed, messageOf } from '../errors.js';
import { option, type Text, text } from '../support/message.js';
import type { Work } from '../support/work.js';
import { onAbort } from './abort.js';
import { CooperativeTask } from './cooperative.js';
import type { Reporter } from './reporter.js';
import type { Runtime } from './runtime.js';

/** Logic that is written once for sync and async calls: it yields each task whose result it needs. */
export type Procedure<T> = Generator<Task<unknown>, T, void>;

export function* outcomeOf<T>(task: Task<T>): Procedure<T> {
  yield task;
  return task.result();
}

/** Runs JavaScript as a task, which lets the event loop turn unless it ends within a millisecond. */
export function* computed<T>(work: Work<T>): Procedure<T> {
  const task = new CooperativeTask(work);
  if (!task.wait(1)) yield task;
  return task.result();
}

const POLL_MS = 50;

/** How long a failed call waits for its tasks to stop, so that a retry finds the memory free. */
const DRAIN_MS = 30;

/** What one call holds: its data, tasks, share of the memory limit, and progress. */
export class Call {
  signal?: AbortSignal;
  reporter?: Reporter;
  private readonly datasets = new Set<Dataset>();
  private readonly resources: Resources;
  private readonly tasks = new Set<Task<unknown>>();
  private reserved = 0;
  private planned = 0;
  private counted?: { task: Task<unknown>; before: number; round?: number };

  constructor(
    readonly runtime: Runtime,
    /** Whether tasks are waited for without blocking. */
    readonly isAsync = true,
  ) {
    this.resources = runtime.resources();
  }

  /** Raises the call's share of the memory limit to `bytes`. `explain` says what they are for, and the remedy. */
  reserve(bytes: number, explain: () => Text): void {
    const extra = Math.ceil(bytes) - this.reserved;
    if (extra <= 0) return;
    const limit = this.resources.memoryLimit();
    if (bytes <= limit && this.resources.reserve(extra)) {
      this.reserved += extra;
      return;
    }
    const needs = `This call needs about ${formatNeed(bytes)}`;
    const allowed = text`the ${option('memoryLimit')} of ${formatBytes(limit)}`;
    if (bytes > limit) throw failure('TOO_LARGE', text`${needs}, over ${allowed}. ${explain()}`);
    throw failure('BUSY', text`${needs}, and other calls hold too much of ${allowed}. Try again when some have ended.`);
  }

  /** Notes a dataset, so that it is closed with the call. */
  hold(dataset: Dataset): Dataset {
    this.datasets.add(dataset);
    return dataset;
  }

  /** Closes a dataset before the call ends. */
  drop(dataset: Dataset): void {
    if (this.datasets.delete(dataset)) dataset.close();
  }

  /** Notes a task that runs beside the awaited one, so that it is stopped if the call fails. */
  track<T>(task: Task<T>): Task<T> {
    this.tasks.add(task);
    return task;
  }

  /** Makes a task's trials the next part of the call's progress. */
  countTrials<T>(task: Task<T>, trials: number, round?: number): Task<T> {
    this.counted = { task, before: this.planned, round };
    this.planned += trials;
    return this.track(task);
  }

  /** Reports any new progress, and throws if the call was aborted or its callback failed. */
  poll(): void {
    const { signal, reporter, counted } = this;
    if (reporter && counted && !signal?.aborted) {
      const { task, before, round } = counted;
      reporter.report({
        completed: before + task.completed(),
        total: this.planned,
        ...(round !== undefined && { round }),
      });
    }
    if (signal?.aborted) throw signal.reason;
  }

  /** What the caller should see of an error. The callback's own errors and the signal's reason are passed on as they are. */
  explain(thrown: unknown): unknown {
    if (this.reporter?.threw(thrown) || (this.signal?.aborted && thrown === this.signal.reason)) return thrown;
    const error = explainAllocation(thrown);
    // Until the data are copied, an error may be the caller's own, from a getter.
    if (error instanceof FlipPAError || this.datasets.size === 0) return error;
    return failure('INTERNAL', `flippa failed unexpectedly (${messageOf(error)}). Please report this.`, {
      cause: error,
    });
  }

  block(task: Task<unknown>): void {
    this.track(task);
    do this.poll();
    while (!task.wait(POLL_MS));
    this.tasks.delete(task);
    this.poll();
  }

  async waitFor(task: Task<unknown>): Promise<void> {
    this.track(task);
    const { signal, reporter } = this;
    let ended = task.wait(0);
    let wake = (): void => {};
    const listener = (): void => wake();
    if (!ended) {
      task.whenDone(() => {
        ended = true;
        wake();
      });
    }
    const timer = reporter && setInterval(listener, POLL_MS);
    const stopListening = onAbort(signal, listener);
    try {
      for (this.poll(); !ended; this.poll()) await new Promise<void>((resolve) => (wake = resolve));
      this.tasks.delete(task);
    } finally {
      clearInterval(timer);
      stopListening();
    }
  }

  /** Stops what still runs, blocking for `graceMs` at most. If that is not enough, the promise tells when it has. */
  close(graceMs: number): Promise<void> | undefined {
    for (const task of this.tasks) task.cancel();
    for (const dataset of this.datasets) dataset.close();
    const running = [...this.tasks].filter((task) => !task.wait(graceMs));
    const release = (): void => this.resources.release(this.reserved);
    if (running.length === 0) return void release();
    return Promise.all(running.map((task) => new Promise<void>((resolve) => task.whenDone(resolve)))).then(release);
  }
}

export function runSync<T>(runtime: Runtime, start: (call: Call) => Procedure<T>): T {
  const call = new Call(runtime, false);
  try {
    const procedure = start(call);
    for (let step = procedure.next(); ; step = procedure.next()) {
      if (step.done) return step.value;
      call.block(step.value);
    }
  } catch (error) {
    throw call.explain(error);
  } finally {
    void call.close(DRAIN_MS);
  }
}

/** The procedure runs up to its first task before this returns: that is when it must read its input. */
export async function runAsync<T>(runtime: Runtime, start: (call: Call) => Procedure<T>): Promise<T> {
  const call = new Call(runtime);
  try {
    const procedure = start(call);
    for (let step = procedure.next(); ; step = procedure.next()) {
      if (step.done) return step.value;
      await call.waitFor(step.value);
      call.poll();
    }
  } catch (error) {
    throw call.explain(error);
  } finally {
    const drained = call.close(0);
    if (drained) {
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, DRAIN_MS);
        void drained.then(() => resolve(clearTimeout(timer)));
      });
    }
  }
}
