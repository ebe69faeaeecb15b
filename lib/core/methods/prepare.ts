import type { Backend, Dataset, Fault, Prepared } from '../../../types/backend.js';
import type { Method, Settings } from '../../../types/index.js';
import type { Input } from '../input/source.js';
import { centersColumns, centersRows } from '../options/centring.js';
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
  method: Method;
  settings: Settings;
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
  /** The rows and columns analysed. */
  rows: number;
  columns: number;
  /** With `leading` at most the number of components. */
  settings: Settings;
  groups: CountedModel;
}

/** Whether the rounds need the kept components' vectors. */
export const usesVectors = ({ deflate, correction }: Settings): boolean => deflate || correction !== undefined;

function budgetFor(call: Call, backend: Backend, workload: Workload, request: Request): Budget {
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
  };
  const threads = Math.min(request.controls.threads ?? Infinity, call.runtime.resources().threads());
  return new Budget(call, backend, workload, demand, backend.usableThreads(threads, call.isAsync));
}

/** Checks the memory, copies the data (`afterCopy` may read them too) and prepares them. */
export function* prepareData(call: Call, request: Request, afterCopy?: () => void): Procedure<PreparedData> {
  const { input, method, settings, controls } = request;
  const { source } = input;
  call.signal = controls.signal;
  call.reporter = reporterFor(controls.onProgress);
  call.poll();
  const backend = call.runtime.select(controls.backend);
  const workload: Workload = { source, method, settings, solver: controls.solver ?? 'auto' };
  const budget = budgetFor(call, backend, workload, request);
  const dataset = call.hold(backend.open(source, budget.threads, call.isAsync));
  afterCopy?.();

  const kept = { rows: new Kept(source.rows), columns: new Kept(source.columns) };
  const sound = <T extends object>(outcome: T | Fault): T => {
    if (!('fault' in outcome)) return outcome;
    const place = { row: kept.rows.toInput(outcome.row), column: kept.columns.toInput(outcome.column) };
    throw faultError({ ...outcome, ...place }, settings, input.names);
  };
  const { missing, center, scale, correction, minNonZeros = 0 } = settings;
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
  const densify = source.kind === 'sparse' && storageOf(workload) !== 'sparse';
  const prepared = sound(yield* outcomeOf(dataset.prepare({ ...steps, densify })));
  kept.rows = kept.rows.without(prepared.droppedRows);

  const [rows, columns] = [kept.rows.size, kept.columns.size];
  const groups = nullModel(method, settings.blocks, source, kept.rows.dropped, kept.columns.dropped);
  refuseCentringOneGroup(settings, groups, prepared.droppedRows.length);
  const leading = Math.min(settings.leading, rows, columns);
  budget.raise({ rows, columns, drops: false, components: leading, count: Math.min(budget.route.count, leading) });
  return {
    call,
    backend,
    workload,
    budget,
    dataset,
    input,
    prepared,
    kept,
    rows,
    columns,
    settings: { ...settings, leading },
    groups,
  };
}
