import { inSteps, type Work } from '../support/work.js';

/** The leading singular values of each trial's null matrix. */
export class NullSample {
  readonly trials: number;
  private readonly sortedColumns = new Map<number, Float64Array>();
  private readonly recomputed = new Set<number>();

  constructor(
    private readonly values: Float64Array,
    /** Values per trial. */
    readonly count: number,
    /** Whether the values are only as good as Lanczos promises. */
    private readonly approximate: boolean,
  ) {
    this.trials = values.length / count;
  }

  at(trial: number, k: number): number {
    return this.values[trial * this.count + k];
  }

  /** The k-th values of all trials, ascending. */
  sorted(k: number): Float64Array {
    let column = this.sortedColumns.get(k);
    if (!column) {
      column = new Float64Array(this.trials);
      for (let trial = 0; trial < this.trials; trial++) column[trial] = this.at(trial, k);
      this.sortedColumns.set(k, column.sort());
    }
    return column;
  }

  /** Sorts the first `count` columns ahead of their use. A million trials of many values take seconds. */
  *sort(count: number): Work<void> {
    for (let k = 0; k < Math.min(count, this.count); k++) {
      this.sorted(k);
      yield;
    }
  }

  /** The trials whose k-th value is approximate and lies in [low, high]. */
  approximateWithin(k: number, low: number, high: number): number[] {
    const found: number[] = [];
    for (let trial = 0; this.approximate && trial < this.trials; trial++) {
      const value = this.at(trial, k);
      if (value >= low && value <= high && !this.recomputed.has(trial)) found.push(trial);
    }
    return found;
  }

  /** Puts in precise values for the given trials. */
  replace(trials: Uint32Array, values: Float64Array): void {
    trials.forEach((trial, index) => {
      this.values.set(values.subarray(index * this.count, (index + 1) * this.count), trial * this.count);
      this.recomputed.add(trial);
    });
    this.sortedColumns.clear();
  }

  /** The first `count` values of each trial, converted. */
  *toArrays(count: number, convert: (value: number) => number): Work<number[][]> {
    const arrays: number[][] = [];
    yield* inSteps(this.trials, 16 * count, (from, to) => {
      for (let trial = from; trial < to; trial++) {
        const values = new Array<number>(count);
        for (let k = 0; k < count; k++) values[k] = convert(this.at(trial, k));
        arrays.push(values);
      }
    });
    return arrays;
  }
}
