import { describe, invalidInput } from '../../core/errors.js';
import { option, text } from '../../core/support/message.js';
import type { Context } from '../context.js';
import { isPeriod } from './dates.js';
import { type Cell, firstCell, type Row } from './row.js';

/** The same for any two months or any two days, but not for 201501 and 2015. */
const formOf = (period: Cell): string =>
  String(period)
    .replace(/\p{L}+/gu, 'a')
    .replace(/\d+/g, (digits) => '0'.repeat(digits.length < 4 ? 1 : digits.length));

/** Whether two rows of a time series cover different spans, such as a month and a year. */
export const areDifferentPeriods = (one: Cell, other: Cell): boolean =>
  isPeriod(one) && isPeriod(other) && formOf(one) !== formOf(other);

/** The rows from a break in the table to the end of the file. */
export class SecondTable {
  private rows = 0;
  private period?: Cell;

  /** `labelAbove` starts the last row of the first table. */
  constructor(
    private readonly start: Row,
    private readonly labelAbove: Cell,
  ) {}

  add(row: Row): void {
    this.rows++;
    if (this.period === undefined && isPeriod(firstCell(row))) this.period = firstCell(row);
  }

  /** Only a change of period shows that the rows are another table, and not another group in the same one. */
  report(unit: string, { warn }: Context): void {
    const { start, rows } = this;
    const place = `${unit} ${start.line} (${describe(firstCell(start))})`;
    if (!areDifferentPeriods(this.labelAbove, this.period ?? '')) {
      throw invalidInput(
        text`The text in ${place} breaks the rows of numbers, and may head a second table. To read only the first, use
          ${option('skipFooter', rows)}. If all are one table, remove that ${unit}; if it is a row without values, use
          ${option('skipFooter', 0)}.`,
      );
    }
    warn(
      'LINES_SKIPPED',
      text`Read only the first table: another starts in ${place}. To read that one, use ${option('skip', start.line - 1)}.`,
    );
  }
}
