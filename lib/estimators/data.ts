import type { Spectrum } from '../../types/backend.js';
import type { DenseMatrix, RunOptions, Settings } from '../../types/index.js';
import { inSteps, type Work } from '../core/support/work.js';
import { cellsOf, copyOf, isSparse, type Matrix } from '../backends/pure/cells/matrix.js';
import { toSource } from '../core/input/source.js';
import { decompose, type DecomposeOptions } from '../core/methods/decompose.js';
import { type FirstRoundMatrix, firstRoundMatrix } from '../core/methods/first-round.js';
import { RUN_OPTIONS, runOptions } from '../core/options/check.js';
import type { Unchecked } from '../core/support/unchecked.js';
import { resolveSettings } from '../core/options/settings.js';
import { Call } from '../core/runtime/call.js';
import { CooperativeTask } from '../core/runtime/cooperative.js';
import { explainAllocation } from '../core/errors.js';
import { runtime } from '../backends/node.js';
import { RAISE_MEMORY_LIMIT, text } from '../core/support/message.js';

export const DATA_OPTIONS = ['missing', 'center', 'scale', ...RUN_OPTIONS];

/** The further ways to prepare the data that `compare` takes. */
export const PROJECTION_OPTIONS = ['preset', 'covariates', 'minNonZeros', 'correction'];

/** The input, the prepared matrix, and two of an estimator's own. */
const DENSE_COPIES = 4;

export type PreparedMatrix = FirstRoundMatrix;

/** A prepared row's or column's place in the caller's matrix. */
export const inputIndex = (dropped: readonly number[], index: number): number =>
  dropped.reduce((place, own) => (own <= place ? place + 1 : place), index);

function* allFinite(cells: Float64Array): Work<boolean> {
  let finite = true;
  yield* inSteps(cells.length, 1, (from, to) => {
    for (let k = from; k < to; k++) if (!Number.isFinite(cells[k])) finite = false;
  });
  return finite;
}

/** One call's copy of the data, and the work on it that estimators share. */
export class Data {
  /** Told of each decomposition as it starts. */
  onDecompose?: () => void;
  private readonly results = new Map<unknown, Promise<unknown>>();
  private preparing?: Promise<PreparedMatrix>;

  private constructor(
    private readonly call: Call,
    readonly input: Matrix,
    /** The options that prepare the data, as given, and then as resolved. */
    readonly preparation: Unchecked,
    readonly settings: Settings,
    readonly controls: RunOptions,
  ) {}

  /** Copies the input before it returns, and holds its share of the memory limit until `work` ends. */
  static async use<T>(input: unknown, options: Unchecked, work: (data: Data) => Promise<T>): Promise<T> {
    const source = toSource(input);
    const { missing, center, scale, preset, covariates, minNonZeros, correction } = options;
    const given = { missing, center, scale, preset, covariates, minNonZeros, correction };
    const settings = resolveSettings('flippa', { ...given, seed: 0 }, source);
    // The settings hold a copy of the covariates.
    const preparation = { ...given, covariates: settings.covariates };
    const controls = runOptions(options);
    const call = new Call(runtime);
    try {
      call.signal = controls.signal;
      call.poll();
      runtime.select(controls.backend);
      const { rows, columns } = source;
      reserve(call, source, source.kind === 'sparse' ? 12 * source.stored + 4 * rows : 8 * rows * columns);
      return await work(new Data(call, copyOf(source), preparation, settings, controls));
    } catch (error) {
      throw explainAllocation(error);
    } finally {
      await call.close(0);
    }
  }

  /** Runs JavaScript in slices between turns of the event loop, until it ends or the call is aborted. */
  async run<T>(work: Work<T>): Promise<T> {
    const task = new CooperativeTask(work);
    await this.call.waitFor(task);
    return task.result();
  }

  /** The outcome of `compute`, which runs once however many estimators ask. */
  shared<T>(compute: (data: Data) => Promise<T>): Promise<T> {
    if (!this.results.has(compute)) this.results.set(compute, compute(this));
    return this.results.get(compute) as Promise<T>;
  }

  /** The dense, finite, prepared matrix. It is shared, so it must not be changed. */
  async matrix(): Promise<PreparedMatrix> {
    const { call, input } = this;
    reserve(call, input, DENSE_COPIES * 8 * input.rows * input.columns);
    return (this.preparing ??= this.prepare());
  }

  /** Whether the preparation goes beyond the centring and scaling that PermPA can do for itself. */
  get isProjected(): boolean {
    return this.settings.correction === 'projection';
  }

  private async prepare(): Promise<PreparedMatrix> {
    const { input, settings } = this;
    const isAsGiven = !settings.center && !settings.scale && !settings.minNonZeros && !this.isProjected;
    if (isAsGiven && !isSparse(input) && (await this.run(allFinite(cellsOf(input))))) {
      return { ...input, droppedRows: [], droppedColumns: [], rowDirections: 0, columnDirections: 0 };
    }
    return firstRoundMatrix(runtime, input, { ...this.preparation, ...this.controls, seed: 0 });
  }

  /** Any matrix's spectrum, on the backend that the caller chose. */
  decompose(matrix: DenseMatrix, options?: DecomposeOptions): Promise<Spectrum> {
    this.onDecompose?.();
    return decompose(runtime, matrix, { ...options, ...this.controls });
  }
}

function reserve(call: Call, { rows, columns }: { rows: number; columns: number }, bytes: number): void {
  call.reserve(
    bytes,
    () =>
      text`The estimators need the ${rows}×${columns} matrix in dense form. Analyse part of it, or ${RAISE_MEMORY_LIMIT}.`,
  );
}
