import type { Task } from '../../../../types/backend.js';
import { type JobOutcome, runJob } from '../jobs.js';
import { CooperativeTask } from '../../../core/runtime/cooperative.js';
import { type Order, type Report, sendError } from './thread-messages.js';

/** The jobs on this thread, which may have several servers if it stands in for workers. */
let running = 0;

/** Takes orders and runs their jobs on this thread, a slice of each in turn. Every job gets one report. */
export function jobServer(report: (message: Report) => void): (order: Order) => void {
  const tasks = new Map<number, Task<JobOutcome>>();
  return ({ id, job }) => {
    if (!job) return tasks.get(id)?.cancel();
    const task = new CooperativeTask(runJob(job, () => running > 1));
    running++;
    tasks.set(id, task);
    task.whenDone(() => {
      tasks.delete(id);
      running--;
      try {
        report({ id, outcome: task.result() });
      } catch (error) {
        report({ id, error: sendError(error) });
      }
    });
  };
}
