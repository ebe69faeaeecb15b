import { invalidInput } from '../../../core/errors.js';
import { option, text } from '../../../core/support/message.js';
import type { Context } from '../../context.js';
import { columnsNamed, selectorsOf } from '../../table/column-phrases.js';
import type { Extent } from '../../table/body.js';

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
  check({ file, columns, firstLine, lastLine }: Extent, { warn }: Context): void {
    const zeros = columns.filter((column) => {
      const seen = this.columns.get(column);
      return seen && !seen.hasValue && seen.first <= lastLine && seen.last >= firstLine;
    });
    if (zeros.length === 0) return;
    const message = text`Every formula in ${columnsNamed(file, zeros)} has the saved value 0, and the workbook shows no
      sign of having been calculated. Recalculate it in a spreadsheet program and save it again, or use
      ${option('exclude', selectorsOf(file, zeros))}.`;
    // A program that saved some true values may have saved true zeros too.
    if (![...this.columns.values()].some(({ hasValue }) => hasValue)) throw invalidInput(message);
    warn('UNCALCULATED_FORMULAS', message);
  }
}
