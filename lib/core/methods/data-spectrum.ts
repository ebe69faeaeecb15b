import type { Spectrum, SpectrumRequest, Task, View } from '../../../types/backend.js';
import { NO_VECTORS } from '../numerics/packed.js';
import { outcomeOf, type Procedure } from '../runtime/call.js';
import { type PreparedData, usesVectors } from './prepare.js';

export const NO_COMPONENTS: Spectrum = { values: NO_VECTORS, left: NO_VECTORS, right: NO_VECTORS };

/** Later rounds of deflation will ask for more components, and a few more cost little. */
const withSpare = (count: number): number => 2 * count + 4;

/** How many further values one request may find over the cutoff. Each takes memory, whether it is found or not. */
const MORE_AT_ONCE = 16;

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
    /** Guesses at the leading vectors of the shorter side, for a backend that iterates. */
    public guesses: Float64Array = NO_VECTORS,
  ) {
    this.size = Math.min(data.rows, data.columns);
  }

  /**
   * Starts on at least `count` values, beside trials; the procedure returned collects them into `sigma`. Where each
   * value is dear, it leaves them to `needValuesToJudge`, which knows the cutoff.
   */
  startValues(count: number): Procedure<void> {
    if (this.waitsForCutoff || this.sigma.length >= Math.min(count, this.size)) return this.needValues(0);
    const vectors = this.wantsVectors;
    return this.collect(
      this.data.call.track(
        this.start(vectors ? Math.max(count, withSpare(this.withVectors.values.length)) : count, {
          vectors,
          alone: false,
        }),
      ),
    );
  }

  /** Makes sure that `sigma` has the first `least` values, and all that exceed the cutoff, if `startValues` left them. */
  *needValuesToJudge(cutoff: number, least: number): Procedure<void> {
    if (!this.waitsForCutoff) return;
    const most = Math.min(this.size, Math.max(least, (this.data.settings.maxRank ?? Infinity) + 1));
    while (this.sigma.length < most && (this.sigma.length < least || this.sigma.at(-1)! > cutoff)) {
      const known = Math.min(most, Math.max(least, this.sigma.length + 1));
      // Further values, and vectors to start the next request from, only save time. No call is refused for them.
      const ample = Math.min(most, known + MORE_AT_ONCE);
      const [count, vectors] = this.data.budget.hasRoomForComponents(ample, true)
        ? [ample, true]
        : [known, this.wantsVectors];
      yield* this.collect(this.start(count, { vectors, above: cutoff, least: known }));
    }
  }

  /** Makes sure that `sigma` has `count` values, or all that there are. */
  *needValues(count: number): Procedure<void> {
    if (this.sigma.length >= Math.min(count, this.size)) return;
    yield* this.collect(this.start(Math.max(count, 3 * this.sigma.length), {}));
  }

  /** Makes sure that `sigma` has the first value, and all up to `maxRank` + 1 that exceed `level`, as `known` do. */
  *needValuesAbove(level: number, known: number): Procedure<void> {
    const most = Math.min(this.size, (this.data.settings.maxRank ?? Infinity) + 1);
    while (this.sigma.length < most && Math.min(this.ceiling, this.sigma.at(-1) ?? Infinity) > level) {
      const count = Math.min(most, Math.max(withSpare(known + 3), 3 * this.sigma.length));
      const found = yield* outcomeOf(this.start(count, { vectors: this.wantsVectors, above: level }));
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

  /** The vectors of the shorter side. */
  shorterOf({ left, right }: Spectrum): Float64Array {
    return this.data.rows < this.data.columns ? left : right;
  }

  private get waitsForCutoff(): boolean {
    return this.data.budget.plan.iterates && this.data.settings.comparison === 'upper-edge';
  }

  /** A full SVD is far dearer with vectors. */
  private get wantsVectors(): boolean {
    return usesVectors(this.data.settings) && this.data.workload.solver !== 'svd';
  }

  private start(wanted: number, how: Partial<SpectrumRequest>): Task<Spectrum> {
    const { dataset, budget, workload } = this.data;
    const count = Math.min(wanted, this.size);
    const { vectors = false, alone = true, separated = false, above = 0, least = 1 } = how;
    const start = this.withVectors.values.length > 0 ? this.shorterOf(this.withVectors) : this.guesses;
    budget.raiseComponents(count, vectors);
    const [svd, { fast }] = [workload.solver === 'svd', budget.route];
    return dataset.spectrum({ view: this.view, count, vectors, svd, alone, separated, above, least, start, fast });
  }

  private *collect(task: Task<Spectrum>): Procedure<void> {
    this.take(yield* outcomeOf(task));
  }

  private take(found: Spectrum): void {
    if (found.values.length > this.sigma.length) this.sigma = found.values;
    if (found.left.length > this.withVectors.left.length) this.withVectors = found;
  }
}
