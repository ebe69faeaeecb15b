import type { Noise, Spectrum, SpectrumRequest, Task } from '../../../types/backend.js';
import { Cells, type PreparedCells } from './cells/cells.js';
import type { Work } from '../../core/support/work.js';
import type { Ledger } from './ledger.js';
import { Panels } from './panels.js';
import { Projection } from './projection.js';
import type { Route } from './route.js';
import { spectrum } from './spectrum.js';
import { runTrials } from './trials.js';

/** The long parts of a call. A job is plain data, so it can be sent to another thread. */
export type Job = { cells: PreparedCells } & (
  | { kind: 'spectrum'; request: SpectrumRequest; simd: boolean }
  | { kind: 'trials'; noise: Noise; ledger: Ledger; route: Route }
);

/** Trials leave their outcome in the ledger. */
export type JobOutcome = Spectrum | void;

export function* runJob(job: Job): Work<JobOutcome> {
  const cells = Cells.from(job.cells);
  if (job.kind === 'spectrum') return yield* spectrum(new Panels(cells, job.request.view), job.request, job.simd);
  const { noise, ledger, route } = job;
  const nulls = {
    panels: new Panels(cells, noise.view),
    model: ledger.request,
    projection: new Projection(cells, noise),
  };
  return yield* runTrials(nulls, ledger, route);
}

/** Starts a job on this many other threads at once. The task ends when all have. */
export type JobRunner = (job: Job, threads: number) => Task<JobOutcome>;

/** Threads that share memory with this one. The platform provides them, where it has any. */
export interface ThreadPool {
  /** A runner whose jobs together use no more than this many threads. */
  runnerFor(threads: number): JobRunner;
}
