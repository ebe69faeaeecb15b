import type { Spectrum, SpectrumRequest, Task, View } from '../../../types/backend.js';
import { NO_VECTORS } from '../numerics/packed.js';
import { outcomeOf, type Procedure } from '../runtime/call.js';
import { type PreparedData, usesVectors } from './prepare.js';

export const NO_COMPONENTS: Spectrum = { values: NO_VECTORS, left: NO_VECTORS, right: NO_VECTORS };

/** Later rounds of deflation will ask for more components, and a few more cost little. */
const withSpare = (count: number): number => 2 * count + 4;

/** The leading components of the analysed matrix, worked out as far as they are asked for. */
export class DataSpectrum {
  /** The leading singular values, as many as are known. */
  sigma: Float64Array = NO_VECTORS;
  /** min(rows, columns): how many components there are. */
  readonly size: number;
  /** No value that `sigma` lacks is above this. */
  private ceiling = Infinity;
  private withVectors = NO_COMPONENTS;

  constructor(
    private readonly data: PreparedData,
    private readonly view?: View,
  ) {
    this.size = Math.min(data.rows, data.columns);
  }

  /** Starts on at least `count` values, beside trials; the procedure returned collects them into `sigma`. */
  startValues(count: number): Procedure<void> {
    if (this.sigma.length >= Math.min(count, this.size)) return this.needValues(count);
    // A full SVD is far dearer with vectors.
    const vectors = usesVectors(this.data.settings) && this.data.workload.solver !== 'svd';
    return this.collect(
      this.data.call.track(
        this.start(vectors ? Math.max(count, withSpare(this.withVectors.values.length)) : count, {
          vectors,
          alone: false,
        }),
      ),
    );
  }

  /** Makes sure that `sigma` has `count` values, or all that there are. */
  *needValues(count: number): Procedure<void> {
    if (this.sigma.length >= Math.min(count, this.size)) return;
    yield* this.collect(this.start(Math.max(count, 3 * this.sigma.length), {}));
  }

  /** Makes sure that `sigma` has the first value, and all that exceed `level`, of which `known` are known to. */
  *needValuesAbove(level: number, known: number): Procedure<void> {
    while (this.sigma.length < this.size && Math.min(this.ceiling, this.sigma.at(-1) ?? Infinity) > level) {
      const count = Math.min(this.size, Math.max(withSpare(known + 3), 3 * this.sigma.length));
      const vectors = usesVectors(this.data.settings) && this.data.workload.solver !== 'svd';
      const found = yield* outcomeOf(this.start(count, { vectors, above: level }));
      this.take(found);
      if (found.values.length < count) this.ceiling = level;
    }
  }

  /** The first `count` components, with their vectors. Kept ones are quicker to find, unless more will be wanted. */
  *leading(count: number, kind: 'kept' | 'more to come' | 'any' = 'kept'): Procedure<Spectrum> {
    if (this.withVectors.values.length < count) {
      const wanted = kind === 'more to come' ? withSpare(count) : count;
      yield* this.collect(this.start(wanted, { vectors: true, separated: kind === 'kept' }));
    }
    const { values, left, right } = this.withVectors;
    return {
      values: values.subarray(0, count),
      left: left.subarray(0, count * this.data.rows),
      right: right.subarray(0, count * this.data.columns),
    };
  }

  private start(wanted: number, how: Partial<SpectrumRequest>): Task<Spectrum> {
    const { dataset, budget, workload } = this.data;
    const count = Math.min(wanted, this.size);
    const plain = { vectors: false, svd: workload.solver === 'svd', alone: true, separated: false, above: 0 };
    budget.raiseComponents(count, how.vectors ?? false);
    return dataset.spectrum({ ...plain, ...how, view: this.view, count });
  }

  private *collect(task: Task<Spectrum>): Procedure<void> {
    this.take(yield* outcomeOf(task));
  }

  private take(found: Spectrum): void {
    if (found.values.length > this.sigma.length) this.sigma = found.values;
    if (found.left.length > this.withVectors.left.length) this.withVectors = found;
  }
}
