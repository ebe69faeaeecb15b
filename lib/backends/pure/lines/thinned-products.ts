import { eachInSteps, inSteps, type Work } from '../../../core/support/work.js';
import { SHUFFLE_COST } from '../null-model.js';
import { sparseMap } from '../operators.js';
import { oneSlot, type Product, type Products } from '../products.js';
import type { Projection } from '../projection.js';
import type { Arena, Kernels } from '../simd/arena.js';
import type { TrialStreams } from '../streams.js';
import { byRows, LineKernels, type SparseLines, type Strided, transposed } from './kernels.js';
import { dimensionsOf, type LineSizes, type StandInPart, THINNED_SLOTS } from './layouts.js';
import { keptCells } from './stand-in.js';

type Singles = Strided<Float32Array>;

/** Products with the null matrices of a stand-in, in single precision, with a trial in each lane. */
export class ThinnedProducts implements Products {
  readonly slots = THINNED_SLOTS;
  private readonly kept: SparseLines<Float32Array>;
  private readonly signs: Uint16Array;
  private readonly vectors: Singles;
  private readonly images: Singles;
  private readonly weights: Float32Array;
  private readonly bases: Record<'short' | 'long', Singles>;
  private readonly dense: LineKernels;
  private readonly kernels: Kernels<'blocks'> & Kernels<'thinning'>;
  private readonly unit: number;

  /** `seat` says which of the arena's scratch memory is this thread's. */
  constructor(arena: Arena<StandInPart>, sizes: LineSizes, seat: number, projection: Projection) {
    const { short, long } = dimensionsOf(sizes);
    this.kept = keptCells(arena);
    this.signs = arena.view('keptSigns', Uint16Array, seat, sizes.threads);
    this.vectors = byRows(arena.view('slotVectors', Float32Array, seat, sizes.threads), short, THINNED_SLOTS);
    this.images = byRows(arena.view('slotImages', Float32Array, seat, sizes.threads), long, THINNED_SLOTS);
    this.weights = arena.view('slotWeights', Float32Array, seat, sizes.threads);
    this.bases = {
      short: byRows(arena.view('shortBasis', Float32Array), projection.short.count, short),
      long: byRows(arena.view('longBasis', Float32Array), projection.long.count, long),
    };
    this.dense = new LineKernels(arena);
    this.kernels = { ...arena.kernels('blocks'), ...arena.kernels('thinning') };
    arena.kernels('nulls').writeSignMasks();
    this.unit = arena.view('keptScale', Float64Array)[0] ** -2;
  }

  *load(trials: TrialStreams[]): Work<void> {
    const { kernels, signs } = this;
    const { starts, places } = this.kept;
    signs.fill(0);
    // Trials that follow each other take their signs from one draw.
    for (let slot = 0, count; slot < trials.length; slot += count) {
      const { trial, keptSignStream } = trials[slot];
      for (count = 1; trials[slot + count]?.trial === trial + count && (trial + count) % 64 > 0;) count++;
      kernels.selectStream(...keptSignStream);
      yield* this.overLines(SHUFFLE_COST, (from, to) =>
        kernels.drawKeptSigns(starts.byteOffset, from, to, places.byteOffset, trial, count, slot, signs.byteOffset),
      );
    }
  }

  *apply(products: Product[]): Work<void> {
    const { vectors, images, bases, unit } = this;
    const { data } = vectors;
    data.fill(0);
    for (const { slot, vector } of products) yield writeSlot(data, slot, vector);
    yield* this.project(vectors, bases.short);
    yield* this.multiply(this.kernels.gatherSigned);
    yield* this.project(images, bases.long);
    data.fill(0);
    yield* this.multiply(this.kernels.scatterSigned);
    yield* this.project(vectors, bases.short);
    for (const { slot, out } of products) yield readSlot(data, slot, out, unit);
  }

  private overLines(costPerCell: number, work: (from: number, to: number) => void): Work<void> {
    const { rows: lines } = this.images;
    return inSteps(lines, costPerCell * (1 + this.kept.starts[lines] / lines), work);
  }

  private multiply(kernel: (...numbers: number[]) => void): Work<void> {
    const { starts, places, values } = this.kept;
    const shared = [places, values, this.signs, this.vectors.data].map(({ byteOffset }) => byteOffset);
    const images = this.images.data.byteOffset;
    return this.overLines(2, (from, to) =>
      kernel(starts.byteOffset + 4 * from, to - from, ...shared, images + 4 * THINNED_SLOTS * from),
    );
  }

  private *project(block: Singles, basis: Singles): Work<void> {
    const weights = byRows(this.weights.fill(0), basis.rows, THINNED_SLOTS);
    yield* this.dense.addProduct(weights, basis, block);
    for (let k = 0; k < this.weights.length; k++) this.weights[k] *= -1;
    yield* this.dense.addProduct(block, transposed(basis), weights);
  }
}

function writeSlot(block: Float32Array, slot: number, vector: Float64Array): void {
  for (let k = 0; k < vector.length; k++) block[k * THINNED_SLOTS + slot] = vector[k];
}

function readSlot(block: Float32Array, slot: number, vector: Float64Array, factor: number): void {
  for (let k = 0; k < vector.length; k++) vector[k] = factor * block[k * THINNED_SLOTS + slot];
}

/** The same for one trial at a time, in plain loops and double precision. */
export function plainThinnedProducts(arena: Arena<StandInPart>, sizes: LineSizes, projection: Projection): Products {
  const { short, long } = dimensionsOf(sizes);
  const { starts, places, values: magnitudes } = keptCells(arena);
  const [scale] = arena.view('keptScale', Float64Array);
  const values = new Float64Array(starts[long]);
  const map = sparseMap({ rows: long, columns: short, indptr: starts, indices: places, values });
  return oneSlot(map, projection, (streams) =>
    eachInSteps(long, SHUFFLE_COST * (1 + values.length / long), (line) => {
      for (let k = starts[line]; k < starts[line + 1]; k++)
        values[k] = (streams.keptSign(line, places[k]) * magnitudes[k]) / scale;
    }),
  );
}
