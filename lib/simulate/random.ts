import { Philox } from '../core/numerics/philox.js';

/** What a stream is for. These numbers, like everything in this file, decide what a seed gives: never change them. */
const STREAMS = { component: 0, noise: 1, effects: 2, counts: 3, horn: 4, bema: 5, bemaFit: 6 } as const;

/** The last counter word, which no round of the sign stream or of PermPA reaches. */
const DOMAIN = 0x40000000;

/** Marsaglia and Tsang's ziggurat: layers of equal area under exp(−x²/2), the lowest with the tail. */
const LAYERS = 256;
const TAIL_START = 3.654152885361009;
const LAYER_AREA = 0.00492867323399;

const bell = (x: number): number => Math.exp(-0.5 * x * x);

function layerWidths(): Float64Array {
  const widths = new Float64Array(LAYERS + 1);
  widths[0] = LAYER_AREA / bell(TAIL_START);
  widths[1] = TAIL_START;
  for (let k = 1; k < LAYERS - 1; k++) {
    widths[k + 1] = Math.sqrt(-2 * Math.log(LAYER_AREA / widths[k] + bell(widths[k])));
  }
  return widths;
}

const WIDTHS = layerWidths();
const HEIGHTS = WIDTHS.map(bell);

/** Inversion starts from exp(−mean), which must not underflow. */
const LARGEST_INVERTED_MEAN = 500;

/** xoshiro128** (Blackman and Vigna), started from Philox so that nearby seeds and streams are unrelated. */
export class Random {
  private readonly state: Int32Array;

  constructor(seed: number, stream: keyof typeof STREAMS, index = 0) {
    this.state = Int32Array.from(Philox.fromSeed(seed).generate(index, STREAMS[stream], 0, DOMAIN));
  }

  /** 32 random bits, as a signed integer. */
  word(): number {
    const { state } = this;
    const second = state[1];
    const third = state[2] ^ state[0];
    const fourth = state[3] ^ second;
    state[0] ^= fourth;
    state[1] = second ^ third;
    state[2] = third ^ (second << 9);
    state[3] = (fourth << 11) | (fourth >>> 21);
    const product = Math.imul(second, 5);
    return Math.imul((product << 7) | (product >>> 25), 9);
  }

  /** Strictly between 0 and 1. */
  uniform(): number {
    return ((this.word() >>> 0) + 0.5) / 0x100000000;
  }

  normal(): number {
    for (;;) {
      // The low 8 bits pick the layer, and the other 24 a signed place in it.
      const word = this.word();
      const layer = word & (LAYERS - 1);
      const x = (((word >> 8) + 0.5) / 0x800000) * WIDTHS[layer];
      if (Math.abs(x) < WIDTHS[layer + 1]) return x;
      if (layer === 0) return Math.sign(x) * this.normalTail();
      if (HEIGHTS[layer] + this.uniform() * (HEIGHTS[layer + 1] - HEIGHTS[layer]) < bell(x)) return x;
    }
  }

  poisson(mean: number): number {
    if (mean > LARGEST_INVERTED_MEAN) return this.poisson(mean / 2) + this.poisson(mean / 2);
    let count = 0;
    let mass = Math.exp(-mean);
    for (let rest = this.uniform(); rest > mass; mass *= mean / ++count) rest -= mass;
    return count;
  }

  /** With scale 1, by Marsaglia and Tsang's rejection method. */
  gamma(shape: number): number {
    if (shape < 1) return this.gamma(shape + 1) * this.uniform() ** (1 / shape);
    const offset = shape - 1 / 3;
    for (;;) {
      const x = this.normal();
      const cube = (1 + x / Math.sqrt(9 * offset)) ** 3;
      if (cube > 0 && Math.log(this.uniform()) < 0.5 * x * x + offset * (1 - cube + Math.log(cube))) {
        return offset * cube;
      }
    }
  }

  private normalTail(): number {
    for (;;) {
      const excess = -Math.log(this.uniform()) / TAIL_START;
      if (-2 * Math.log(this.uniform()) > excess * excess) return TAIL_START + excess;
    }
  }
}
