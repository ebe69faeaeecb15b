import { type FlipPAError, invalidInput } from '../../../core/errors.js';
import { splitFields } from './fields.js';
import { isNumber, parseEitherWay } from '../../../core/support/parse-number.js';

/**
 * More lines than this in one record means a quote that was never closed. A survey's row of questions may have many
 * short ones. Each line with a quote has the whole record parsed again, so a long record gets fewer.
 */
const MAX_LINES = { short: 1000, long: 100 };
const LONG_RECORD = 200_000;

export const unclosedQuote = (line: number): FlipPAError =>
  invalidInput(`A quote opens on line ${line} and does not close at the end of a cell. Close it, or remove it.`);

const countNumbers = (cells: readonly string[]): number => cells.map(parseEitherWay).filter(isNumber).length;

/** A record whose line ended inside quotes. */
export class OpenRecord {
  private readonly lines: string[];
  private length = 0;

  constructor(
    first: string,
    readonly line: number,
    private readonly delimiter: string,
  ) {
    this.lines = [first];
  }

  get text(): string {
    return this.lines.join('\n');
  }

  /** Gives the record's cells, if this line completes it. */
  add(content: string, line: number): string[] | undefined {
    this.lines.push(content);
    this.length += content.length;
    if (line - this.line > MAX_LINES[this.length > LONG_RECORD ? 'long' : 'short']) throw unclosedQuote(this.line);
    const cells = content.includes('"') ? splitFields(this.text, this.delimiter) : undefined;
    if (!cells || !this.swallowsRows(cells)) return cells;
    throw invalidInput(
      `A quote opens on line ${this.line} and closes only on line ${line}, which would make one cell of several rows. ` +
        'Remove it, or close it where its cell ends.',
    );
  }

  /** A stray quote and a later inch mark enclose lines that are rows themselves. A true note spreads one row over all. */
  private swallowsRows(record: readonly string[]): boolean {
    const numbers = countNumbers(record);
    const isRow = (content: string): boolean => {
      const cells =
        splitFields(content, this.delimiter) ?? splitFields(content.replace(/"(?=[^"]*$)/, ''), this.delimiter) ?? [];
      // The text after a stray quote may hold the delimiter. That is told from a list only by several numbers.
      const fits = cells.length === record.length || (cells.length > record.length && numbers >= 3);
      return fits && countNumbers(cells) >= Math.max(1, numbers / 2);
    };
    return isRow(this.lines[0]) && this.lines.slice(1).some(isRow);
  }
}
