import { Philox } from '../../core/numerics/philox.js';

/** The top bits of the last counter word keep the uses of the generator apart. */
const SHUFFLE_STREAM = 0x80000000;
const START_STREAM = 0x40000000;
export const KEEP_STREAM = 0xc0000000;
const KEPT_SIGN_STREAM = 0xe0000000;

export const keyOf = (seed: number): [low: number, high: number] => [seed % 2 ** 32, Math.floor(seed / 2 ** 32)];

/** The two words of the key, and the last two of the counter. */
type Stream = [keyLow: number, keyHigh: number, trial: number, use: number];

/** The random numbers of one trial. docs/method.md defines them. */
export class TrialStreams {
  private readonly philox: Philox;
  /** For the WebAssembly kernels, which have a generator of their own. */
  readonly signStream: Stream;
  readonly shuffleStream: Stream;
  readonly keptSignStream: Stream;
  private heldRow = -1;
  private heldBlock = -1;
  private readonly signWords = new Int32Array(4);

  constructor(
    seed: number,
    private readonly round: number,
    readonly trial: number,
  ) {
    const [low, high] = keyOf(seed);
    this.philox = new Philox(low, high);
    this.signStream = [low, high, trial, round];
    this.shuffleStream = [low, high, trial, SHUFFLE_STREAM | round];
    this.keptSignStream = [low, high, trial >>> 7, KEPT_SIGN_STREAM | round];
  }

  /** 1 or −1. */
  sign(row: number, column: number): number {
    if (row !== this.heldRow || column >>> 7 !== this.heldBlock) {
      this.heldRow = row;
      this.heldBlock = column >>> 7;
      const words = this.signBits(row, this.heldBlock);
      for (let k = 0; k < 4; k++) this.signWords[k] = words[k];
    }
    return 1 - 2 * ((this.signWords[(column >>> 5) & 3] >>> (column & 31)) & 1);
  }

  /** The sign of a cell of a stand-in, for which a draw serves 128 trials. */
  keptSign(line: number, place: number): number {
    const words = this.philox.generate(place, line, this.trial >>> 7, KEPT_SIGN_STREAM | this.round);
    return 1 - 2 * ((words[(this.trial >>> 5) & 3] >>> (this.trial & 31)) & 1);
  }

  /** The 128 sign bits of a row from column 128 · block on. They are only valid until the next draw. */
  signBits(row: number, block: number): Uint32Array {
    return this.philox.generate(block, row, this.trial, this.round);
  }

  /** A Fisher–Yates shuffle of a column's cells, with Lemire's unbiased choice of index (arXiv:1805.10941). */
  shuffle(cells: Float64Array, column: number): void {
    let drawn = 0;
    for (let size = cells.length; size > 1;) {
      if (drawn % 4 === 0) this.philox.generate(drawn / 4, column, this.trial, SHUFFLE_STREAM | this.round);
      const word = this.philox.words[drawn++ % 4];
      const low = Math.imul(word, size) >>> 0;
      if (low < size && low < 2 ** 32 % size) continue;
      const chosen = Math.round((word * size - low) / 2 ** 32);
      const held = cells[chosen];
      cells[chosen] = cells[--size];
      cells[size] = held;
    }
  }

  /** Fills a Lanczos start vector, uniformly in (−1, 1). */
  readonly randomize = (vector: Float64Array, attempt: number): void => {
    for (let k = 0; k < vector.length; k++) {
      if (k % 4 === 0) this.philox.generate(k / 4, attempt, this.trial, START_STREAM | this.round);
      vector[k] = ((this.philox.words[k % 4] | 0) + 0.5) / 2 ** 31;
    }
  };
}
