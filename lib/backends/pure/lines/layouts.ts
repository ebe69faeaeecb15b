import type { Storage } from '../../../../types/backend.js';
import type { Shape } from '../cells/matrix.js';
import { padded, roundUp } from '../simd/arena.js';
import { BLOCK } from './kernels.js';

// What each job keeps in the workspace, in bytes. The memory plan adds up the same parts.

/** All that the layouts depend on. */
export interface LineSizes extends Shape {
  storage: Storage;
  stored: number;
  /** The view's low-rank terms, and for sparse cells their shifts too. */
  terms: number;
  threads: number;
}

/** A pass has up to this many parts, each with sums of its own. Their number is fixed, so that no sum depends on the threads. */
const MOST_PARTS = 8;
/** A part takes at least some tens of microseconds. */
const LEAST_PART_CELLS = 2 ** 16;
/** 256 kB stay in a second-level cache. With fewer lines, the rows of a wide matrix would be read in too short pieces. */
const TILE = { cells: 2 ** 15, leastLines: 32, mostLines: 256 };

/** The trials that run side by side on a stand-in: one in each lane of four vector registers. */
export const THINNED_SLOTS = 16;

const partsFor = ({ rows, columns }: Shape): number =>
  Math.min(MOST_PARTS, Math.ceil((rows * columns) / LEAST_PART_CELLS));

export const teamSize = (shape: Shape, threads: number): number => Math.min(threads, partsFor(shape));

export function dimensionsOf({
  rows,
  columns,
  terms,
}: LineSizes): Record<'short' | 'long' | 'parts' | 'width' | 'stride' | 'tileLines', number> {
  const [short, long] = [Math.min(rows, columns), Math.max(rows, columns)];
  // The kernel that thins a line takes 64 cells at a time.
  const stride = roundUp(short, 64);
  const tileLines = Math.min(long, TILE.mostLines, Math.max(TILE.leastLines, Math.floor(TILE.cells / stride)));
  return { short, long, parts: partsFor({ rows, columns }), width: padded(terms), stride, tileLines };
}

type Parts<Name extends string> = Record<Name, number>;

export type LinesPart =
  | ('holdsLines' | 'starts' | 'places' | 'values')
  | ('lineFactors' | 'placeFactors' | 'lineTerms' | 'placeTerms' | 'termRows' | 'tiles');

/** The first four parts are the same for every job, and stay from one to the next. */
function linesLayout(sizes: LineSizes): Parts<LinesPart> {
  const { short, long, width, stride, tileLines } = dimensionsOf(sizes);
  const stored = sizes.storage === 'sparse' ? sizes.stored : 0;
  return {
    ...{
      holdsLines: 1,
      starts: sizes.storage === 'sparse' ? 4 * (long + 1) : 0,
      places: 4 * stored,
      values: 8 * stored,
    },
    ...{ lineFactors: 8 * long, placeFactors: 8 * short, lineTerms: 8 * long * width, placeTerms: 8 * short * width },
    termRows: 8 * sizes.terms * stride,
    tiles: 8 * sizes.threads * tileLines * stride,
  };
}

export type SquaresPart =
  LinesPart | ('changes' | 'lineSums' | 'lineWeights' | 'placeWeights' | 'placeSums' | 'moments' | 'weighted');

export function squaresLayout(sizes: LineSizes): Parts<SquaresPart> {
  const { short, long, parts, width, tileLines } = dimensionsOf(sizes);
  return {
    ...linesLayout(sizes),
    changes: sizes.storage === 'sparse' ? 8 * sizes.stored : 0,
    ...{ lineSums: 8 * long, lineWeights: 8 * long, placeWeights: 8 * short, placeSums: 8 * parts * short },
    moments: 8 * (parts + 1) * width * width,
    weighted: 8 * sizes.threads * tileLines * width,
  };
}

export type MapPart = LinesPart | 'scaled' | 'image' | 'termsOfBlock' | 'termsOfImage' | 'blockSums';

function mapLayout(sizes: LineSizes): Parts<MapPart> {
  const { short, long, parts, width } = dimensionsOf(sizes);
  const entry = 8 * BLOCK;
  return {
    ...linesLayout(sizes),
    ...{ scaled: entry * short, image: entry * long, blockSums: entry * parts * short },
    ...{ termsOfBlock: entry * width, termsOfImage: entry * parts * width },
  };
}

export const measureLayout = (sizes: LineSizes): Parts<SquaresPart | MapPart> => ({
  ...squaresLayout(sizes),
  ...mapLayout(sizes),
});

/** The Ritz vectors that a restart keeps beyond those wanted, and the room for new vectors until the next. */
const BASIS = { spare: 8, fresh: 40 };

export const keptVectors = (wanted: number): number => padded(wanted + BASIS.spare);
export const basisVectors = (wanted: number): number => keptVectors(wanted) + BASIS.fresh;

export type DavidsonPart =
  MapPart | 'basis' | 'products' | 'restarted' | 'coordinates' | 'block' | 'product' | 'overlaps';

export function davidsonLayout(sizes: LineSizes, count: number): Parts<DavidsonPart> {
  const { short } = dimensionsOf(sizes);
  const [kept, most] = [keptVectors(count), basisVectors(count)];
  return {
    ...mapLayout(sizes),
    ...{ basis: 8 * short * most, products: 8 * short * most, restarted: 8 * short * kept },
    ...{
      coordinates: 8 * most * kept,
      block: 8 * BLOCK * short,
      product: 8 * BLOCK * short,
      overlaps: 8 * BLOCK * most,
    },
  };
}

/** Room for a number of cells that are kept by independent draws, given its mean. It is passed under once in 10¹³ times. */
export const roomForKept = (mean: number): number => Math.ceil(mean + 8 * Math.sqrt(mean) + 64);

export type StandInPart =
  | SquaresPart
  | ('keptStarts' | 'keptPlaces' | 'keptValues' | 'keptScale' | 'tallies' | 'longBasis' | 'shortBasis')
  | ('keptSigns' | 'slotVectors' | 'slotImages' | 'slotWeights');

/** `directions` is the most that the projection takes from a side. */
export function standInLayout(sizes: LineSizes, cells: number, directions: number): Parts<StandInPart> {
  const { short, long, parts } = dimensionsOf(sizes);
  const kept = parts * (roomForKept(cells / parts) + 2) + short;
  const entries = 4 * THINNED_SLOTS * sizes.threads;
  return {
    ...squaresLayout(sizes),
    ...{ keptStarts: 4 * (long + 1), keptPlaces: 4 * kept, keptValues: 4 * kept, keptScale: 8, tallies: 8 * 3 * parts },
    ...{ longBasis: 4 * directions * long, shortBasis: 4 * directions * short },
    keptSigns: 2 * kept * sizes.threads,
    ...{ slotVectors: entries * short, slotImages: entries * long, slotWeights: entries * directions },
  };
}
