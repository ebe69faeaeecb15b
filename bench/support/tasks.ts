// For scripts and tests that go below the public functions.
import type { PrepareRequest, SpectrumRequest, Task, TrialsRequest } from '../../types/backend.js';

export function finish<T>(task: Task<T>): T {
  while (!task.wait(1000));
  return task.result();
}

export const AS_GIVEN: PrepareRequest = {
  missing: 'error',
  centerColumns: false,
  centerRows: false,
  scale: false,
  densify: false,
};

/** FlipPA's trials, as a call without options asks for them. */
export const USUAL_TRIALS: Omit<TrialsRequest, 'trials'> = {
  ...{ kind: 'entries', seed: 1, round: 0, count: 1, solver: 'lanczos', precise: false, fewSigns: false },
  ...{ lean: false, batch: 32, sparse: false, fast: false, thinTo: 0 },
};

export const USUAL_SPECTRUM: Omit<SpectrumRequest, 'count'> = {
  ...{ vectors: false, svd: false, alone: true, separated: false },
  ...{ above: 0, least: 1, fast: false, start: new Float64Array(0) },
};
