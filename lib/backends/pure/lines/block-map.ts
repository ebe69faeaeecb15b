import type { Measures, Projection } from '../../../../types/backend.js';
import { newRows, rowOf, type Rows, rowsIn } from '../../../core/numerics/rows.js';
import type { Work } from '../../../core/support/work.js';
import type { Arena } from '../simd/arena.js';
import type { Pass } from '../threads/team.js';
import { BLOCK, byRows, rowsOf, type Strided, transposed } from './kernels.js';
import type { MapPart } from './layouts.js';
import { type Lines, readColumn, sumOfParts, writeColumn } from './lines.js';
import type { Squares } from './squares.js';

function scaleEntries(out: Float64Array, block: Float64Array, factors: Float64Array, from: number, to: number): void {
  for (let k = from, at = 0; k < to; k++) for (let v = 0; v < BLOCK; v++, at++) out[at] = factors[k] * block[at];
}

/** The products of a view A, lines by places, with blocks of vectors. They come from X and the terms: no cell of A is made. */
export class BlockMap {
  private readonly scaled: Strided;
  private readonly image: Strided;
  private readonly termsOfBlock: Strided;
  private readonly pass: Pass;

  constructor(
    readonly lines: Lines,
    private readonly arena: Arena<MapPart>,
  ) {
    this.scaled = byRows(arena.view('scaled', Float64Array), lines.short, BLOCK);
    this.image = byRows(arena.view('image', Float64Array), lines.long, BLOCK);
    this.termsOfBlock = byRows(arena.view('termsOfBlock', Float64Array), lines.sizes.terms, BLOCK);
    this.pass = lines.team.declare((part, [forward, backward]) => this.mapPart(part, forward > 0, backward > 0));
  }

  /** out = AᵀA · block, in one pass over the cells. */
  *applyNormal(block: Strided, out: Strided): Work<void> {
    yield* this.begin(block);
    yield* this.pass(this.lines.parts, 1, 1);
    yield* this.end(out);
  }

  /** A · v for each vector. */
  *forward(vectors: Rows): Work<Rows> {
    const images = newRows(vectors.count, this.lines.long);
    for (let first = 0; first < vectors.count; first += BLOCK) {
      const count = Math.min(BLOCK, vectors.count - first);
      this.scaled.data.fill(0);
      for (let v = 0; v < count; v++) writeColumn(this.scaled, v, rowOf(vectors, first + v), 1);
      yield* this.begin(this.scaled);
      yield* this.pass(this.lines.parts, 1, 0);
      for (let v = 0; v < count; v++) yield readColumn(this.image, v, rowOf(images, first + v));
    }
    return images;
  }

  /** Aᵀ · v for each vector. */
  *backward(vectors: Rows): Work<Rows> {
    const images = newRows(vectors.count, this.lines.short);
    for (let first = 0; first < vectors.count; first += BLOCK) {
      const count = Math.min(BLOCK, vectors.count - first);
      this.image.data.fill(0);
      for (let v = 0; v < count; v++) yield writeColumn(this.image, v, rowOf(vectors, first + v), 1);
      yield* this.pass(this.lines.parts, 0, 1);
      yield* this.end(this.scaled);
      for (let v = 0; v < count; v++) readColumn(this.scaled, v, rowOf(images, first + v));
    }
    return images;
  }

  private *begin(block: Strided): Work<void> {
    const { kernels, placeTerms, placeFactors, short } = this.lines;
    this.termsOfBlock.data.fill(0);
    yield* kernels.addProduct(this.termsOfBlock, transposed(placeTerms), block);
    scaleEntries(this.scaled.data, block.data, placeFactors, 0, short);
  }

  private *end(out: Strided): Work<void> {
    const { kernels, placeTerms, placeFactors, short, parts } = this.lines;
    scaleEntries(out.data, sumOfParts(this.arena.view('blockSums', Float64Array), parts), placeFactors, 0, short);
    const terms = sumOfParts(this.arena.view('termsOfImage', Float64Array), parts);
    yield* kernels.addProduct(out, placeTerms, byRows(terms, placeTerms.columns, BLOCK));
  }

  private *mapPart(part: number, forward: boolean, backward: boolean): Work<void> {
    const { lines, arena, scaled } = this;
    const { kernels, sparse, lineFactors, parts } = lines;
    const sums = byRows(arena.view('blockSums', Float64Array, part, parts).fill(0), lines.short, BLOCK);
    const termSums = byRows(arena.view('termsOfImage', Float64Array, part, parts).fill(0), lines.sizes.terms, BLOCK);
    for (const [from, to] of lines.tilesOf(part, true)) {
      const cells = sparse ?? (yield* lines.readTile(from, to));
      const [image, terms] = [rowsOf(this.image, from, to), rowsOf(lines.lineTerms, from, to)];
      if (forward) {
        image.data.fill(0, 0, BLOCK * (to - from));
        if ('starts' in cells) kernels.multiplySparse('gather', cells, from, to, scaled.data, image.data);
        else yield* kernels.addProduct(image, cells, scaled);
        scaleEntries(image.data, image.data, lineFactors, from, to);
        yield* kernels.addProduct(image, terms, this.termsOfBlock);
      }
      if (backward) {
        yield* kernels.addProduct(termSums, transposed(terms), image);
        scaleEntries(image.data, image.data, lineFactors, from, to);
        if ('starts' in cells) kernels.multiplySparse('scatter', cells, from, to, sums.data, image.data);
        else yield* kernels.addProduct(sums, transposed(cells), image);
      }
      yield;
    }
  }
}

export function* measureLines(map: BlockMap, squares: Squares, { rowBasis, columnBasis }: Projection): Work<Measures> {
  const { lines } = map;
  yield* lines.load();
  yield* squares.measure();
  const [longBasis, shortBasis] = lines.oriented(rowBasis, columnBasis);
  const [rowSquares, columnSquares] = lines.oriented(squares.lineSums.slice(), squares.placeSums.slice());
  const [rowProducts, columnProducts] = lines.oriented(
    (yield* map.forward(rowsIn(shortBasis, lines.short))).data,
    (yield* map.backward(rowsIn(longBasis, lines.long))).data,
  );
  return { rowSquares, columnSquares, rowProducts, columnProducts };
}
