import type { AnnotationColumn } from '../../../types/io.js';
import type { DecimalMark } from '../../core/support/parse-number.js';
import type { FileColumns } from './select.js';
import { type Cell, ownText, type Row } from './row.js';

/** Collects the columns that `annotationColumns` names. They may be text, so their cells are kept as they are. */
export class AnnotationCells {
  private readonly cells: Cell[][];

  constructor(
    private readonly file: FileColumns,
    readonly columns: readonly number[],
  ) {
    this.cells = columns.map(() => []);
  }

  add({ cells }: Row): void {
    this.columns.forEach((column, k) => {
      const cell = cells[column] ?? '';
      this.cells[k].push(typeof cell === 'number' ? cell : ownText(cell));
    });
  }

  /** `parse` gives NaN for a missing cell, and `undefined` for text. A matrix of integers leaves `mark` open. */
  finish(parse: (cell: Cell, mark: DecimalMark) => number | undefined, mark?: DecimalMark): AnnotationColumn[] {
    return this.cells.map((cells, k) => {
      const name = this.file.names?.[this.columns[k]] || `${this.columns[k] + 1}`;
      const readings = (mark ? [mark] : (['.', ','] as const)).map((tried) => cells.map((cell) => parse(cell, tried)));
      const numbers = readings.find((values) => values.every((value) => value !== undefined));
      if (numbers) return { name, values: Float64Array.from(numbers) };
      return { name, values: cells.map((cell, i) => (Number.isNaN(readings[0][i]) ? null : String(cell))) };
    });
  }
}
