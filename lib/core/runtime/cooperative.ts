import type { Task } from '../../../types/backend.js';
import { explainAllocation } from '../errors.js';
import type { Work } from '../support/work.js';

/** How long all such work together may hold the event loop in one turn. */
const SLICE_MS = 5;

const queue: { task: Task<unknown>; callback: () => void }[] = [];

/** Runs `callback` in a later turn of the event loop, by the quickest means the platform has. */
function defer(callback: () => void): void {
  if (typeof setImmediate === 'function') {
    setImmediate(callback);
  } else if (typeof MessageChannel === 'function') {
    // Browsers delay nested timers by 4 ms, and far more in a hidden tab.
    const { port1, port2 } = new MessageChannel();
    (port1 as unknown as { onmessage: () => void }).onmessage = () => {
      port1.close();
      callback();
    };
    port2.postMessage(null);
  } else {
    setTimeout(callback, 0);
  }
}

function serveQueue(): void {
  const deadline = performance.now() + SLICE_MS;
  const share = Math.max(1, SLICE_MS / queue.length);
  do {
    const entry = queue[0];
    if (entry.task.wait(share)) entry.callback();
    else queue.push(entry);
    queue.shift();
  } while (queue.length > 0 && performance.now() < deadline);
  if (queue.length > 0) defer(serveQueue);
}

/** Work that advances only while it is waited for: in one go, or in slices between turns of the event loop. */
export class CooperativeTask<T> implements Task<T> {
  private work?: Work<T>;
  private outcome?: { value: T } | { error: unknown };

  constructor(work: Work<T>) {
    this.work = work;
  }

  wait(milliseconds: number): boolean {
    const deadline = performance.now() + milliseconds;
    try {
      while (this.work && performance.now() < deadline) {
        const step = this.work.next();
        if (step.done) this.end({ value: step.value });
      }
    } catch (error) {
      this.end({ error: explainAllocation(error) });
    }
    return !this.work;
  }

  whenDone(callback: () => void): void {
    if (queue.push({ task: this, callback }) === 1) defer(serveQueue);
  }

  completed(): number {
    return 0;
  }

  cancel(): void {
    if (this.work) this.end({ error: new Error('The task was cancelled.') });
  }

  result(): T {
    if (!this.outcome) throw new Error('The task has not ended.');
    if ('error' in this.outcome) throw this.outcome.error;
    return this.outcome.value;
  }

  private end(outcome: { value: T } | { error: unknown }): void {
    this.work = undefined;
    this.outcome = outcome;
  }
}
