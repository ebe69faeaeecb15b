import type {
  Backend,
  Balance,
  Dataset,
  Measures,
  Noise,
  Source,
  Spectrum,
  Task,
  TrialsRequest,
  TrialsTask,
} from '../../../types/backend.js';
import { NO_VECTORS } from '../../core/numerics/packed.js';
import { CooperativeTask } from '../../core/runtime/cooperative.js';
import { cellsFrom } from './cells/cells.js';
import { ownBuffer, sharedBuffer } from './cells/memory.js';
import { prepareCells } from './cells/prepare.js';
import { screen } from './cells/screen.js';
import { type Job, type JobOutcome, runJob, type TeamOrder, type ThreadPool } from './jobs.js';
import { asksForBounds, endedTrials, type Ledger, newLedger, reportOf } from './ledger.js';
import {
  davidsonLayout,
  type LineSizes,
  measureLayout,
  squaresLayout,
  standInLayout,
  teamSize,
} from './lines/layouts.js';
import { lineSizes } from './lines/lines.js';
import { measure, readCells } from './measures.js';
import { Panels } from './panels.js';
import { plan } from './plan.js';
import { chooseRoute, isThinned, isWorthAThread, singleBytes, takesBlocks, thinnedThreads } from './route.js';
import { arenaBytes, type Layout, usesSimd } from './simd/arena.js';
import { newBoard } from './threads/team.js';
import { Workspace } from './workspace.js';

const countRuns = (groups: Uint32Array | undefined, length: number): number =>
  groups?.reduce((runs, group, k) => runs + +(group !== groups[k - 1]), 0) ?? length;

/** The trials have ended when the last of their tasks has. */
function trialsTask(tasks: Task<unknown>[], ledger: Ledger, single: string | undefined, double: string): TrialsTask {
  const last = tasks[tasks.length - 1];
  return {
    wait: (milliseconds) => last.wait(milliseconds),
    whenDone: (callback) => last.whenDone(callback),
    cancel: () => tasks.forEach((task) => task.cancel()),
    completed: () => endedTrials(ledger),
    report: () => reportOf(ledger, single, double),
    result() {
      last.result();
      return ledger.result.buffer instanceof ArrayBuffer ? ledger.result : ledger.result.slice();
    },
  };
}

function open(source: Source, threads: number, pool?: ThreadPool): Dataset {
  const simd = usesSimd();
  const runner = pool?.runnerFor(threads);
  const isLarge = isWorthAThread(source);
  const isShared = runner !== undefined && isLarge;
  const allocate = isShared ? sharedBuffer : ownBuffer;
  const cells = cellsFrom(source, allocate);
  // Trials on all cells have a memory for each thread, and may run beside a team.
  const [workspace, trialSpace] = [new Workspace(isShared, simd), new Workspace(isShared, simd)];
  let noise: Noise = { rowBasis: NO_VECTORS, columnBasis: NO_VECTORS };
  /** The stand-in that the workspace has, or will have when its jobs so far have run. */
  let drawn: { key: string; task: Task<unknown> } | undefined;

  const start = (job: Job, helpers: number): Task<JobOutcome> =>
    runner && helpers > 0 ? runner(job, helpers) : new CooperativeTask(runJob(job));

  const sizesFor = ({ view }: Pick<Noise, 'view'>): LineSizes =>
    lineSizes(cells, view, isShared ? teamSize(cells, threads) : 1);

  /** A job that builds on an `earlier` one fails if that has. */
  function inTeam(
    order: TeamOrder,
    sizes: LineSizes,
    layout: Layout<string>,
    most = sizes.threads,
    earlier?: Task<unknown>,
  ): Task<JobOutcome> {
    if (!earlier) drawn = undefined;
    return workspace.run(arenaBytes(layout), 1, ([memory]) => {
      earlier?.result();
      const job = { ...order, cells: cells.prepared, sizes, layout, memory, board: newBoard(allocate) };
      return start(job, isShared ? most : 0);
    });
  }

  function startThinned(request: TrialsRequest): TrialsTask {
    const { seed, round, thinTo, trials } = request;
    const { rowBasis, columnBasis } = noise;
    const sizes = sizesFor(noise);
    const layout = standInLayout(
      sizes,
      thinTo,
      Math.max(rowBasis.length / cells.rows, columnBasis.length / cells.columns),
    );
    const key = [seed, round, thinTo].join();
    const drawing =
      drawn?.key === key
        ? undefined
        : inTeam({ kind: 'stand-in', request: { ...noise, seed, round, thinTo } }, sizes, layout);
    if (drawing) drawn = { key, task: drawing };
    const ledger = newLedger(request, allocate);
    const order = { kind: 'thinned', request: { rowBasis, columnBasis }, ledger } as const;
    const task = inTeam(order, sizes, layout, thinnedThreads(sizes.threads, trials.length, simd), drawn?.task);
    const whole = trialsTask(drawing ? [drawing, task] : [task], ledger, 'thinned', 'thinned');
    return {
      ...whole,
      cancel() {
        if (drawing && drawn?.task === drawing && !drawing.wait(0)) drawn = undefined;
        whole.cancel();
      },
    };
  }

  function startTrials(request: TrialsRequest): TrialsTask {
    if (isThinned(request)) return startThinned(request);
    const { rows, columns, storage, storedValues } = cells;
    const sizes = {
      ...request,
      ...{ rows, columns, storage, stored: storedValues, simd, threads },
      trials: request.trials.length,
      rowRuns: countRuns(request.rowGroups, rows),
      columnRuns: countRuns(request.columnGroups, columns),
      terms: (noise.view?.left.length ?? 0) / rows,
      projected: noise.rowBasis.length + noise.columnBasis.length > 0,
      steps: asksForBounds(request) ? request.steps : Infinity,
    };
    const route = chooseRoute(sizes);
    const helpers = runner && isWorthAThread(source, request.trials.length) ? route.threads : 0;
    const ledger = newLedger(request, helpers > 0 ? sharedBuffer : ownBuffer);
    const job = { kind: 'trials', cells: cells.prepared, noise, ledger, route } as const;
    const task =
      route.single && isLarge
        ? trialSpace.run(singleBytes(sizes, route.single), route.threads, (memories) =>
            start({ ...job, memories }, helpers),
          )
        : start({ ...job, memories: [] }, helpers);
    return trialsTask([task], ledger, route.single?.form, route.double.form);
  }

  return {
    screen: (request) => new CooperativeTask(screen(cells, request)),
    prepare: (request) => new CooperativeTask(prepareCells(cells, request)),
    missingCells: () => new CooperativeTask(cells.missingCells()),
    fill(change) {
      workspace.forget();
      drawn = undefined;
      return new CooperativeTask(cells.changeFills(change));
    },
    measure(request) {
      const sizes = sizesFor(request);
      // Without terms, one plain pass gives everything. The copy that a team needs of sparse cells is planned only for views.
      if (!isLarge || (sizes.terms === 0 && !(request.view && sizes.storage === 'sparse')))
        return new CooperativeTask(measure(new Panels(cells, request.view), request));
      return inTeam({ kind: 'measure', request }, sizes, measureLayout(sizes)) as Task<Measures>;
    },
    balance(request) {
      const sizes = sizesFor(request);
      return inTeam({ kind: 'balance', request }, sizes, squaresLayout(sizes)) as Task<Balance>;
    },
    read: (request) => new CooperativeTask(readCells(new Panels(cells, request.view), request)),
    spectrum(request) {
      const sizes = sizesFor(request);
      const task = takesBlocks(sizes, request, simd)
        ? inTeam({ kind: 'blocks', request, simd }, sizes, davidsonLayout(sizes, request.count))
        : start({ kind: 'spectrum', cells: cells.prepared, request, simd }, +isLarge);
      return task as Task<Spectrum>;
    },
    setNoise(next) {
      noise = next;
      drawn = undefined;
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
