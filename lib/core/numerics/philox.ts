/** The high 32 bits of x · m, for a constant m given as its 16-bit halves. */
function multiplyHigh(x: number, high: number, low: number): number {
  const xHigh = x >>> 16;
  const xLow = x & 0xffff;
  const middle = (Math.imul(xHigh, low) + (Math.imul(xLow, low) >>> 16)) | 0;
  const carry = (Math.imul(xLow, high) + (middle & 0xffff)) >>> 16;
  return (Math.imul(xHigh, high) + (middle >>> 16) + carry) | 0;
}

/**
 * The Philox4x32-10 counter-based generator, with the constants of Salmon, Moraes, Dror and Shaw, "Parallel random
 * numbers: as easy as 1, 2, 3" (SC 2011).
 */
export class Philox {
  /** The four words of the last `generate`. */
  readonly words = new Uint32Array(4);
  private readonly key: Int32Array;

  constructor(keyLow: number, keyHigh: number) {
    this.key = Int32Array.of(keyLow, keyHigh);
  }

  static fromSeed(seed: number): Philox {
    return new Philox(seed % 2 ** 32, Math.floor(seed / 2 ** 32));
  }

  generate(c0: number, c1: number, c2: number, c3: number): Uint32Array {
    let k0 = this.key[0];
    let k1 = this.key[1];
    for (let round = 0; round < 10; round++) {
      const next0 = multiplyHigh(c2, 0xcd9e, 0x8d57) ^ c1 ^ k0;
      const next2 = multiplyHigh(c0, 0xd251, 0x1f53) ^ c3 ^ k1;
      c1 = Math.imul(c2, 0xcd9e8d57);
      c3 = Math.imul(c0, 0xd2511f53);
      c0 = next0;
      c2 = next2;
      k0 = (k0 + 0x9e3779b9) | 0;
      k1 = (k1 + 0xbb67ae85) | 0;
    }
    const { words } = this;
    words[0] = c0;
    words[1] = c1;
    words[2] = c2;
    words[3] = c3;
    return words;
  }
}
