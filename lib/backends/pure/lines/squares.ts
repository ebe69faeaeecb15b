import type { Balance } from '../../../../types/backend.js';
import { eachInSteps, type Work } from '../../../core/support/work.js';
import { VISIT_COST } from '../cells/cells.js';
import type { Arena } from '../simd/arena.js';
import type { Pass } from '../threads/team.js';
import { byRows, rowsOf, type SparseLines, type Strided, transposed } from './kernels.js';
import type { SquaresPart } from './layouts.js';
import { type Lines, sumOfParts } from './lines.js';

/** Squares are expanded only if no line's or place's terms have this many times its own: four digits may cancel. */
const MOST_CANCELLATION = 1e4;

/** Sinkhorn's iteration has converged when no factor moves by this share of itself. */
const BALANCED = { exact: 1e-10, fast: 1e-3 };

const weightFor = (target: number, sum: number): number => (target > 0 && sum > 0 ? target / sum : 1);

/** Whether any of one side's sums of squares is far below what its terms would give, if they did not cancel. */
function* cancels(sums: Float64Array, own: Strided, other: Strided): Work<boolean> {
  const { columns: terms, rowStep } = own;
  const squares = new Float64Array(terms);
  yield* eachInSteps(other.rows, VISIT_COST + terms, (r) => {
    for (let l = 0; l < terms; l++) squares[l] += other.data[r * rowStep + l] ** 2;
  });
  let found = false;
  yield* eachInSteps(own.rows, VISIT_COST + terms, (r) => {
    let size = 0;
    for (let l = 0; l < terms; l++) size += own.data[r * rowStep + l] ** 2 * squares[l];
    found ||= size > MOST_CANCELLATION * sums[r];
  });
  return found;
}

/**
 * Weighted sums of a view's squared cells. Sparse cells are _expanded_, to spare a pass over their zeros: a cell is s + t,
 * with s stored and t of low rank, so its square is t², which small matrices of moments sum up, plus the _change_ s(s + 2t).
 */
export class Squares {
  readonly lineSums: Float64Array;
  readonly placeSums: Float64Array;
  readonly lineWeights: Float64Array;
  readonly placeWeights: Float64Array;
  private readonly changes: Float64Array;
  /** Room for a tile's terms, times their weights or the moments. */
  private readonly weighted: Strided;
  private readonly passes: Record<'changes' | 'expanded' | 'tiles', Pass>;
  private isExpanded = false;

  constructor(
    private readonly lines: Lines,
    private readonly arena: Arena<SquaresPart>,
  ) {
    const { team, sizes, sparse, tileLines, lineTerms } = lines;
    this.lineSums = arena.view('lineSums', Float64Array);
    this.placeSums = arena.view('placeSums', Float64Array, 0, lines.parts);
    this.lineWeights = arena.view('lineWeights', Float64Array);
    this.placeWeights = arena.view('placeWeights', Float64Array);
    this.changes = arena.view('changes', Float64Array);
    this.weighted = byRows(
      arena.view('weighted', Float64Array, team.seat, sizes.threads),
      tileLines,
      sizes.terms,
      lineTerms.rowStep,
    );
    this.passes = {
      changes: team.declare((part) => this.writeChanges(sparse!, part)),
      expanded: team.declare((part, [target]) => this.sweepExpanded(sparse!, part, target)),
      tiles: team.declare((part, [target]) => this.sweepTiles(part, target)),
    };
  }

  /** Leaves the plain sums of squares in `lineSums` and `placeSums`. It must come before any other sweep. */
  *measure(): Work<void> {
    const { sparse, parts, lineTerms, placeTerms, short } = this.lines;
    this.placeWeights.fill(1);
    this.isExpanded = sparse !== undefined && 2 * lineTerms.columns <= short;
    if (this.isExpanded) {
      yield* this.passes.changes(parts);
      yield* this.sweep(0);
      this.isExpanded =
        !(yield* cancels(this.lineSums, lineTerms, placeTerms)) &&
        !(yield* cancels(this.placeSums, placeTerms, lineTerms));
    }
    if (!this.isExpanded) yield* this.sweep(0);
  }

  /**
   * Sums each line under `placeWeights`, gives it the weight that brings that sum to `target`, or 1 if there is none, and
   * sums each place under those weights.
   */
  *sweep(target: number): Work<void> {
    const { parts, placeTerms, short, tileLines } = this.lines;
    const [placeSums, moments] = [
      this.arena.view('placeSums', Float64Array).fill(0),
      this.arena.view('moments', Float64Array).fill(0),
    ];
    const eachTile = function* (visit: (from: number, to: number) => Work<void>): Work<void> {
      for (let from = 0; from < short; from += tileLines) yield* visit(from, Math.min(short, from + tileLines));
    };
    if (this.isExpanded) yield* eachTile((from, to) => this.addMoments(placeTerms, this.placeWeights, from, to, parts));
    yield* this.passes[this.isExpanded ? 'expanded' : 'tiles'](parts, target);
    sumOfParts(placeSums, parts);
    if (!this.isExpanded) return;
    sumOfParts(moments.subarray(0, parts * placeTerms.rowStep ** 2), parts);
    yield* eachTile((from, to) => this.addTermSquares(placeTerms, placeSums, from, to, 0));
  }

  /** The lines' moments, for each part, and then the places'. */
  private moments(index: number): Strided {
    const { columns, rowStep } = this.weighted;
    return byRows(this.arena.view('moments', Float64Array, index, this.lines.parts + 1), columns, columns, rowStep);
  }

  /** moments += Σ weights[r] · terms[r] terms[r]ᵀ */
  private addMoments(terms: Strided, weights: Float64Array, from: number, to: number, moments: number): Work<void> {
    const [own, weighted] = [rowsOf(terms, from, to), rowsOf(this.weighted, 0, to - from)];
    const { data, columns, rowStep } = own;
    for (let r = 0; r < to - from; r++)
      for (let at = r * rowStep, end = at + columns; at < end; at++) weighted.data[at] = weights[from + r] * data[at];
    return this.lines.kernels.addProduct(this.moments(moments), transposed(own), weighted);
  }

  /** sums[r] += terms[r]ᵀ · moments · terms[r] */
  private *addTermSquares(terms: Strided, sums: Float64Array, from: number, to: number, moments: number): Work<void> {
    const [own, weighted] = [rowsOf(terms, from, to), rowsOf(this.weighted, 0, to - from)];
    weighted.data.fill(0);
    yield* this.lines.kernels.addProduct(weighted, own, this.moments(moments));
    addRowProducts(own, weighted.data, sums.subarray(from));
  }

  private *writeChanges({ starts, places, values }: SparseLines, part: number): Work<void> {
    const { lines, changes } = this;
    const { lineFactors, placeFactors, lineTerms, placeTerms, kernels } = lines;
    const { columns: terms, rowStep } = lineTerms;
    const inKernel = (line: number): void =>
      kernels.simd?.writeChanges(
        starts[line],
        starts[line + 1],
        places.byteOffset,
        values.byteOffset,
        lineFactors[line],
        placeFactors.byteOffset,
        lineTerms.data.byteOffset + 8 * rowStep * line,
        placeTerms.data.byteOffset,
        8 * rowStep,
        8 * terms,
        changes.byteOffset,
      );
    const inPlainLoops = (line: number): void => {
      for (let k = starts[line]; k < starts[line + 1]; k++) {
        let lowRank = 0;
        for (let l = 0; l < terms; l++)
          lowRank += lineTerms.data[line * rowStep + l] * placeTerms.data[places[k] * rowStep + l];
        const stored = lineFactors[line] * values[k] * placeFactors[places[k]];
        changes[k] = stored * (stored + 2 * lowRank);
      }
    };
    const write = kernels.simd ? inKernel : inPlainLoops;
    for (const [from, to] of lines.tilesOf(part, true)) {
      yield* eachInSteps(to - from, (VISIT_COST + terms) * (1 + (starts[to] - starts[from]) / (to - from)), (r) =>
        write(from + r),
      );
      yield;
    }
  }

  private *sweepExpanded(sparse: SparseLines, part: number, target: number): Work<void> {
    const { lines, lineSums } = this;
    const placeSums = this.arena.view('placeSums', Float64Array, part, lines.parts);
    for (const [from, to] of lines.tilesOf(part, true)) {
      lineSums.fill(0, from, to);
      yield* this.addTermSquares(lines.lineTerms, lineSums, from, to, lines.parts);
      this.sweepChanges(sparse, from, to, target, placeSums);
      yield* this.addMoments(lines.lineTerms, this.lineWeights, from, to, part);
      yield;
    }
  }

  private sweepChanges(
    { starts, places }: SparseLines,
    from: number,
    to: number,
    target: number,
    placeSums: Float64Array,
  ): void {
    const { changes, lineSums, lineWeights, placeWeights } = this;
    const { simd } = this.lines.kernels;
    if (simd) {
      const lines = [starts.byteOffset + 4 * from, to - from, places.byteOffset, changes.byteOffset];
      const ofLines = [lineSums.byteOffset + 8 * from, lineWeights.byteOffset + 8 * from];
      return simd.sweepChanges(...lines, target, ...ofLines, placeWeights.byteOffset, placeSums.byteOffset);
    }
    for (let line = from; line < to; line++) {
      const end = starts[line + 1];
      let sum = lineSums[line];
      for (let k = starts[line]; k < end; k++) sum += changes[k] * placeWeights[places[k]];
      const weight = (lineWeights[line] = weightFor(target, (lineSums[line] = sum)));
      for (let k = starts[line]; k < end; k++) placeSums[places[k]] += weight * changes[k];
    }
  }

  private *sweepTiles(part: number, target: number): Work<void> {
    const { lines, lineSums, lineWeights, placeWeights } = this;
    const { short } = lines;
    const placeSums = this.arena.view('placeSums', Float64Array, part, lines.parts);
    for (const [from, to] of lines.tilesOf(part)) {
      const { data, rowStep } = yield* lines.makeTile(from, to);
      yield* eachInSteps(to - from, VISIT_COST * short, (r) => {
        const at = r * rowStep;
        let sum = 0;
        for (let k = 0; k < short; k++) sum += data[at + k] * data[at + k] * placeWeights[k];
        const weight = (lineWeights[from + r] = weightFor(target, (lineSums[from + r] = sum)));
        for (let k = 0; k < short; k++) placeSums[k] += weight * data[at + k] * data[at + k];
      });
      yield;
    }
  }
}

function addRowProducts({ data, rows, columns, rowStep }: Strided, other: Float64Array, sums: Float64Array): void {
  for (let r = 0; r < rows; r++) {
    let sum = 0;
    for (let at = r * rowStep, end = at + columns; at < end; at++) sum += data[at] * other[at];
    sums[r] += sum;
  }
}

const countLive = (sums: Float64Array): number => sums.reduce((count, sum) => count + +(sum > 0), 0);

/** Sinkhorn, "A relationship between arbitrary positive matrices and doubly stochastic matrices" (1964). */
export function* balance(lines: Lines, squares: Squares, steps: number, fast: boolean): Work<Balance> {
  const { lineSums, placeSums, lineWeights, placeWeights } = squares;
  yield* lines.load();
  yield* squares.measure();
  const [liveLines, livePlaces] = [lineSums, placeSums].map(countLive);
  const weighPlaces = (): void => placeSums.forEach((sum, k) => (placeWeights[k] = weightFor(liveLines, sum)));
  const tolerance = fast ? BALANCED.fast : BALANCED.exact;
  const before = [lineWeights.slice(), placeWeights.slice()];
  for (let step = 0, moved = true; step < steps && moved; step++) {
    // The columns come first.
    if (lines.isTall) weighPlaces();
    yield* squares.sweep(livePlaces);
    if (!lines.isTall) weighPlaces();
    moved = false;
    [lineWeights, placeWeights].forEach((weights, side) => {
      moved ||= weights.some((weight, k) => Math.abs(weight - before[side][k]) > tolerance * weight);
      before[side].set(weights);
    });
  }
  const [rowFactors, columnFactors] = lines.oriented(before[0], before[1]);
  return { rowFactors, columnFactors };
}
