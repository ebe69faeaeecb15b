import type { LowRank, MissingCells, Source, Storage } from '../../../../types/backend.js';
import { eachInSteps, type Work } from '../../../core/support/work.js';
import { compactCopyOf, type CompactMatrix, decodeRow, isCompact, lowRankEntry } from './compact.js';
import { copyOf, densify, firstStoredFrom, isSparse, type Matrix, type SparseRows, sumDuplicates } from './matrix.js';
import { type Allocate, ownBuffer } from './memory.js';

/** `values[k]` is in column `indices?.[k] ?? k`. Both arrays are only valid during the visit. */
export type RowVisitor = (row: number, values: Float64Array, indices?: Uint32Array) => void;

/** About how many multiplications a visit to a cell is worth. */
export const VISIT_COST = 4;

/** All that is needed to read prepared cells, as plain data. */
export type PreparedCells = Pick<Cells, 'stored' | 'columnShifts' | 'rowShifts'>;

/**
 * The matrix X that a call works on. Dense float64 cells are changed in place. Sparse and compact cells are never
 * expanded: X is then their values, less a shift for each column and one for each row.
 */
export class Cells {
  columnShifts?: Float64Array;
  rowShifts?: Float64Array;
  /** A bit for each stored float64 value, set if it was missing and has been filled in. */
  private filled?: Uint8Array;
  private sorted = false;

  constructor(
    public stored: Matrix | CompactMatrix,
    private readonly allocate: Allocate = ownBuffer,
  ) {}

  static from(prepared: PreparedCells): Cells {
    return Object.assign(new Cells(prepared.stored), prepared);
  }

  get prepared(): PreparedCells {
    return { stored: this.stored, columnShifts: this.columnShifts, rowShifts: this.rowShifts };
  }

  get storage(): Storage {
    return isCompact(this.stored) ? this.stored.storage : isSparse(this.stored) ? 'sparse' : 'float64';
  }

  /** How many values sparse cells store; 0 for any others. */
  get storedValues(): number {
    return isSparse(this.stored) ? this.stored.values.length : 0;
  }

  /** Whether there are shifts beside the stored values. */
  get centered(): boolean {
    return this.columnShifts !== undefined || this.rowShifts !== undefined;
  }

  get rows(): number {
    return this.stored.rows;
  }

  get columns(): number {
    return this.stored.columns;
  }

  /** The values, if X is sparse as it stands. */
  get sparse(): SparseRows | undefined {
    return isSparse(this.stored) && !this.centered ? this.stored : undefined;
  }

  /** The values, if they are dense float64. */
  get dense(): Float64Array | undefined {
    return 'data' in this.stored ? this.stored.data : undefined;
  }

  /** Sorts sparse rows and sums their repeated entries, which everything else relies on. */
  *normalize(expand = false): Work<void> {
    if (isSparse(this.stored) && !this.sorted) this.stored = yield* sumDuplicates(this.stored);
    this.sorted = true;
    if (isSparse(this.stored) && expand) this.stored = yield* densify(this.stored, this.allocate);
  }

  /** Fills `out` with row i of X, from column `first` on. */
  readRow(i: number, first: number, out: Float64Array): void {
    const { stored, columnShifts, rowShifts } = this;
    if (isCompact(stored)) {
      decodeRow(stored, i, first, out);
    } else if (isSparse(stored)) {
      const { indptr, indices, values } = stored;
      out.fill(0);
      for (let k = firstStoredFrom(stored, i, first); k < indptr[i + 1] && indices[k] < first + out.length; k++) {
        out[indices[k] - first] = values[k];
      }
    } else {
      const start = i * stored.columns + first;
      for (let k = 0; k < out.length; k++) out[k] = stored.data[start + k];
    }
    if (columnShifts) for (let k = 0; k < out.length; k++) out[k] -= columnShifts[first + k];
    if (rowShifts) for (let k = 0; k < out.length; k++) out[k] -= rowShifts[i];
  }

  /** Visits the rows of X. Zeros are left out only while X is sparse. */
  forEachRow(visit: RowVisitor): Work<void> {
    return this.sparse || this.dense ? this.forEachStoredRow(visit) : this.forEachFullRow(visit);
  }

  /** Visits the rows of X, zeros included. */
  forEachFullRow(visit: RowVisitor): Work<void> {
    if (this.dense) return this.forEachStoredRow(visit);
    const row = new Float64Array(this.columns);
    return eachInSteps(this.rows, VISIT_COST * this.columns, (i) => {
      this.readRow(i, 0, row);
      visit(i, row);
    });
  }

  /** Multiplies each column by its factor. Rows must not have been centred yet. */
  *scaleColumns(factors: Float64Array): Work<void> {
    const { stored } = this;
    const scaleRow = (values?: Float64Array, indices?: Uint32Array): void => {
      if (values) for (let k = 0; k < values.length; k++) values[k] *= factors[indices ? indices[k] : k];
    };
    scaleRow(this.columnShifts);
    if (!isCompact(stored)) return yield* this.forEachStoredRow((_, values, indices) => scaleRow(values, indices));
    scaleRow(stored.columnFactors);
    scaleRow(stored.fills);
  }

  *subtractFromColumns(shifts: Float64Array): Work<void> {
    // A sparse column without a zero may lie far from zero. Changing it in place keeps its digits.
    const inPlace = new Uint8Array(this.columns).fill(this.dense ? 1 : 0);
    if (isSparse(this.stored)) {
      const counts = new Uint32Array(this.columns);
      yield* this.forEachStoredRow((_, __, indices) => indices?.forEach((j) => counts[j]++));
      counts.forEach((count, j) => (inPlace[j] = +(count === this.rows)));
    }
    if (!this.dense)
      this.columnShifts = shifts.map((shift, j) => (this.columnShifts?.[j] ?? 0) + (inPlace[j] ? 0 : shift));
    const own = shifts.map((shift, j) => (inPlace[j] ? shift : 0));
    yield* this.forEachStoredRow((_, values, indices) => {
      for (let k = 0; k < values.length; k++) values[k] -= own[indices ? indices[k] : k];
    });
  }

  *subtractFromRows(shifts: Float64Array): Work<void> {
    if (!this.dense) return void (this.rowShifts = shifts.map((shift, i) => (this.rowShifts?.[i] ?? 0) + shift));
    yield* this.forEachStoredRow((i, values) => {
      for (let k = 0; k < values.length; k++) values[k] -= shifts[i];
    });
  }

  /** Makes X exactly zero. */
  *clear(): Work<void> {
    this.rowShifts?.fill(0);
    yield* this.scaleColumns(new Float64Array(this.columns));
  }

  /** Gives the missing cells of each column a value. Rows must not have been centred yet. */
  *fillMissing(columnValues: Float64Array): Work<void> {
    const { stored } = this;
    const fills = columnValues.map((value, j) => value + (this.columnShifts?.[j] ?? 0));
    if (isCompact(stored)) return void (stored.fills = fills);
    const filled = new Uint8Array(Math.ceil(this.startOf(this.rows) / 8));
    yield* this.forEachStoredRow((i, values, indices) => {
      for (let k = 0, at = this.startOf(i); k < values.length; k++, at++) {
        if (!Number.isNaN(values[k])) continue;
        values[k] = fills[indices ? indices[k] : k];
        filled[Math.floor(at / 8)] |= 1 << (at & 7);
      }
    });
    this.filled = filled;
  }

  /** Adds a low-rank matrix to the cells that were missing. */
  *changeFills(change: LowRank): Work<void> {
    const { stored } = this;
    if (isCompact(stored)) return void (stored.fillChange = { left: change.left.slice(), right: change.right.slice() });
    const values = isSparse(stored) ? stored.values : stored.data;
    yield* eachInSteps(this.rows, this.storedPerRow * (VISIT_COST + change.left.length / this.rows), (i) =>
      this.forEachMissing(i, (j, at) => (values[at] += lowRankEntry(change, this, i, j))),
    );
  }

  /** Visits the cells of row i that were missing, with their place among the stored values. */
  forEachMissing(i: number, visit: (column: number, at: number) => void): void {
    const { stored, filled } = this;
    const [start, end] = [this.startOf(i), this.startOf(i + 1)];
    if (isCompact(stored)) {
      const { codes, missingValue } = stored;
      for (let at = start; at < end; at++)
        if (codes[at] === missingValue || Number.isNaN(codes[at])) visit(at - start, at);
    } else if (filled) {
      const indices = isSparse(stored) ? stored.indices : undefined;
      for (let at = start; at < end; at++) {
        if (filled[Math.floor(at / 8)] & (1 << (at & 7))) visit(indices ? indices[at] : at - start, at);
      }
    }
  }

  *missingCells(): Work<MissingCells> {
    const cost = VISIT_COST * this.storedPerRow;
    const starts = new Uint32Array(this.columns + 1);
    yield* eachInSteps(this.rows, cost, (i) => this.forEachMissing(i, (j) => starts[j + 1]++));
    for (let j = 0; j < this.columns; j++) starts[j + 1] += starts[j];
    const next = starts.slice();
    const rows = new Uint32Array(starts[this.columns]);
    yield* eachInSteps(this.rows, cost, (i) => this.forEachMissing(i, (j) => (rows[next[j]++] = i)));
    return { starts, rows };
  }

  /** Removes the rows and columns that are marked, in place. It comes before any other change. */
  *drop(rowMarks: Uint8Array, columnMarks = new Uint8Array(this.columns)): Work<void> {
    const { stored } = this;
    const values = isCompact(stored) ? stored.codes : isSparse(stored) ? stored.values : stored.data;
    const indices = isSparse(stored) ? stored.indices : undefined;
    let [rows, columns, kept] = [0, 0, 0];
    const newColumn = Uint32Array.from(columnMarks, (marked) => (marked ? 0 : columns++));
    const indptr = new Uint32Array(indices ? this.rows + 1 : 0);
    yield* eachInSteps(this.rows, VISIT_COST * this.storedPerRow, (i) => {
      if (rowMarks[i]) return;
      for (let start = this.startOf(i), at = start, end = this.startOf(i + 1); at < end; at++) {
        const j = indices ? indices[at] : at - start;
        if (columnMarks[j]) continue;
        if (indices) indices[kept] = newColumn[j];
        values[kept++] = values[at];
      }
      rows++;
      if (indices) indptr[rows] = kept;
    });
    if (isCompact(stored)) {
      const [columnFactors, fills] = [stored.columnFactors, stored.fills].map((all) => all.subarray(0, columns));
      this.stored = { ...stored, rows, columns, codes: stored.codes.subarray(0, kept), columnFactors, fills };
    } else if (isSparse(stored)) {
      const entries = { indices: stored.indices.subarray(0, kept), values: stored.values.subarray(0, kept) };
      this.stored = { rows, columns, indptr: indptr.subarray(0, rows + 1), ...entries };
    } else {
      this.stored = { rows, columns, data: stored.data.subarray(0, kept) };
    }
  }

  private startOf(i: number): number {
    return isSparse(this.stored) ? this.stored.indptr[i] : i * this.stored.columns;
  }

  private get storedPerRow(): number {
    return 1 + this.startOf(this.rows) / this.rows;
  }

  /** Visits the stored float64 values, which the visitor may change. Compact cells have none. */
  private *forEachStoredRow(visit: RowVisitor): Work<void> {
    const { stored } = this;
    if (isCompact(stored)) return;
    const [values, indices] = isSparse(stored) ? [stored.values, stored.indices] : [stored.data];
    yield* eachInSteps(this.rows, VISIT_COST * this.storedPerRow, (i) => {
      const [start, end] = [this.startOf(i), this.startOf(i + 1)];
      visit(i, values.subarray(start, end), indices?.subarray(start, end));
    });
  }
}

/** A copy of the source's cells, in the storage that they came in. */
export function cellsFrom(source: Source, allocate: Allocate): Cells {
  const compact = source.kind === 'dense' && source.compact && compactCopyOf(source, source.compact, allocate);
  return new Cells(compact || copyOf(source, allocate), allocate);
}

/** The memory that holds the stored values and their indices. */
export const buffersOf = ({ stored }: PreparedCells): ArrayBufferLike[] =>
  (isCompact(stored) ? [stored.codes] : isSparse(stored) ? [stored.values, stored.indices] : [stored.data]).map(
    ({ buffer }) => buffer,
  );
