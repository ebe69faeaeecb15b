import type { View } from '../../../../types/backend.js';
import { rowOf, rowsIn } from '../../../core/numerics/rows.js';
import { eachInSteps, inSteps, type Work } from '../../../core/support/work.js';
import { type Cells, VISIT_COST } from '../cells/cells.js';
import { isSparse, type SparseRows } from '../cells/matrix.js';
import { isTall } from '../panels.js';
import type { Arena } from '../simd/arena.js';
import type { Team } from '../threads/team.js';
import { byRows, LineKernels, rowsOf, type SparseLines, type Strided } from './kernels.js';
import { dimensionsOf, type LineSizes, type LinesPart } from './layouts.js';

/** The terms that the shifts of sparse cells make. Other cells are read with their shifts. */
function shiftTerms(
  { stored, rows, columns, rowShifts, columnShifts }: Cells,
  view?: View,
): [Float64Array, Float64Array][] {
  if (!isSparse(stored)) return [];
  const r = view?.rowFactors ?? new Float64Array(rows).fill(1);
  const c = view?.columnFactors ?? new Float64Array(columns).fill(1);
  const terms: [Float64Array, Float64Array][] = [];
  if (columnShifts) terms.push([r, columnShifts.map((shift, j) => shift * c[j])]);
  if (rowShifts) terms.push([rowShifts.map((shift, i) => shift * r[i]), c]);
  return terms;
}

export function lineSizes(cells: Cells, view: View | undefined, threads: number): LineSizes {
  const { rows, columns, storage, storedValues: stored } = cells;
  const shifts = storage === 'sparse' ? +!!cells.rowShifts + +!!cells.columnShifts : 0;
  return { rows, columns, storage, stored, threads, terms: (view?.left.length ?? 0) / rows + shifts };
}

/** Where a part of [0, total) starts. */
export const startOfPart = (part: number, parts: number, total: number): number => Math.floor((total * part) / parts);

/**
 * A view with its long side first. Its _lines_ are the rows of a tall matrix and the columns of a wide one, and a _place_
 * is an index along them. A cell is lineFactors[line] · X · placeFactors[place] + lineTerms[line] · placeTerms[place].
 * Every thread of a team makes one of these, and the leader loads it.
 */
export class Lines {
  readonly short: number;
  readonly long: number;
  readonly parts: number;
  /** The most lines of a tile. */
  readonly tileLines: number;
  readonly isTall: boolean;
  readonly kernels: LineKernels;
  /** The stored values, if the cells are sparse. */
  readonly sparse?: SparseLines;
  readonly lineFactors: Float64Array;
  readonly placeFactors: Float64Array;
  readonly lineTerms: Strided;
  readonly placeTerms: Strided;
  /** `placeTerms`, transposed. */
  private readonly termRows: Strided;
  private readonly tile: Strided;

  constructor(
    private readonly cells: Cells,
    private readonly view: View | undefined,
    readonly sizes: LineSizes,
    private readonly arena: Arena<LinesPart>,
    readonly team: Team,
  ) {
    const { short, long, parts, width, stride, tileLines } = dimensionsOf(sizes);
    [this.short, this.long, this.parts, this.tileLines] = [short, long, parts, tileLines];
    this.isTall = isTall(cells);
    this.kernels = new LineKernels(arena);
    if (cells.storage === 'sparse') {
      const [starts, places] = [arena.view('starts', Uint32Array), arena.view('places', Uint32Array)];
      this.sparse = { starts, places, values: arena.view('values', Float64Array) };
    }
    this.lineFactors = arena.view('lineFactors', Float64Array);
    this.placeFactors = arena.view('placeFactors', Float64Array);
    this.lineTerms = byRows(arena.view('lineTerms', Float64Array), long, sizes.terms, width);
    this.placeTerms = byRows(arena.view('placeTerms', Float64Array), short, sizes.terms, width);
    this.termRows = byRows(arena.view('termRows', Float64Array), sizes.terms, short, stride);
    this.tile = byRows(arena.view('tiles', Float64Array, team.seat, sizes.threads), tileLines, short, stride);
  }

  /** Turns a pair for the rows and the columns into one for the lines and the places, or back. */
  oriented<T>(first: T, second: T): [T, T] {
    return this.isTall ? [first, second] : [second, first];
  }

  /** Clears what the last job left in the arena, and writes the view. */
  *load(): Work<void> {
    const { arena, cells, view, lineTerms, placeTerms, termRows } = this;
    yield* arena.clearFrom('lineFactors');
    const holdsLines = arena.view('holdsLines', Uint8Array);
    if (this.sparse && isSparse(cells.stored) && !holdsLines[0]) yield* this.copyStored(cells.stored, this.sparse);
    holdsLines[0] = 1;

    const [rowFactors, columnFactors] = this.oriented(this.lineFactors, this.placeFactors);
    const terms = shiftTerms(cells, view);
    if (view) {
      rowFactors.set(view.rowFactors);
      columnFactors.set(view.columnFactors);
      const [left, right] = [rowsIn(view.left, cells.rows), rowsIn(view.right, cells.columns)];
      for (let l = 0; l < left.count; l++) terms.push([rowOf(left, l), rowOf(right, l)]);
    } else {
      for (const factors of [rowFactors, columnFactors]) factors.fill(1);
    }
    for (const [l, [left, right]] of terms.entries()) {
      const [ofLines, ofPlaces] = this.oriented(left, right);
      writeColumn(lineTerms, l, ofLines, 1);
      writeColumn(placeTerms, l, ofPlaces, -1);
      writeColumn({ ...termRows, rowStep: 1 }, l * termRows.rowStep, ofPlaces, -1);
      yield;
    }
  }

  /** A part's lines, a tile's worth at a time. With `byStored`, the parts hold equally many stored values. */
  *tilesOf(part: number, byStored = false): Generator<[from: number, to: number]> {
    const [first, last] = [part, part + 1].map((index) => this.firstLineOf(index, byStored));
    for (let from = first; from < last; from += this.tileLines) yield [from, Math.min(last, from + this.tileLines)];
  }

  /** These lines of dense cells, as they are in X. They are only valid until this thread's next tile. */
  *readTile(from: number, to: number): Work<Strided> {
    const { cells, short, tile } = this;
    const { data, rowStep } = tile;
    if (this.isTall) {
      yield* eachInSteps(to - from, VISIT_COST * short, (r) =>
        cells.readRow(from + r, 0, data.subarray(r * rowStep, r * rowStep + short)),
      );
    } else {
      const piece = new Float64Array(to - from);
      yield* eachInSteps(short, VISIT_COST * piece.length, (i) => {
        cells.readRow(i, from, piece);
        for (let r = 0; r < piece.length; r++) data[r * rowStep + i] = piece[r];
      });
    }
    return rowsOf(tile, 0, to - from);
  }

  /** The same for the view's cells, in any storage. Each line is padded with zeros. */
  *makeTile(from: number, to: number): Work<Strided> {
    const { sparse, lineFactors, placeFactors, short } = this;
    const tile = sparse ? rowsOf(this.tile, 0, to - from) : yield* this.readTile(from, to);
    const { data, rowStep } = tile;
    yield* eachInSteps(to - from, short, (r) => {
      const [at, factor] = [r * rowStep, lineFactors[from + r]];
      if (sparse) {
        const { starts, places, values } = sparse;
        data.fill(0, at, at + short);
        for (let k = starts[from + r], end = starts[from + r + 1]; k < end; k++)
          data[at + places[k]] = factor * values[k] * placeFactors[places[k]];
      } else if (this.view) {
        for (let k = 0; k < short; k++) data[at + k] = factor * data[at + k] * placeFactors[k];
      }
    });
    yield* this.kernels.addProduct(tile, rowsOf(this.lineTerms, from, to), this.termRows);
    return tile;
  }

  private firstLineOf(part: number, byStored: boolean): number {
    const { sparse, parts, long } = this;
    if (!sparse || !byStored) return startOfPart(part, parts, long);
    // A line costs about as much as some stored values do.
    const costUpTo = (line: number): number => sparse.starts[line] + VISIT_COST * line;
    const cost = startOfPart(part, parts, costUpTo(long));
    let low = 0;
    for (let high = long; low < high;) {
      const middle = (low + high) >>> 1;
      if (costUpTo(middle) < cost) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private *copyStored({ rows, indptr, indices, values }: SparseRows, copy: SparseLines): Work<void> {
    const { starts, places, values: copied } = copy;
    if (this.isTall) {
      starts.set(indptr);
      return yield* inSteps(indices.length, 1, (from, to) => {
        places.set(indices.subarray(from, to), from);
        copied.set(values.subarray(from, to), from);
      });
    }
    starts.fill(0);
    yield* inSteps(indices.length, VISIT_COST, (from, to) => {
      for (let k = from; k < to; k++) starts[indices[k] + 1]++;
    });
    for (let j = 0; j < this.long; j++) starts[j + 1] += starts[j];
    const next = starts.slice();
    yield* eachInSteps(rows, 2 * VISIT_COST * (1 + indices.length / rows), (i) => {
      for (let k = indptr[i]; k < indptr[i + 1]; k++) {
        const at = next[indices[k]]++;
        places[at] = i;
        copied[at] = values[k];
      }
    });
  }
}

export function writeColumn({ data, rowStep }: Strided, column: number, vector: Float64Array, factor: number): void {
  for (let k = 0; k < vector.length; k++) data[k * rowStep + column] = factor * vector[k];
}

export function readColumn({ data, rowStep }: Strided, column: number, vector: Float64Array): void {
  for (let k = 0; k < vector.length; k++) vector[k] = data[k * rowStep + column];
}

/** Adds the later of `parts` equal pieces of an array to the first, in order, and returns that one. */
export function sumOfParts(all: Float64Array, parts: number): Float64Array {
  const length = all.length / parts;
  for (let at = length; at < all.length; at += length) for (let k = 0; k < length; k++) all[k] += all[at + k];
  return all.subarray(0, length);
}
