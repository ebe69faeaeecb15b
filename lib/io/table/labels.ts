import { type Cell, isDate } from '../../core/input/tables/cell.js';

/** What people write above a column of row names. */
const CORNER =
  /^(?:gene|probe|feature|sample|subject|patient|participant|species|site|well|name|label|index|id)s?(?:[ _.]?(?:id|name))?$/i;

/** What laboratories write for "not detected". Only `missingValues` makes it missing, but it is never a name or a unit. */
const NOT_DETECTED = /^(?:n[./]?[dq]\.?|b\.?d\.?l\.?|bl?o?q|< ?[a-z]+)$/i;

export const isCorner = (cell: Cell): boolean => CORNER.test(String(cell));

export const isNotDetected = (cell: Cell): boolean => NOT_DETECTED.test(String(cell));

export const hasDigit = (cell: Cell): boolean => /\d/.test(String(cell));

/** Such as 2015, 201501, 20150131, 2015-01, 2015Q1 and 1959:01. */
const YEAR_FIRST = /^(?:18|19|20)\d\d(?:[-:/. ]?[mqw]?\d\d?|[01]\d[0-3]\d)?$/i;

/** Such as Q1 2015, 01/2015 and Jan-15. */
const YEAR_LAST = /^(?:q?\d\d?|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-/ ](?:19|20)?\d\d$/i;

/** What names a row of a time series: a date, a month, a quarter or a year. */
export const isPeriod = (cell: Cell): boolean =>
  isDate(cell) || YEAR_FIRST.test(String(cell)) || YEAR_LAST.test(String(cell));

/** The same for "r1" and "r20". */
const stemOf = (cell: Cell): string => String(cell).replace(/\d+/g, '0');

/** The same for "A1" and "B20", or for "New York" and "North Dakota". */
const shapeOf = (cell: Cell): string => stemOf(cell).replace(/\p{L}+/gu, 'a');

/** Words, as opposed to a mistyped number such as "l.2" or a code such as "r9". */
export const isProse = (text: string): boolean =>
  /[:=]|^[*(]/.test(text) || (/\p{L}{3}|\p{Lo}/u.test(text) && (/\s/.test(text) || !hasDigit(text)));

/** The cells that start some rows of data, as the measure for a cell that may start another. */
export class Labels {
  private readonly stems = new Set<string>();
  private readonly shapes = new Set<string>();
  private numbered = 0;
  count = 0;

  constructor(cells: readonly Cell[] = []) {
    for (const cell of cells) this.add(cell);
  }

  /** Most have digits, as wells and dates do. */
  get areNumbered(): boolean {
    return this.numbered > this.count / 2;
  }

  add(cell: Cell): void {
    this.stems.add(stemOf(cell));
    this.shapes.add(shapeOf(cell));
    this.numbered += Number(hasDigit(cell));
    this.count++;
  }

  /** Whether a cell is one of them, but for its digits. */
  continueWith(cell: Cell): boolean {
    return cell !== '' && this.stems.has(stemOf(cell));
  }

  resemble(cell: Cell): boolean {
    return this.shapes.has(shapeOf(cell));
  }
}
