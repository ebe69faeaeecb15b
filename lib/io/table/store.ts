/// <reference lib="es2024.arraybuffer" />

const BLOCK_LENGTH = 131_072;

/** Numbers of unknown count, held in blocks so that growing never copies them. */
export class NumberStore {
  private readonly full: ArrayBuffer[] = [];
  private readonly open = new Float64Array(BLOCK_LENGTH);
  private used = 0;

  /** `onGrow` is told the bytes held, and may throw to stop the reading. */
  constructor(private readonly onGrow: (bytes: number) => void) {}

  get length(): number {
    return this.full.length * BLOCK_LENGTH + this.used;
  }

  push(value: number): void {
    this.open[this.used++] = value;
    if (this.used < BLOCK_LENGTH) return;
    this.onGrow(8 * this.length);
    const { byteLength } = this.open;
    const block = new ArrayBuffer(byteLength, { maxByteLength: byteLength });
    new Float64Array(block).set(this.open);
    this.full.push(block);
    this.used = 0;
  }

  /** Hands over the numbers in order, and empties the store. */
  drain(visit: (values: Float64Array) => void): void {
    this.onGrow(8 * this.length);
    const values = new Float64Array(this.full.length && BLOCK_LENGTH);
    for (const block of this.full.splice(0)) {
      values.set(new Float64Array(block));
      // Shrinking frees a block now, not at some later collection, so the numbers are never held twice.
      block.resize(0);
      visit(values);
    }
    visit(this.open.subarray(0, this.used));
    this.used = 0;
  }
}
