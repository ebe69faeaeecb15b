import type { Shape } from '../cells/matrix.js';
import { isTall, panelLength } from '../panels.js';
import { type Layout, padded, roundUp } from './arena.js';

// What the single-precision products keep in WebAssembly memory. The cost model adds up the same parts.

/** What is held for dense null matrices. */
export interface Holdings {
  slots: number;
  holdsView: boolean;
  holdsNull: boolean;
  formsGram: boolean;
  /** Whether the slots' Gram matrices are formed together, by shared-grams.ts. */
  sharesGram?: boolean;
}

/** Whether trials would gain nothing by sharing panels. */
export const hasOneSlot = ({ holdsView, holdsNull, formsGram }: Omit<Holdings, 'slots'>): boolean =>
  holdsNull || (formsGram && holdsView);

export type DensePart =
  | ('view' | 'row' | 'columnFactors' | 'weights' | 'right')
  | ('nullMatrix' | 'signs' | 'rowKeys' | 'columnKeys' | 'runs' | 'column')
  | ('vectors' | 'sums' | 'image' | 'imageSums' | 'longBasis' | 'removed' | 'gramSums' | 'gram')
  | ('basis' | 'basisSums' | 'basisVector')
  | ('lines' | 'pieceTiles' | 'pieceSigns');

/**
 * Shared Gram matrices take up to sixteen pieces at a time, as their kernel does. A piece is short enough for a sum in
 * single precision, and the tiles of all pieces fill 256 kB of a second-level cache.
 */
export const SHARED = { pieces: 16, pieceLines: 128, lines: 1024, tileRows: 32, tileColumns: 128 };

/** A line's cells are padded to the kernel's sixteen, and its entries of the projected directions follow. */
export function sharedDimensions(
  short: number,
  directions: number,
): Record<'firstDirection' | 'height' | 'lineStride', number> {
  const firstDirection = roundUp(short, 16);
  // An odd number of cache lines, so that the same cells of all lines do not compete for one set of the cache.
  return {
    firstDirection,
    height: firstDirection + directions,
    lineStride: roundUp(firstDirection + directions, 32) + 16,
  };
}

/** Lanczos seldom takes more steps for one value of a null matrix that is held. Further ones do without the kernels. */
const BASIS_VECTORS = 128;

/** `terms` counts the view's low-rank terms, and `longVectors` the directions that are projected out of the long side. */
export function denseLayout(shape: Shape, holdings: Holdings, terms: number, longVectors: number): Layout<DensePart> {
  const { rows, columns } = shape;
  const { slots, holdsView, holdsNull, formsGram, sharesGram } = holdings;
  const length = panelLength(shape);
  const [panelRows, panelColumns] = isTall(shape) ? [length, columns] : [rows, length];
  const [whole, panel] = [4 * rows * padded(columns), 4 * panelRows * padded(panelColumns)];
  const [short, long] = [padded(Math.min(rows, columns)), padded(Math.max(rows, columns))];
  const { height, lineStride } = sharedDimensions(Math.min(rows, columns), longVectors);
  return {
    view: holdsView ? whole : panel,
    row: 8 * padded(panelColumns),
    columnFactors: 8 * padded(columns),
    weights: 8 * terms,
    right: 8 * terms * padded(columns),
    nullMatrix: holdsNull ? whole : panel,
    signs: 16 * padded(panelRows) * Math.ceil(panelColumns / 128),
    rowKeys: 4 * rows,
    columnKeys: 4 * columns,
    runs: 4 * columns,
    column: 4 * rows,
    vectors: 4 * slots * short,
    sums: 8 * slots * short,
    image: 4 * padded(length),
    imageSums: 8 * padded(length),
    longBasis: 4 * longVectors * long,
    removed: 8 * slots * longVectors * short,
    gramSums: formsGram && !sharesGram ? 8 * slots * short * short : 0,
    // The kernel of shared matrices may add zeros to the start of one more row.
    gram: formsGram ? 4 * slots * (sharesGram ? height + 1 : short) * short : 0,
    basis: hasOneSlot(holdings) ? 4 * Math.min(short, BASIS_VECTORS) * short : 0,
    basisSums: 8 * short,
    basisVector: 4 * short,
    lines: sharesGram ? 4 * SHARED.lines * lineStride : 0,
    pieceTiles: sharesGram ? 4 * SHARED.pieces * SHARED.tileRows * SHARED.tileColumns : 0,
    pieceSigns: sharesGram ? 2 * SHARED.pieces * slots * Math.ceil(height / 16) : 0,
  };
}

/** The sparse kernel has a trial in each lane of two vector registers. */
export const SPARSE_SLOTS = 8;

export type SparsePart =
  `${'row' | 'column'}${'Starts' | 'Indices' | 'Values' | 'Signs' | 'Keys'}` | ('vectors' | 'image' | 'sums');

/** The values are held twice, by rows and by columns, so that both products gather and neither scatters. */
export function sparseLayout({ rows, columns }: Shape, stored: number): Layout<SparsePart> {
  const [short, long] = [Math.min(rows, columns), Math.max(rows, columns)];
  return {
    ...{
      rowStarts: 4 * (rows + 1),
      rowIndices: 4 * stored,
      rowValues: 4 * stored,
      rowSigns: stored,
      rowKeys: 4 * rows,
    },
    ...{ columnStarts: 4 * (columns + 1), columnIndices: 4 * stored, columnValues: 4 * stored, columnSigns: stored },
    columnKeys: 4 * columns,
    vectors: 4 * SPARSE_SLOTS * short,
    image: 4 * SPARSE_SLOTS * long,
    sums: 8 * SPARSE_SLOTS * long,
  };
}
