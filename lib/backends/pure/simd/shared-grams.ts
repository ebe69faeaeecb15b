import { eachInSteps, type Work } from '../../../core/support/work.js';
import { byRows, columnsOf, LineKernels, rowsOf, type Strided, transposed } from '../lines/kernels.js';
import { SHUFFLE_COST, Signs } from '../null-model.js';
import { isTall } from '../panels.js';
import type { NullMatrices } from '../products.js';
import type { TrialStreams } from '../streams.js';
import { type Arena, type Kernels, padded } from './arena.js';
import { type DensePart, SHARED, sharedDimensions } from './layouts.js';
import { type NullPanels, strideOf } from './null-panels.js';

/**
 * Forms the Gram matrices of several trials under a grid of blocks, for little more than the price of one. A _piece_ is some
 * neighbouring lines E of the long side that share their signs s, and adds (s sᵀ) ∘ (EᵀE) to a trial's matrix: so EᵀE serves
 * all trials. The directions that are projected out of the long side join each line as further cells, which are never
 * negated, so their products with the null matrix come out as further rows.
 */
export class SharedGrams {
  /** The lines that wait to be added, and where each piece of them starts. */
  private readonly lines: Strided<Float32Array>;
  private pieces: { start: number; line: number }[] = [];
  private waiting = 0;
  /** The diagonal has no signs, so its rounding errors would add up. It is summed in double precision. */
  private readonly diagonal: Float64Array;
  private readonly firstDirection: number;
  private readonly products: LineKernels;
  private readonly kernels: Kernels<'signed'>;

  constructor(
    private readonly nulls: NullMatrices,
    private readonly panels: NullPanels,
    private readonly arena: Arena<DensePart>,
    private readonly slots: number,
  ) {
    const { firstDirection, height, lineStride } = sharedDimensions(nulls.panels.short, nulls.projection.long.count);
    this.firstDirection = firstDirection;
    this.lines = byRows(arena.view('lines', Float32Array), SHARED.lines, height, lineStride);
    this.diagonal = new Float64Array(nulls.panels.short);
    this.products = new LineKernels(arena);
    this.kernels = arena.kernels('signed');
  }

  /** Leaves each trial's matrix in the arena's `gram`, and its products with the directions in `removed`. */
  *form(trials: TrialStreams[]): Work<void> {
    const { panels, model } = this.nulls;
    const tall = isTall(panels);
    const groups = tall ? model.rowGroups : model.columnGroups;
    const signs = trials.map((streams) => new Signs(model, panels, streams));
    this.diagonal.fill(0);
    for (let slot = 0; slot < trials.length; slot++) yield void this.gramOf(slot).fill(0);
    for (const panel of this.panels.list) {
      yield* this.panels.make(panel);
      const cells = byRows(this.arena.view('view', Float32Array), panel.rows, panel.columns, strideOf(panel) / 4);
      const lines = tall ? cells : transposed(cells);
      for (let k = 0, line = panel.offset; k < lines.rows; k++, line++) {
        const last = this.pieces.at(-1);
        if (!last || !groups || groups[line] !== groups[last.line] || this.waiting - last.start === SHARED.pieceLines) {
          if (this.pieces.length === SHARED.pieces || this.waiting + SHARED.pieceLines > SHARED.lines)
            yield* this.addPieces(signs);
          this.pieces.push({ start: this.waiting, line });
        }
        this.takeLine(lines, k, line);
      }
      yield;
    }
    yield* this.addPieces(signs);
    for (let slot = 0; slot < trials.length; slot++) yield* this.finish(slot);
  }

  private gramOf(slot: number): Float32Array {
    return this.arena.view('gram', Float32Array, slot, this.slots);
  }

  private takeLine(
    { data: cells, columns, rowStep, columnStep }: Strided<Float32Array>,
    k: number,
    line: number,
  ): void {
    const { diagonal, lines } = this;
    const [{ data }, at] = [lines, this.waiting++ * lines.rowStep];
    for (let place = 0; place < columns; place++) {
      const cell = (data[at + place] = cells[k * rowStep + place * columnStep]);
      diagonal[place] += cell * cell;
    }
    const basis = this.nulls.projection.long;
    for (let l = 0; l < basis.count; l++) data[at + this.firstDirection + l] = basis.data[l * basis.length + line];
  }

  /** Bit k of a word is the sign of place k in a group of sixteen. Each group has a word for each piece. */
  private drawSigns(signs: Signs, words: Uint16Array): Work<void> {
    const { panels } = this.nulls;
    const { pieces } = this;
    const draw = (piece: number, place: number, sign: number): void => {
      words[(place >>> 4) * SHARED.pieces + piece] |= ((1 - sign) >> 1) << (place & 15);
    };
    words.fill(0);
    // Along the rows, as one draw serves 128 neighbours in a row.
    return isTall(panels)
      ? eachInSteps(pieces.length, SHUFFLE_COST * panels.short, (piece) => {
          for (let j = 0; j < panels.short; j++) draw(piece, j, signs.of(pieces[piece].line, j));
        })
      : eachInSteps(panels.short, SHUFFLE_COST * pieces.length, (i) => {
          for (let piece = 0; piece < pieces.length; piece++) draw(piece, i, signs.of(i, pieces[piece].line));
        });
  }

  /** Adds the waiting pieces to each trial's lower triangle, a tile at a time. */
  private *addPieces(trials: Signs[]): Work<void> {
    const { arena, lines, pieces, slots } = this;
    const { short } = this.nulls.panels;
    const signs = trials.map((_, slot) => arena.view('pieceSigns', Uint16Array, slot, slots));
    for (const [slot, words] of signs.entries()) yield yield* this.drawSigns(trials[slot], words);
    const grams = trials.map((_, slot) => this.gramOf(slot).byteOffset);
    const own = pieces.map(({ start }, k) => rowsOf(lines, start, pieces[k + 1]?.start ?? this.waiting));
    const tiles = pieces.map((_, k) => arena.view('pieceTiles', Float32Array, k, SHARED.pieces));
    const gramStride = 4 * padded(short);
    for (let left = 0; left < short; left += SHARED.tileColumns) {
      for (let top = left; top < lines.columns; top += SHARED.tileRows) {
        const rows = Math.min(SHARED.tileRows, lines.columns - top);
        const columns = Math.min(SHARED.tileColumns, short - left, top + rows - left);
        for (const [k, piece] of own.entries()) {
          const tile = byRows(tiles[k].fill(0), rows, columns, SHARED.tileColumns);
          yield* this.products.addProduct(
            tile,
            transposed(columnsOf(piece, top, top + rows)),
            columnsOf(piece, left, left + columns),
          );
        }
        const all = [tiles[0].byteOffset, tiles[0].byteLength, 4 * SHARED.tileColumns, pieces.length];
        grams.forEach((gram, slot) =>
          this.kernels.addSignedTiles(
            ...all,
            signs[slot].byteOffset,
            top,
            rows,
            left,
            columns,
            gram + top * gramStride + 4 * left,
            gramStride,
          ),
        );
        yield;
      }
    }
    [this.pieces, this.waiting] = [[], 0];
  }

  private finish(slot: number): Work<void> {
    const { panels, projection } = this.nulls;
    const [gram, size] = [this.gramOf(slot), padded(panels.short)];
    const first = this.firstDirection * size;
    this.arena
      .view('removed', Float64Array, slot, this.slots)
      .set(gram.subarray(first, first + projection.long.count * size));
    return eachInSteps(panels.short, size, (i) => {
      for (let j = 0; j < i; j++) gram[j * size + i] = gram[i * size + j];
      gram[i * size + i] = this.diagonal[i];
    });
  }
}
