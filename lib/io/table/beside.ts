// The columns of a table that are kept beside its matrix, cell by cell as they are written.
import type { AnnotationColumn } from '../../../types/io.js';
import { isDate } from '../../core/input/tables/cell.js';
import { isNamedLikeId } from '../../core/input/tables/identifiers.js';
import { type DecimalMark, parseEitherWay } from '../../core/support/parse-number.js';
import { type Cell, ownText, type Row } from './row.js';
import type { FileColumns } from './select.js';
import { areDistinct } from './sequences.js';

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

/** Whether a column's cells tell the rows apart, as text or as whole numbers. Measurements may do that by chance. */
export function identifiesRows(name: string | undefined, isFirst: boolean, cells: readonly Cell[]): boolean {
  if (cells.length < 2 || cells.includes('') || !areDistinct(cells)) return false;
  const values = cells.map(parseEitherWay);
  if (values.every(Number.isInteger)) return isFirst || isNamedLikeId(name ?? '');
  return values.every((value) => value === undefined) && (isFirst || !isDate(cells[0]));
}
