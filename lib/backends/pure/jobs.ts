import type {
  Balance,
  Dataset,
  Measures,
  Noise,
  Spectrum,
  SpectrumRequest,
  Task,
  TrialsRequest,
} from '../../../types/backend.js';
import type { Work } from '../../core/support/work.js';
import { buffersOf, Cells, type PreparedCells } from './cells/cells.js';
import { type Ledger, takeSeat } from './ledger.js';
import { BlockBasis } from './lines/block-basis.js';
import { BlockMap, measureLines } from './lines/block-map.js';
import { davidson } from './lines/davidson.js';
import type { DavidsonPart, LineSizes, StandInPart } from './lines/layouts.js';
import { Lines } from './lines/lines.js';
import { balance, Squares } from './lines/squares.js';
import { StandIn } from './lines/stand-in.js';
import { Panels } from './panels.js';
import { Projection } from './projection.js';
import type { Route } from './route.js';
import { Arena, type Layout, type Memory } from './simd/arena.js';
import { spectrum } from './spectrum.js';
import { type Board, Team } from './threads/team.js';
import { flippedCells, flippedStandIn, runTrials } from './trials.js';

/** What a team does with the lines of a view. */
export type TeamOrder =
  | { kind: 'measure'; request: Parameters<Dataset['measure']>[0] }
  | { kind: 'balance'; request: Parameters<Dataset['balance']>[0] }
  | { kind: 'blocks'; request: SpectrumRequest; simd: boolean }
  | { kind: 'stand-in'; request: Noise & Pick<TrialsRequest, 'seed' | 'round' | 'thinTo'> }
  | { kind: 'thinned'; request: Omit<Noise, 'view'> & { view?: never }; ledger: Ledger };

type TeamJob = TeamOrder & { sizes: LineSizes; layout: Layout<string>; memory: Memory; board: Board };

/** The long parts of a call. A job is plain data, so it can be sent to another thread. */
export type Job = { cells: PreparedCells } & (
  | { kind: 'spectrum'; request: SpectrumRequest; simd: boolean }
  | { kind: 'trials'; noise: Noise; ledger: Ledger; route: Route; memories: Memory[] }
  | TeamJob
);

/** The memory that a job shares with other threads. */
export const buffersOfJob = (job: Job): ArrayBufferLike[] => [
  ...buffersOf(job.cells),
  ...('memory' in job ? [job.memory] : 'memories' in job ? job.memories : []).map(({ buffer }) => buffer),
];

/** Trials leave their outcome in the ledger, and of a team only the leader has one. */
export type JobOutcome = Spectrum | Measures | Balance | void;

function* runInTeam(job: TeamJob, cells: Cells, team: Team): Work<JobOutcome> {
  const arena = new Arena<DavidsonPart | StandInPart>(job.memory, job.layout);
  const { view } = job.request;
  const lines = new Lines(cells, view, job.sizes, arena, team);
  switch (job.kind) {
    case 'measure':
      return yield* team.run(measureLines(new BlockMap(lines, arena), new Squares(lines, arena), job.request));
    case 'balance':
      return yield* team.run(balance(lines, new Squares(lines, arena), job.request.steps, job.request.fast));
    case 'blocks': {
      const found = yield* team.run(
        davidson(new BlockBasis(new BlockMap(lines, arena), arena, job.request.count), job.request),
      );
      return found || team.seat > 0 ? found : yield* spectrum(new Panels(cells, view), job.request, job.simd);
    }
    case 'stand-in':
      return yield* team.run(new StandIn(lines, new Squares(lines, arena), arena, job.request).draw(job.request));
    case 'thinned':
      return yield* runTrials(
        flippedStandIn(arena, job.sizes, team.seat, new Projection(cells, job.request), job.ledger.request),
        job.ledger,
      );
  }
}

/** `isCrowded` tells whether this thread has other jobs. */
export function* runJob(job: Job, isCrowded = (): boolean => false): Work<JobOutcome> {
  const cells = Cells.from(job.cells);
  if (job.kind === 'spectrum') return yield* spectrum(new Panels(cells, job.request.view), job.request, job.simd);
  if (job.kind !== 'trials') return yield* runInTeam(job, cells, new Team(job.board, isCrowded));
  const { noise, ledger, route } = job;
  const nulls = {
    panels: new Panels(cells, noise.view),
    model: ledger.request,
    projection: new Projection(cells, noise),
  };
  return yield* runTrials(yield* flippedCells(nulls, ledger.request, route, job.memories[takeSeat(ledger)]), ledger);
}

/** Starts a job on this many other threads at once. The task ends when all have. */
export type JobRunner = (job: Job, threads: number) => Task<JobOutcome>;

/** Threads that share memory with this one. The platform provides them, where it has any. */
export interface ThreadPool {
  /** A runner whose jobs together use no more than this many threads. */
  runnerFor(threads: number): JobRunner;
}
