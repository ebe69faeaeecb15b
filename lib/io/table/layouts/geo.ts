import { invalidInput } from '../../../core/errors.js';

/** How a series matrix starts, or a DataSet in the SOFT format. */
const START = /^"?(?:!(?:series|sample)_\w|\^(?:database|dataset) =)/i;
const MARK = /^"?!(?:series_matrix|dataset)_table_(begin|end)\b/i;

/**
 * Picks the table out of a file from the Gene Expression Omnibus, where it lies between two marks. This works on
 * lines, since the notes around it may be longer than the sample, and need not pair their quotes.
 */
export class GeoFrame {
  private place: 'before' | 'inside' | 'after' = 'before';
  private beginLine?: number;
  private rows = 0;

  static startsWith(firstLine: string): boolean {
    return START.test(firstLine) || MARK.exec(firstLine)?.[1].toLowerCase() === 'begin';
  }

  /** Whether the next line belongs to the table. */
  holds(content: string, line: number): boolean {
    const mark = MARK.exec(content)?.[1].toLowerCase();
    if (mark === 'begin') {
      if (this.beginLine) throw invalidInput(`A second table begins on line ${line}. Save each in a file of its own.`);
      [this.place, this.beginLine] = ['inside', line];
    } else if (mark === 'end') {
      this.place = 'after';
    } else if (this.place === 'before' && !/^"?[!^#]/.test(content) && /\t.*\d|^"?ID_REF/.test(content)) {
      // Someone has removed the marks.
      this.place = 'inside';
    }
    const isRow = !mark && this.place === 'inside';
    if (isRow) this.rows++;
    return isRow;
  }

  finish(): void {
    if (this.place === 'inside' && this.beginLine) {
      throw invalidInput(
        `The GEO file is cut short: the table that begins on line ${this.beginLine} has no end mark. Download it again.`,
      );
    }
    if (this.rows > 1) return;
    throw invalidInput(
      'The GEO file has no values in its table, as is usual for sequencing studies. ' +
        "Look for the counts among the series' supplementary files.",
    );
  }
}
