import { describe, invalidInput } from '../../core/errors.js';
import { option, text } from '../../core/support/message.js';
import type { Context } from '../context.js';
import { type DecimalMark, isNumber, parseNumber } from '../../core/support/parse-number.js';
import type { Dialect, Row } from './row.js';

/** One mark and three digits: a fraction in one half of the world, and thousands in the other. */
const TWO_FACED = /^[-+]?[1-9]\d{0,2}([.,])\d{3}$/;

export const otherMark = (mark: DecimalMark): DecimalMark => (mark === '.' ? ',' : '.');

/** Settles a table's decimal mark on the first cells that show it. */
export class DecimalGuess {
  /** Not known while there have only been integers. */
  mark?: DecimalMark;
  private hasSeenRows = false;

  constructor(
    private readonly dialect: Dialect,
    private readonly context: Context,
  ) {
    this.mark = context.options.decimal;
  }

  consider(rows: readonly Row[], columns: readonly number[]): void {
    if (this.mark || rows.length === 0) return;
    const followsIntegers = this.hasSeenRows;
    this.hasSeenRows = true;
    const votes = { '.': 0, ',': 0 };
    const unsure: Partial<Record<string, string>> = {};
    for (const { cells, line } of rows) {
      for (const j of columns) {
        const cell = cells[j];
        if (typeof cell !== 'string' || !(cell.includes('.') || cell.includes(','))) continue;
        const either = TWO_FACED.exec(cell)?.[1];
        if (either) unsure[either] ??= `${describe(cell)} at ${this.dialect.unit} ${line}, column ${j + 1}`;
        else if (isNumber(parseNumber(cell, '.'))) votes['.']++;
        else if (this.showsDecimalComma(cell)) votes[',']++;
      }
    }
    if (votes['.'] + votes[','] > 0) this.mark = votes[','] > votes['.'] ? ',' : '.';
    else if (unsure['.'] ?? unsure[',']) this.mark = this.byConvention(unsure);
    else return;

    const grouped = unsure[otherMark(this.mark)];
    const isUnproven = !grouped && votes['.'] + votes[','] === 0;
    if (isUnproven && (followsIntegers || this.couldBeThousands(rows, columns))) {
      this.context.warn(
        'GUESSED_THOUSANDS',
        text`Read ${unsure['.'] ?? ''} as a fraction, though other cells are whole numbers. If its point separates
          thousands, use ${option('decimal', ',')}.`,
      );
    }
    if (!grouped) return;
    this.context.warn(
      'GUESSED_THOUSANDS',
      text`Read ${grouped} as thousands. If that mark is a decimal one, use ${option('decimal', otherMark(this.mark))}.`,
    );
  }

  /** Between commas, 555.123.456 is more likely a code than a sign that 4.852 beside it is in the thousands. */
  private showsDecimalComma(cell: string): boolean {
    return isNumber(parseNumber(cell, ',')) && (this.dialect.delimiter !== ',' || cell.includes(','));
  }

  /** Numbers rounded to three places all have the point. Grouped ones lack it below 1.000. */
  private couldBeThousands(rows: readonly Row[], columns: readonly number[]): boolean {
    const has = (j: number, form: RegExp): boolean =>
      rows.some(({ cells }) => typeof cells[j] === 'string' && form.test(cells[j]));
    // Another column is weaker evidence, and none if it is the first, which often numbers the rows.
    const isBeside = (j: number): boolean => this.dialect.delimiter !== ',' && j > 0 && has(j, /^[-+]?\d{3}$/);
    return columns.some((j) => isBeside(j) || (has(j, TWO_FACED) && has(j, /^[-+]?[1-9]\d{0,2}$/)));
  }

  /** Commas between fields go with decimal points, and so do points anywhere but between semicolons. */
  private byConvention(unsure: Partial<Record<string, string>>): DecimalMark {
    const { delimiter } = this.dialect;
    if (delimiter === ',' || (!unsure[','] && delimiter !== ';')) return '.';
    throw invalidInput(
      text`The number ${unsure[','] ?? unsure['.'] ?? ''} could have a decimal mark or a thousands separator, and no
        other cell shows which. Use ${option('decimal', ',')} or ${option('decimal', '.')}.`,
    );
  }
}
