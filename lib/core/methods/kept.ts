/** Which of the input's rows, or columns, are analysed. */
export class Kept {
  private indices?: Uint32Array;

  constructor(
    readonly inputSize: number,
    /** Ascending. */
    readonly dropped: readonly number[] = [],
  ) {}

  get size(): number {
    return this.inputSize - this.dropped.length;
  }

  /** The input's index of the k-th that is kept. */
  readonly toInput = (k: number): number => {
    if (this.dropped.length === 0) return k;
    if (!this.indices) {
      const dropped = new Set(this.dropped);
      this.indices = new Uint32Array(this.inputSize).map((_, index) => index).filter((index) => !dropped.has(index));
    }
    return this.indices[k];
  };

  /** After more were dropped, by their place among these. */
  without(more: Float64Array): Kept {
    if (more.length === 0) return this;
    const dropped = this.dropped.concat(Array.from(more, this.toInput)).sort((a, b) => a - b);
    return new Kept(this.inputSize, dropped);
  }

  /** Values for the input's indices, of which the dropped have none. */
  select<T>(values: ArrayLike<T>): T[] {
    return Array.from({ length: this.size }, (_, k) => values[this.toInput(k)]);
  }

  /** Values for the kept indices, spread out to the input's size with zeros. Adding 0 turns −0, which JSON lacks, into 0. */
  spread(values: Float64Array): number[] {
    const all = new Array<number>(this.inputSize).fill(0);
    values.forEach((value, k) => (all[this.toInput(k)] = value + 0));
    return all;
  }
}

export interface KeptLines {
  rows: Kept;
  columns: Kept;
}
