import type { Projection, TrialsRequest } from '../../../../types/backend.js';
import { failure } from '../../../core/errors.js';
import { sumOf } from '../../../core/numerics/packed.js';
import { Philox } from '../../../core/numerics/philox.js';
import { exponentOf } from '../../../core/numerics/units.js';
import { eachInSteps, type Work } from '../../../core/support/work.js';
import { VISIT_COST } from '../cells/cells.js';
import { SHUFFLE_COST } from '../null-model.js';
import type { Arena, Kernels } from '../simd/arena.js';
import { keyOf, KEEP_STREAM } from '../streams.js';
import type { Pass } from '../threads/team.js';
import type { SparseLines } from './kernels.js';
import { roomForKept, type StandInPart } from './layouts.js';
import { type Lines, startOfPart } from './lines.js';
import type { Squares } from './squares.js';

// The sparse stand-in that `fast` flips, after Achlioptas and McSherry, "Fast computation of low-rank matrix approximations"
// (J. ACM 54, 2007). docs/method.md defines it, with these constants.
const RESCALINGS = 3;
const ALLOWANCE = 1.0025;

/** A tally has the cells that are not zero, those whose square reaches a level, and the others' sum of squares. */
const [FILLED, LARGE, SMALL_SQUARES] = [0, 1, 2];

/** The kept cells in an arena. Their values are the stand-in's times `keptScale`, which brings their norm near 1. */
export const keptCells = (arena: Arena<StandInPart>): SparseLines<Float32Array> => ({
  starts: arena.view('keptStarts', Uint32Array),
  places: arena.view('keptPlaces', Uint32Array),
  values: arena.view('keptValues', Float32Array),
});

/** Without `places`, the cells are the whole line. */
type LineVisitor = (line: number, cells: Float64Array, places?: Uint32Array) => void;

/** Draws a stand-in into the arena, where the round's trials find it. */
export class StandIn {
  private readonly kept: SparseLines<Float32Array>;
  private readonly kernels?: Kernels<'thinning'>;
  private readonly philox: Philox;
  private readonly passes: Record<'tally' | 'keep', Pass>;

  constructor(
    private readonly lines: Lines,
    private readonly squares: Squares,
    private readonly arena: Arena<StandInPart>,
    private readonly request: Pick<TrialsRequest, 'seed' | 'round' | 'thinTo'>,
  ) {
    this.kept = keptCells(arena);
    this.philox = Philox.fromSeed(request.seed);
    if (arena.hasKernels) this.kernels = arena.kernels('thinning');
    this.kernels?.selectStream(...keyOf(request.seed), 0, KEEP_STREAM | request.round);
    this.passes = {
      tally: lines.team.declare((part, [level]) => this.tally(part, level)),
      keep: lines.team.declare((part, [level, scale, ...rooms]) =>
        this.keep(part, level, scale, rooms[part], rooms[part + 1]),
      ),
    };
  }

  *draw({ rowBasis, columnBasis }: Projection): Work<void> {
    const { lines, arena } = this;
    yield* lines.load();
    const [longBasis, shortBasis] = lines.oriented(rowBasis, columnBasis);
    arena.view('longBasis', Float32Array).set(longBasis);
    arena.view('shortBasis', Float32Array).set(shortBasis);
    yield* this.squares.measure();
    const total = sumOf(this.squares.lineSums);
    const scale = (arena.view('keptScale', Float64Array)[0] = 2 ** -exponentOf(Math.sqrt(total)));
    const level = yield* this.findLevel(total);

    const rooms = [0];
    for (let part = 0; part < lines.parts; part++) {
      const tally = this.tallyOf(part);
      rooms.push(rooms[part] + roomForKept(level > 0 ? tally[LARGE] + tally[SMALL_SQUARES] / level : tally[FILLED]));
    }
    yield* this.passes.keep(lines.parts, level, scale, ...rooms);
    yield* this.closeGaps(rooms);
    if (level > 0) yield* this.restoreSums(scale);
  }

  /** τ², or 0 if the view is its own stand-in. */
  private *findLevel(total: number): Work<number> {
    const { thinTo } = this.request;
    for (let level = total / thinTo; ;) {
      yield* this.passes.tally(this.lines.parts, level);
      const sums = new Float64Array(3);
      this.arena.view('tallies', Float64Array).forEach((value, k) => (sums[k % 3] += value));
      if (sums[FILLED] <= thinTo) return 0;
      // Only rounding can leave no room for the small cells.
      if (sums[LARGE] >= thinTo) return level;
      const next = sums[SMALL_SQUARES] / (thinTo - sums[LARGE]);
      if (!(next < level / 2)) return next;
      level = next;
    }
  }

  private tallyOf(part: number): Float64Array {
    return this.arena.view('tallies', Float64Array, part, this.lines.parts);
  }

  /** Sparse cells without terms are visited without their zeros. */
  private *forEachLine(part: number, visit: LineVisitor): Work<void> {
    const { lines } = this;
    const { sparse, lineFactors, placeFactors, short } = lines;
    const room = new Float64Array(short);
    for (const [from, to] of lines.tilesOf(part)) {
      if (sparse && lines.sizes.terms === 0) {
        const { starts, values } = sparse;
        yield* eachInSteps(to - from, SHUFFLE_COST * (1 + (starts[to] - starts[from]) / (to - from)), (r) => {
          const line = from + r;
          const places = sparse.places.subarray(starts[line], starts[line + 1]);
          for (let k = 0; k < places.length; k++)
            room[k] = lineFactors[line] * values[starts[line] + k] * placeFactors[places[k]];
          visit(line, room.subarray(0, places.length), places);
        });
      } else {
        const { data, rowStep } = yield* lines.makeTile(from, to);
        yield* eachInSteps(to - from, VISIT_COST * short, (r) =>
          visit(from + r, data.subarray(r * rowStep, r * rowStep + short)),
        );
      }
      yield;
    }
  }

  private tally(part: number, level: number): Work<void> {
    const tally = this.tallyOf(part).fill(0);
    return this.forEachLine(part, (_, cells, places) => {
      if (this.kernels && !places) return this.kernels.tally(cells.byteOffset, cells.length, level, tally.byteOffset);
      for (let k = 0; k < cells.length; k++) {
        const square = cells[k] * cells[k];
        if (square > 0) tally[FILLED]++;
        if (square >= level) tally[LARGE]++;
        else tally[SMALL_SQUARES] += square;
      }
    });
  }

  /** Writes a part's cells from `at` on, and each line's number of them in the place of its end. */
  private keep(part: number, level: number, scale: number, at: number, end: number): Work<void> {
    const { kernels, philox } = this;
    const { starts, places: keptPlaces, values } = this.kept;
    const [least, stream] = [Math.sqrt(level), KEEP_STREAM | this.request.round];
    return this.forEachLine(part, (line, cells, places) => {
      let next = at;
      if (kernels && !places) {
        next += kernels.keep(cells.byteOffset, cells.length, line, level, keptPlaces.byteOffset + 4 * at);
        for (let k = at; k < next; k++) values[k] = scale * Math.max(Math.abs(cells[keptPlaces[k]]), least);
      } else {
        for (let k = 0; k < cells.length; k++) {
          const place = places ? places[k] : k;
          const word = philox.generate(16 * (place >>> 6) + (place & 15), line, 0, stream)[(place >>> 4) & 3];
          if (!(((word + 0.5) / 2 ** 32) * level < cells[k] * cells[k])) continue;
          keptPlaces[next] = place;
          values[next++] = scale * Math.max(Math.abs(cells[k]), least);
        }
      }
      if (next > end) throw failure('INTERNAL', 'Thinning kept far more cells than chance allows. Try another seed.');
      starts[line + 1] = next - at;
      at = next;
    });
  }

  private *closeGaps(rooms: number[]): Work<void> {
    const { parts, long } = this.lines;
    const { starts, places, values } = this.kept;
    for (let line = 0; line < long; line++) starts[line + 1] += starts[line];
    for (let part = 1; part < parts; part++) {
      const [from, to] = [part, part + 1].map((index) => starts[startOfPart(index, parts, long)]);
      for (const cells of [places, values]) yield void cells.copyWithin(from, rooms[part], rooms[part] + to - from);
    }
  }

  /** Scales lines and places in turn to the view's sums of squares, which all trials would otherwise miss alike. */
  private *restoreSums(scale: number): Work<void> {
    const { short, long } = this.lines;
    const { lineSums, placeSums, lineWeights, placeWeights } = this.squares;
    const { starts, places, values } = this.kept;
    const cost = VISIT_COST * (1 + starts[long] / long);
    const weightFor = (target: number, sum: number): number => (sum > 0 ? (scale * scale * target) / sum : 1);
    for (let time = 0; time < RESCALINGS; time++) {
      const sums = new Float64Array(short);
      yield* eachInSteps(long, cost, (line) => {
        const end = starts[line + 1];
        let sum = 0;
        for (let k = starts[line]; k < end; k++) sum += values[k] * values[k] * placeWeights[places[k]];
        const weight = (lineWeights[line] = weightFor(lineSums[line], sum));
        for (let k = starts[line]; k < end; k++) sums[places[k]] += weight * values[k] * values[k];
      });
      sums.forEach((sum, place) => (placeWeights[place] = weightFor(placeSums[place], sum)));
    }
    const factors = placeWeights.map((weight) => ALLOWANCE * Math.sqrt(weight));
    yield* eachInSteps(long, cost, (line) => {
      const factor = Math.sqrt(lineWeights[line]);
      for (let k = starts[line], end = starts[line + 1]; k < end; k++) values[k] *= factor * factors[places[k]];
    });
  }
}
