import type { Runtime } from '../../lib/core/runtime/runtime.js';
import type { BackendName } from '../../types/index.js';
import type { TrialsReport } from '../../types/backend.js';

/** What calls did below their public surface. */
export interface Watched {
  /** The bytes that they reserved of the memory limit, and the most of it that their backend planned for itself. */
  reserved: number;
  planned: number;
  /** One for each request for trials that ran to its end. */
  reports: TrialsReport[];
  stop(): void;
}

/** Listens in on a runtime's calls on one backend, until `stop`. */
export function watch(runtime: Runtime, name?: BackendName | 'auto'): Watched {
  const backend = runtime.select(name);
  const [own, original, limits] = [{ ...runtime }, { ...backend }, runtime.resources()];
  const stop = (): void => void [Object.assign(runtime, own), Object.assign(backend, original)];
  const seen: Watched = { reserved: 0, planned: 0, reports: [], stop };
  backend.plan = (sizes) => {
    const plan = original.plan(sizes);
    if (plan.bytes <= limits.memoryLimit()) seen.planned = Math.max(seen.planned, plan.bytes);
    return plan;
  };
  backend.open = (...given) => {
    const dataset = original.open(...given);
    const reporting: typeof dataset.bounds = (request) => {
      const task = 'below' in request ? dataset.bounds(request) : dataset.trials(request);
      return { ...task, result: () => (seen.reports.push(task.report()), task.result()) };
    };
    return { ...dataset, trials: reporting as typeof dataset.trials, bounds: reporting };
  };
  runtime.resources = () => ({
    threads: () => limits.threads(),
    memoryLimit: () => limits.memoryLimit(),
    configure: (threads, limit) => limits.configure(threads, limit),
    release: (bytes) => limits.release(bytes),
    reserve: (bytes) => ((seen.reserved += bytes), limits.reserve(bytes)),
  });
  return seen;
}
