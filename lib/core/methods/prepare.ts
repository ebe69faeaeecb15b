import type { Backend, Dataset, Fault, Prepared, Source } from '../../../types/backend.js';
import type { Method, Settings } from '../../../types/index.js';
import { type EmptyLines, NO_LINES, noticingEmptyLines, withoutLines } from '../input/empty-lines.js';
import type { Input } from '../input/source.js';
import { centersColumns, centersRows } from '../options/centring.js';
import type { Blame } from '../options/presets.js';
import type { Controls } from '../options/settings.js';
import { type Call, outcomeOf, type Procedure } from '../runtime/call.js';
import { reporterFor } from '../runtime/reporter.js';
import { Budget } from './budget.js';
import { faultError, refuseCentringOneGroup } from './faults.js';
import { Kept, type KeptLines } from './kept.js';
import { type CountedModel, nullModel } from './null-model.js';
import { storageOf, type Workload } from './workload.js';

export interface Request {
  input: Input;
  weights?: Source;
  method: Method;
  settings: Settings;
  blame?: Blame;
  controls: Controls;
  /** How many trials this call keeps values for. */
  trials: number;
  /** Whether trials may stop at a bound. */
  bounded?: boolean;
}

/** One call's data, prepared in a backend. */
export interface PreparedData {
  call: Call;
  backend: Backend;
  workload: Workload;
  budget: Budget;
  dataset: Dataset;
  input: Input;
  prepared: Prepared;
  kept: KeptLines;
  /** Those of the dropped lines that had no value. */
  empty: EmptyLines;
  /** The rows and columns analysed. */
  rows: number;
  columns: number;
  /** With `leading` at most the number of components. */
  settings: Settings;
  groups: CountedModel;
}

/** Whether the rounds need the kept components' vectors. */
export const usesVectors = ({ deflate, correction }: Settings): boolean => deflate || correction !== undefined;

function budgetFor(call: Call, backend: Backend, workload: Workload, request: Request, heldBytes: number): Budget {
  const { source, settings } = workload;
  const demand = {
    rows: source.rows,
    columns: source.columns,
    drops: settings.missing === 'drop-rows' || settings.minNonZeros !== undefined,
    trials: request.trials,
    count: settings.comparison === 'pairwise' ? settings.leading : 1,
    bounded: request.bounded ?? false,
    components: settings.leading,
    vectors: settings.vectors || usesVectors(settings),
    removed: 0,
    heldBytes,
  };
  const threads = Math.min(request.controls.threads ?? Infinity, call.runtime.resources().threads());
  return new Budget(call, backend, workload, demand, backend.usableThreads(threads, call.isAsync));
}

type Begun = Pick<PreparedData, 'call' | 'backend' | 'workload' | 'budget'>;

/** Chooses the backend, and checks that the memory allows an analysis of `source`. */
export function beginCall(call: Call, request: Request, source: Source, heldBytes = 0): Begun {
  const { method, settings, controls } = request;
  call.signal = controls.signal;
  call.reporter = reporterFor(controls.onProgress);
  call.poll();
  const backend = call.runtime.select(controls.backend);
  const workload: Workload = { source, method, settings, solver: controls.solver ?? 'auto' };
  return { call, backend, workload, budget: budgetFor(call, backend, workload, request, heldBytes) };
}

/** All that follows once it is known which lines are kept. */
export function withKeptLines(
  begun: Begun,
  request: Request,
  kept: KeptLines,
  prepared: Prepared,
): Omit<PreparedData, 'dataset' | 'empty'> {
  const { input, method, settings } = request;
  const { budget } = begun;
  const [rows, columns] = [kept.rows.size, kept.columns.size];
  const groups = nullModel(method, settings.blocks, input.source, kept.rows.dropped, kept.columns.dropped);
  refuseCentringOneGroup(request, groups, prepared.droppedRows.length);
  const leading = Math.min(settings.leading, rows, columns);
  budget.raise({ rows, columns, drops: false, components: leading, count: Math.min(budget.route.count, leading) });
  return { input, prepared, kept, rows, columns, settings: { ...settings, leading }, groups, ...begun };
}

/** Copies the data to the backend, without the empty lines that would make the call fail. */
function copyData({ call, backend, budget, workload }: Begun): Pick<PreparedData, 'dataset' | 'empty'> {
  const { source, settings } = workload;
  const open = (cells: Source): Dataset => call.hold(backend.open(cells, budget.threads, call.isAsync));
  // `minNonZeros` leaves them out itself.
  if (source.kind === 'sparse' || settings.missing === 'zero' || settings.minNonZeros)
    return { dataset: open(source), empty: NO_LINES };
  let found = NO_LINES;
  const dataset = open(noticingEmptyLines(source, (lines) => (found = lines)));
  const empty = { ...found, ...(settings.missing !== 'error' && { rows: [] }) };
  if (empty.rows.length + empty.columns.length === 0 || empty.columns.length === source.columns)
    return { dataset, empty: NO_LINES };
  call.drop(dataset);
  return { dataset: open(withoutLines(source, empty)), empty };
}

/** Checks the memory, copies the data (`afterCopy` may read them too) and prepares them. */
export function* prepareData(call: Call, request: Request, afterCopy?: () => void): Procedure<PreparedData> {
  const { input, settings } = request;
  const { source } = input;
  const begun = beginCall(call, request, source);
  const { dataset, empty } = copyData(begun);
  afterCopy?.();

  const kept = { rows: new Kept(source.rows, empty.rows), columns: new Kept(source.columns, empty.columns) };
  const sound = <T extends object>(outcome: T | Fault): T => {
    if (!('fault' in outcome)) return outcome;
    const place = { row: kept.rows.toInput(outcome.row), column: kept.columns.toInput(outcome.column) };
    throw faultError({ ...outcome, ...place }, request, input.names);
  };
  const { missing, center, scale, correction, minNonZeros = 0 } = settings;
  if (missing === 'fit') throw new Error('a weighted fit prepares its own cells');
  if (minNonZeros > 0 || center === 'totals') {
    const screened = sound(yield* outcomeOf(dataset.screen({ minNonZeros, refuseNegative: center === 'totals' })));
    kept.rows = kept.rows.without(screened.droppedRows);
    kept.columns = kept.columns.without(screened.droppedColumns);
  }
  // A projection would centre and scale the columns too, but this step keeps every digit however large their means.
  const steps = {
    missing,
    centerColumns: centersColumns(settings),
    centerRows: centersRows(settings) && !correction,
    scale: scale === true,
  };
  const densify = source.kind === 'sparse' && storageOf(begun.workload) !== 'sparse';
  const prepared = sound(yield* outcomeOf(dataset.prepare({ densify, ...steps })));
  kept.rows = kept.rows.without(prepared.droppedRows);
  return { dataset, empty, ...withKeptLines(begun, request, kept, prepared) };
}
