import type {
  Backend,
  Dataset,
  Noise,
  Source,
  Spectrum,
  Task,
  TrialsRequest,
  TrialsTask,
} from '../../../types/backend.js';
import { cellsFrom } from './cells/cells.js';
import { ownBuffer, sharedBuffer } from './cells/memory.js';
import { prepareCells } from './cells/prepare.js';
import { screen } from './cells/screen.js';
import { CooperativeTask } from '../../core/runtime/cooperative.js';
import { balance } from './balance.js';
import { type Job, type JobOutcome, runJob, type ThreadPool } from './jobs.js';
import { asksForBounds, endedTrials, newLedger, reportOf } from './ledger.js';
import { measure, readCells } from './measures.js';
import { Panels } from './panels.js';
import { plan } from './plan.js';
import { chooseRoute, isWorthAThread } from './route.js';
import { usesSimd } from './simd/arena.js';

function open(source: Source, threads: number, pool?: ThreadPool): Dataset {
  const simd = usesSimd();
  const runner = pool?.runnerFor(threads);
  const cells = cellsFrom(source, pool && isWorthAThread(source) ? sharedBuffer : ownBuffer);
  let noise: Noise = { rowBasis: new Float64Array(0), columnBasis: new Float64Array(0) };

  const start = (job: Job, helpers: number): Task<JobOutcome> =>
    runner && helpers > 0 ? runner(job, helpers) : new CooperativeTask(runJob(job));

  function startTrials(request: TrialsRequest): TrialsTask {
    const { rows, columns, storage, storedValues } = cells;
    const route = chooseRoute({
      ...request,
      ...{ rows, columns, storage, stored: storedValues, simd, threads },
      trials: request.trials.length,
      terms: (noise.view?.left.length ?? 0) / rows,
      projected: noise.rowBasis.length + noise.columnBasis.length > 0,
      steps: asksForBounds(request) ? request.steps : Infinity,
    });
    const helpers = runner && isWorthAThread(source, request.trials.length) ? route.threads : 0;
    const ledger = newLedger(request, helpers > 0 ? sharedBuffer : ownBuffer);
    const task = start({ kind: 'trials', cells: cells.prepared, noise, ledger, route }, helpers);
    return {
      wait: (milliseconds) => task.wait(milliseconds),
      whenDone: (callback) => task.whenDone(callback),
      cancel: () => task.cancel(),
      completed: () => endedTrials(ledger),
      report: () => reportOf(ledger, route),
      result() {
        task.result();
        return helpers > 0 ? ledger.result.slice() : ledger.result;
      },
    };
  }

  return {
    screen: (request) => new CooperativeTask(screen(cells, request)),
    prepare: (request) => new CooperativeTask(prepareCells(cells, request)),
    missingCells: () => new CooperativeTask(cells.missingCells()),
    fill: (change) => new CooperativeTask(cells.changeFills(change)),
    measure: (request) => new CooperativeTask(measure(new Panels(cells, request.view), request)),
    balance: ({ view, steps }) => new CooperativeTask(balance(new Panels(cells, view), steps)),
    read: (request) => new CooperativeTask(readCells(new Panels(cells, request.view), request)),
    spectrum: (request) =>
      start({ kind: 'spectrum', cells: cells.prepared, request, simd }, +isWorthAThread(source)) as Task<Spectrum>,
    setNoise(next) {
      noise = next;
    },
    trials: startTrials,
    bounds: startTrials,
    // The garbage collector takes the arrays along with the call.
    close() {},
  };
}

/** The TypeScript backend. With a pool, the long parts of async calls run on its threads. */
export function createPureBackend(pool?: ThreadPool): Backend {
  return {
    name: 'pure',
    usableThreads: (threads, async) => (pool && async ? threads : 1),
    hasKernels: usesSimd,
    plan: (sizes) => plan(sizes, usesSimd()),
    open: (source, threads, async) => (pool && async ? open(source, threads, pool) : open(source, 1)),
  };
}

/** The TypeScript backend on the calling thread alone. */
export const pureBackend = createPureBackend();
