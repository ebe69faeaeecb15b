import { addRows, dotRows, rowOf, type Rows, rowsIn, scale as scaleVector } from '../../../core/numerics/rows.js';
import { eachInSteps, type Work } from '../../../core/support/work.js';
import type { BasisCopy } from '../operators.js';
import { isTall, type Panel } from '../panels.js';
import type { NullMatrices, Product, Products } from '../products.js';
import type { TrialStreams } from '../streams.js';
import { Arena, type Kernels, type Memory, padded } from './arena.js';
import { denseLayout, type DensePart, type Holdings } from './layouts.js';
import { NullPanels, strideOf } from './null-panels.js';
import { SharedGrams } from './shared-grams.js';

/** The cells that the kernels pass over between two chances to pause: about a tenth of a millisecond. */
const CELLS_PER_STEP = 2 ** 19;

/**
 * Lanczos vectors in single precision. They keep the next one orthogonal to about 10⁻⁷, which is as exact as the products
 * that made it.
 */
class SingleBasis implements BasisCopy {
  readonly capacity: number;
  private readonly at: Record<DensePart, number>;
  private readonly doubles: Float64Array;
  private readonly stride: number;

  constructor(
    arena: Arena<DensePart>,
    private readonly kernels: Kernels<'products'> & Kernels<'cells'>,
    size: number,
  ) {
    this.at = arena.at;
    this.doubles = arena.view('basisSums', Float64Array);
    this.stride = 4 * padded(size);
    this.capacity = arena.view('basis', Uint8Array).length / this.stride;
  }

  set(index: number, vector: Float64Array): void {
    this.doubles.set(vector);
    this.kernels.narrow(this.at.basisSums, this.stride / 4, this.at.basis + index * this.stride);
  }

  removeFrom(vector: Float64Array, norm: number, count: number): void {
    const { at, doubles, kernels, stride } = this;
    // At unit length, which is well inside single precision's range.
    for (let k = 0, factor = 1 / norm; k < vector.length; k++) doubles[k] = factor * vector[k];
    kernels.narrow(at.basisSums, stride / 4, at.basisVector);
    kernels.dotRows(at.basis, count, stride, at.basisVector, at.basisSums);
    kernels.narrow(at.basisSums, padded(count), at.basisVector);
    kernels.addRows(at.basis, count, stride, at.basisVector, at.basisSums);
    for (let k = 0; k < vector.length; k++) vector[k] -= norm * doubles[k];
  }
}

/**
 * Products with dense null matrices, in single precision. With B a flipped or shuffled view and Q the basis that is
 * projected out of its long side, Bᵀ(I − QQᵀ)B = BᵀB − WWᵀ for W = BᵀQ. W is formed once for each trial, so a product
 * needs only one pass over the panels.
 */
class DenseProducts implements Products {
  readonly slots: number;
  readonly basisCopy: SingleBasis;
  private readonly panels: NullPanels;
  private readonly kernels: Kernels<'products'> & Kernels<'cells'>;
  private readonly at: Record<DensePart, number>;
  private readonly tall: boolean;
  /** The short side, padded. */
  private readonly size: number;
  private readonly sums: Float64Array[];
  /** For each slot, the columns of W. */
  private readonly removed: Rows[];
  private readonly weights: Float64Array[];
  private readonly grams: number[];
  private readonly shared?: SharedGrams;
  private trials: TrialStreams[] = [];
  private cellsSincePause = 0;

  constructor(
    private readonly nulls: NullMatrices,
    private readonly holdings: Holdings,
    private readonly arena: Arena<DensePart>,
    private readonly scale: number,
  ) {
    const basis = nulls.projection.long;
    this.slots = holdings.slots;
    this.panels = new NullPanels(nulls, holdings, arena, scale);
    this.kernels = { ...arena.kernels('products'), ...arena.kernels('cells') };
    this.basisCopy = new SingleBasis(arena, this.kernels, nulls.panels.short);
    this.at = arena.at;
    this.tall = isTall(nulls.panels);
    this.size = padded(nulls.panels.short);
    this.sums = this.bySlot(arena.view('sums', Float64Array));
    this.removed = this.bySlot(arena.view('removed', Float64Array)).map((data) => rowsIn(data, this.size));
    this.weights = this.bySlot(new Float64Array(this.slots * basis.count));
    this.grams = this.sums.map((_, slot) => arena.view('gram', Float32Array, slot, this.slots).byteOffset);
    if (holdings.sharesGram) this.shared = new SharedGrams(nulls, this.panels, arena, this.slots);
    const longBasis = arena.view('longBasis', Float32Array);
    for (let l = 0; l < basis.count; l++) longBasis.set(rowOf(basis, l), l * padded(basis.length));
  }

  *load(trials: TrialStreams[]): Work<void> {
    const { panels, at, size } = this;
    const { holdsNull, formsGram } = this.holdings;
    const shuffles = this.nulls.model.kind === 'shuffles';
    const basis = this.nulls.projection.long;
    this.trials = trials;
    if (this.shared) return yield* this.shared.form(trials);
    yield* panels.holdView();
    if (shuffles) yield* panels.shuffle(trials[0]);
    if (!holdsNull && !formsGram && basis.count === 0) return;

    for (const part of ['removed', 'gramSums'] as const) this.arena.view(part, Float64Array).fill(0);
    for (const panel of panels.list) {
      yield* panels.make(panel);
      for (let slot = 0; slot < trials.length; slot++) {
        const cells = shuffles ? panels.nullAt(panel) : panels.draw(panel, trials[slot]);
        if (formsGram) this.addGram(panel, cells, at.gramSums + 8 * slot * size * size);
        for (let l = 0; l < basis.count; l++) {
          const direction = at.longBasis + 4 * (l * padded(basis.length) + panel.offset);
          this.toShortSide(panel, cells, direction, at.removed + 8 * (slot * basis.count + l) * size);
        }
        if (this.shouldPause(panel, 1 + basis.count + (formsGram ? size / 4 : 0))) yield;
      }
    }
    for (let slot = 0; formsGram && slot < trials.length; slot++) yield* this.roundGram(slot);
  }

  *apply(products: Product[]): Work<void> {
    const { size, kernels } = this;
    const { projection, panels } = this.nulls;
    for (const { slot, vector, out } of products) {
      out.set(vector);
      if (!projection.isEmpty) yield* projection.onShortSide(out);
      const sums = this.sums[slot].fill(0, panels.short);
      sums.set(out);
      dotRows(this.removed[slot], 0, projection.long.count, sums, this.weights[slot]);
      kernels.narrow(sums.byteOffset, size, this.vectorAt(slot));
      if (this.holdings.formsGram) {
        kernels.dotRows(this.grams[slot], panels.short, 4 * size, this.vectorAt(slot), sums.byteOffset);
      }
    }
    if (!this.holdings.formsGram) yield* this.pass(products);
    for (const { slot, out } of products) {
      const sums = this.sums[slot];
      scaleVector(this.weights[slot], -1);
      addRows(this.removed[slot], 0, projection.long.count, this.weights[slot], sums);
      for (let k = 0, unit = 1 / this.scale / this.scale; k < out.length; k++) out[k] = unit * sums[k];
      if (!projection.isEmpty) yield* projection.onShortSide(out);
    }
  }

  /** Adds BᵀB · vector to each slot's sums. A panel is used twice while it is in cache. */
  private *pass(products: Product[]): Work<void> {
    const { panels, at } = this;
    const { holdsView, holdsNull } = this.holdings;
    for (const panel of panels.list) {
      if (!holdsView) yield* panels.make(panel);
      for (const { slot } of products) {
        const cells = holdsNull ? panels.nullAt(panel) : panels.draw(panel, this.trials[slot]);
        const toLongSide = this.tall ? this.kernels.dotRows : this.kernels.addRows;
        toLongSide(cells, panel.rows, strideOf(panel), this.vectorAt(slot), at.imageSums);
        this.kernels.narrow(at.imageSums, padded(this.tall ? panel.rows : panel.columns), at.image);
        this.toShortSide(panel, cells, at.image, this.sums[slot].byteOffset);
        if (this.shouldPause(panel, 1)) yield;
      }
    }
  }

  private toShortSide(panel: Panel, cells: number, vector: number, out: number): void {
    (this.tall ? this.kernels.addRows : this.kernels.dotRows)(cells, panel.rows, strideOf(panel), vector, out);
  }

  /** Adds a panel's share to the lower triangle. */
  private addGram(panel: Panel, cells: number, gram: number): void {
    const stride = strideOf(panel);
    if (this.tall) return this.kernels.addGram(cells, panel.rows, stride, panel.columns, gram);
    for (let i = 0; i < panel.rows; i++)
      this.kernels.dotRows(cells, i + 1, stride, cells + i * stride, gram + 8 * i * this.size);
  }

  /** Makes the whole Gram matrix in single precision from the sums in its lower triangle. */
  private roundGram(slot: number): Work<void> {
    const { size } = this;
    const sums = this.arena.view('gramSums', Float64Array).subarray(slot * size * size);
    const gram = this.arena.view('gram', Float32Array).subarray(slot * size * size);
    return eachInSteps(this.nulls.panels.short, size, (i) => {
      for (let j = 0; j <= i; j++) gram[i * size + j] = gram[j * size + i] = sums[i * size + j];
    });
  }

  private vectorAt(slot: number): number {
    return this.at.vectors + 4 * slot * this.size;
  }

  private bySlot(all: Float64Array): Float64Array[] {
    const rows = { data: all, count: this.slots, length: all.length / this.slots };
    return Array.from({ length: this.slots }, (_, slot) => rowOf(rows, slot));
  }

  private shouldPause({ rows, columns }: Panel, passes: number): boolean {
    // Free labels take their signs from a plain loop, which is far slower than a pass.
    this.cellsSincePause += this.nulls.model.labels ? CELLS_PER_STEP : passes * rows * columns;
    if (this.cellsSincePause < CELLS_PER_STEP) return false;
    this.cellsSincePause = 0;
    return true;
  }
}

/** `scale` brings the view's norm near 1. Nothing comes back if there is no memory for the kernels. */
export function singleDenseProducts(
  nulls: NullMatrices,
  holdings: Holdings,
  scale: number,
  memory?: Memory,
): Products | undefined {
  const arena = Arena.of(denseLayout(nulls.panels, holdings, nulls.panels.terms, nulls.projection.long.count), memory);
  return arena && new DenseProducts(nulls, holdings, arena, scale);
}
