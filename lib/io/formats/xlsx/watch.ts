// What a sheet shows differently from how it is stored.
import { invalidInput } from '../../../core/errors.js';
import { option, text } from '../../../core/support/message.js';
import { counted, listSome } from '../../../core/support/phrases.js';
import type { Context } from '../../context.js';
import type { TableContents } from '../../table/body.js';
import { runsOf } from '../../table/select.js';
import { columnsNamed } from '../../table/wording.js';

/** Notices formulas that were never calculated. Libraries such as XlsxWriter save 0 as the value of each. */
export class FormulaWatch {
  /** For each column, the first and last rows with a formula, and whether any has a value other than 0. */
  private readonly columns = new Map<number, { first: number; last: number; hasValue: boolean }>();

  add(line: number, column: number, isZero: boolean): void {
    const seen = this.columns.get(column) ?? { first: line, last: line, hasValue: false };
    seen.last = line;
    seen.hasValue ||= !isZero;
    this.columns.set(column, seen);
  }

  /** Only formulas within the matrix matter: a row of totals below it is left out anyway. */
  check({ file, kept: columns, lines, matrix }: TableContents, { warn }: Context): void {
    const [firstLine, lastLine] = [lines.numberOf(0), lines.numberOf(matrix.rows - 1)];
    const zeros = columns.filter((column) => {
      const seen = this.columns.get(column);
      return seen && !seen.hasValue && seen.first <= lastLine && seen.last >= firstLine;
    });
    if (zeros.length === 0) return;
    const message = text`Every formula in ${columnsNamed(file, zeros)} has the saved value 0, and the workbook shows no
      sign of having been calculated. Recalculate it in a spreadsheet program and save it again, or use
      ${option('exclude', file.selectors(zeros))}.`;
    // A program that saved some true values may have saved true zeros too.
    if (![...this.columns.values()].some(({ hasValue }) => hasValue)) throw invalidInput(message);
    warn('UNCALCULATED_FORMULAS', message);
  }
}

/** A longer list would not fit on a line. */
const MOST_RUNS = 20;

/** Notices the rows and columns that a filter or a person has hidden. */
export class HiddenWatch {
  readonly rows = new Set<number>();
  /** The first and last of each range, counting from 1. */
  readonly columns: [number, number][] = [];

  check({ file, kept, lines, matrix }: TableContents, { warn }: Context): void {
    const columns = kept.filter((j) => this.columns.some(([first, last]) => j + 1 >= first && j < last));
    if (columns.length > 0) {
      warn(
        'HIDDEN_CELLS',
        text`Read the hidden ${columnsNamed(file, columns)} too. To analyse only what the sheet shows, use
          ${option('exclude', file.selectors(columns))}.`,
      );
    }
    if (this.rows.size === 0) return;
    const rows = Array.from({ length: matrix.rows }, (_, i) => lines.numberOf(i)).filter((line) => this.rows.has(line));
    if (rows.length === 0) return;
    const runs = runsOf(rows).map(([first, last]) => (first < last ? `${first}-${last}` : `#${first}`));
    const remedy =
      runs.length > MOST_RUNS ? 'copy it to a new sheet' : text`use ${option('excludeRows', runs.join(','))}`;
    warn(
      'HIDDEN_CELLS',
      text`Read ${counted(rows.length, 'hidden row')} too (${listSome(rows.map(String))}), as a filter leaves them. To
        analyse only what the sheet shows, ${remedy}.`,
    );
  }
}
