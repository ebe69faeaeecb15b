import type { Task } from '../../types/backend.js';

/** Waits for a backend's task, for scripts that go below the public functions. */
export function finish<T>(task: Task<T>): T {
  while (!task.wait(1000));
  return task.result();
}
