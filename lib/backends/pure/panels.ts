import type { View } from '../../../types/backend.js';
import { type Cells, type RowVisitor, VISIT_COST } from './cells/cells.js';
import type { Shape, ShortRows, SparseRows } from './cells/matrix.js';
import { addRows, rowsIn } from '../../core/numerics/rows.js';
import { eachInSteps, type Work } from '../../core/support/work.js';

/** The cells of a panel, where the short side allows: 256 kB of them stay in a second-level cache. */
const PANEL_CELLS = 32_768;
/** A panel of rows has at least this many, so that loops along them are worth starting. */
const ROW_UNIT = 32;
/** A panel of columns has a multiple of the 128 signs that one draw of the generator gives. */
const COLUMN_UNIT = 128;

/** The cells from (top, left) on. It spans the matrix's short side, and starts at `offset` on the long one. */
export interface Panel extends Shape {
  top: number;
  left: number;
  offset: number;
}

export const isTall = ({ rows, columns }: Shape): boolean => rows >= columns;

/** How much of the long side one panel covers. */
export function panelLength(shape: Shape): number {
  const [short, long, unit] = isTall(shape)
    ? [shape.columns, shape.rows, ROW_UNIT]
    : [shape.rows, shape.columns, COLUMN_UNIT];
  return Math.min(long, unit * Math.max(1, Math.floor(PANEL_CELLS / (unit * short))));
}

/** Room for a panel's cells in `data`, as one row for each index of the matrix's short side. */
export function panelRows(matrix: Shape, { rows, columns }: Shape, data: Float64Array): ShortRows {
  return isTall(matrix)
    ? { data, count: columns, length: rows, rowStep: 1, columnStep: rows }
    : { data, count: rows, length: columns, rowStep: columns, columnStep: 1 };
}

/** A panel source: the cells of a view, made from the stored cells as they are needed, or held whole. */
export class Panels implements Shape {
  readonly rows: number;
  readonly columns: number;
  readonly short: number;
  readonly long: number;
  /** How many low-rank terms the view has. */
  readonly terms: number;
  private held?: Float64Array;
  private readonly weights: Float64Array;

  constructor(
    readonly cells: Cells,
    readonly view?: View,
  ) {
    this.rows = cells.rows;
    this.columns = cells.columns;
    this.short = Math.min(this.rows, this.columns);
    this.long = Math.max(this.rows, this.columns);
    this.terms = view ? view.left.length / this.rows : 0;
    this.weights = new Float64Array(this.terms);
    this.held = view ? undefined : cells.dense;
  }

  /** The stored values, if the view is sparse. They still lack its factors. */
  get sparse(): SparseRows | undefined {
    return this.terms === 0 ? this.cells.sparse : undefined;
  }

  /** The whole matrix as one panel. */
  get whole(): Panel {
    return { top: 0, left: 0, offset: 0, rows: this.rows, columns: this.columns };
  }

  /** Room for the largest panel. */
  newPanel(): Float64Array {
    return new Float64Array(this.short * panelLength(this));
  }

  [Symbol.iterator](): Generator<Panel> {
    return this.split(panelLength(this));
  }

  /** Panels that each cover this much of the long side. */
  *split(step: number): Generator<Panel> {
    for (let offset = 0; offset < this.long; offset += step) {
      const length = Math.min(step, this.long - offset);
      yield isTall(this)
        ? { top: offset, left: 0, offset, rows: length, columns: this.columns }
        : { top: 0, left: offset, offset, rows: this.rows, columns: length };
    }
  }

  /** Makes every cell now, and keeps them. */
  *hold(): Work<void> {
    if (this.held) return;
    const held = new Float64Array(this.rows * this.columns);
    yield* this.read(this.whole, held);
    this.held = held;
  }

  /** Row i from column `first` on, as long as `room`, which it may or may not use. It must not be changed. */
  row(i: number, first: number, room: Float64Array): Float64Array {
    const { held, view, weights, terms } = this;
    if (held) return held.subarray(i * this.columns + first, i * this.columns + first + room.length);
    this.cells.readRow(i, first, room);
    if (!view) return room;
    const { rowFactors, columnFactors, left, right } = view;
    for (let k = 0; k < room.length; k++) room[k] = rowFactors[i] * room[k] * columnFactors[first + k];
    for (let l = 0; l < terms; l++) weights[l] = -left[l * this.rows + i];
    if (room.length === this.columns) {
      addRows(rowsIn(right, this.columns), 0, terms, weights, room);
    } else {
      for (let l = 0; l < terms; l++) {
        for (let k = 0, at = l * this.columns + first; k < room.length; k++) room[k] += weights[l] * right[at + k];
      }
    }
    return room;
  }

  /** Visits a panel's part of each of its rows, zeros included. */
  forEachRowOf(panel: Panel, visit: RowVisitor, costPerCell = 0): Work<void> {
    const room = new Float64Array(panel.columns);
    const cost = panel.columns * (VISIT_COST + costPerCell + (this.held ? 0 : this.terms));
    return eachInSteps(panel.rows, cost, (r) => visit(panel.top + r, this.row(panel.top + r, panel.left, room)));
  }

  /** Visits the rows. Zeros are left out only if the view is sparse. */
  forEachRow(visit: RowVisitor, costPerCell = 0): Work<void> {
    const { sparse, view } = this;
    if (!sparse) return this.forEachRowOf(this.whole, visit, costPerCell);
    const room = new Float64Array(this.columns);
    return eachInSteps(this.rows, (1 + sparse.values.length / this.rows) * (VISIT_COST + costPerCell), (i) => {
      const values = sparse.values.subarray(sparse.indptr[i], sparse.indptr[i + 1]);
      const indices = sparse.indices.subarray(sparse.indptr[i], sparse.indptr[i + 1]);
      if (!view) return visit(i, values, indices);
      for (let k = 0; k < values.length; k++) room[k] = view.rowFactors[i] * values[k] * view.columnFactors[indices[k]];
      visit(i, room.subarray(0, values.length), indices);
    });
  }

  /** Writes a panel row by row. */
  read(panel: Panel, out: Float64Array): Work<void> {
    return this.forEachRowOf(panel, (i, values) => out.set(values, (i - panel.top) * panel.columns));
  }

  /** Writes a panel with one row for each index of the short side. */
  readShortRows(panel: Panel, { data, rowStep, columnStep }: ShortRows): Work<void> {
    return this.forEachRowOf(panel, (i, values) => {
      for (let k = 0, at = (i - panel.top) * rowStep; k < values.length; k++, at += columnStep) data[at] = values[k];
    });
  }
}
