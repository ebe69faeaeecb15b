import { describe, invalidInput } from '../../core/errors.js';
import { option, text } from '../../core/support/message.js';
import type { Context } from '../context.js';
import { parseEitherWay } from '../../core/support/parse-number.js';
import { isPeriod, isProse, Labels } from './labels.js';
import { type Cell, type Dialect, filledCells, firstCell, linesOf, ownText, type Row } from './row.js';

/** One of these words, as in "Column mean", "Mean (n=3)" or "Total:". */
const named = (words: string): RegExp =>
  new RegExp(`^(?:(?:grand|overall|column|col\\.?) )?(?:${words})(?: values?| of .*)?\\.?(?: ?\\(.*\\))?:?$`, 'i');

const SUMMARY = named(
  '(?:sub)?totals?|sums?|summe|gesamt|means?|averages?|avg|medians?|mittelwert|moyenne|variance|' +
    '(?:std?|standard)[. _]{0,2}(?:dev(?:iation)?|err(?:or)?)|minimum|maximum',
);

/** These also name people, places and elements, so they count only beside one of the above. */
const POSSIBLE_SUMMARY = named('s\\.?d|std|s\\.?e\\.?m?|%? ?(?:cv|rsd) ?%?|var|min|max|n|count|range|iqr|q[13]|all');

const NOTE_HEADING = /^(?:notes?|sources?|comments?|legend|end)$/i;

/** More rows than this are not a footer. */
const MOST_NOTES = 50;

/** The rows above that show what a row's name looks like. */
const LABELS_SEEN = 1000;

type Kind = 'data' | 'note' | 'summary' | 'possible summary';

const isText = (cell: Cell): boolean => parseEitherWay(cell) === undefined;

const isApart = (above: Row, row: Row): boolean => row.line > (above.lastLine ?? above.line) + 1;

/** The same for any two months or any two days, but not for 201501 and 2015. */
const formOf = (period: Cell): string =>
  String(period)
    .replace(/\p{L}+/gu, 'a')
    .replace(/\d+/g, (digits) => '0'.repeat(digits.length < 4 ? 1 : digits.length));

/** Whether two rows of a time series cover different spans, such as a month and a year. */
const areDifferentPeriods = (one: Cell, other: Cell): boolean =>
  isPeriod(one) && isPeriod(other) && formOf(one) !== formOf(other);

/** The rows from a break in the table to the end of the file. */
class SecondTable {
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

/** Holds back rows that would be a footer if the file ended there, and passes on the rest. */
export class Footer {
  private readonly held: { row: Row; kind: Kind }[] = [];
  private readonly labels = new Labels();
  /** The last row passed on, and how many of those followed an empty line. */
  private last?: Row;
  private gaps = 0;
  private second?: SecondTable;
  private hasUnnamedRow = false;
  /** The first column in which a row so far has anything. */
  private margin = Infinity;
  /** Whether all the labels seen are dates, months or years. */
  private isSeries = true;
  /** The last row passed on, if it alone is apart or unnamed, as a row of formulas often is. */
  private oddOneOut?: Row;
  private keptSummary?: Row;

  constructor(
    private readonly width: number,
    private readonly dialect: Dialect,
    private readonly context: Context,
    private readonly pass: (row: Row) => void,
  ) {}

  add(row: Row): void {
    if (this.second) return this.second.add(row);
    const { skipFooter } = this.context.options;
    const isGuessing = skipFooter === undefined && !this.dialect.exact && this.labels.count > 0;
    const kind = isGuessing ? this.kindOf(row) : 'data';
    this.held.push({ row, kind });
    if (isGuessing && kind === 'data' && this.startSecondTable(row)) return;
    this.release(this.held.length - (skipFooter ?? (kind === 'data' ? 0 : MOST_NOTES)));
  }

  finish(): void {
    const { held, context, dialect } = this;
    if (context.options.skipFooter !== undefined) return;
    this.second?.report(dialect.unit, context);
    this.releaseDoubtful();
    const kept = this.keptSummary ?? (dialect.exact ? undefined : this.oddOneOut);
    if (kept) {
      context.warn(
        'POSSIBLE_SUMMARY',
        text`Read ${linesOf([kept], dialect.unit)}, starting ${describe(firstCell(kept))}, as data. If it sums up other
          rows, remove it, or set ${option('skipFooter')} to the number of such rows at the end.`,
      );
    }
    if (held.length === 0) return;
    const rows = held.map(({ row }) => row);
    context.warn(
      'LINES_SKIPPED',
      text`Skipped ${linesOf(rows, dialect.unit)} below the data as a note or a summary, starting
        ${describe(firstCell(rows[0]))}. If it is data, use ${option('skipFooter', 0)}.`,
    );
  }

  /** Tells whether this row of data follows a title, or an empty line at which months give way to years. */
  private startSecondTable(row: Row): boolean {
    const { held, last } = this;
    if (!last || (held.length === 1 && !isApart(last, row))) return false;
    let start = held.findIndex(
      ({ row: note, kind }, k) => kind === 'note' && this.isTitle(note, held[k - 1]?.row ?? last),
    );
    if (start < 0 && areDifferentPeriods(firstCell(last), firstCell(row))) {
      start = held.findIndex(({ kind }) => kind === 'note' || kind === 'data');
    }
    if (start < 0) return false;
    this.second = new SecondTable(held[start].row, firstCell(last));
    for (const moved of held.splice(start)) this.second.add(moved.row);
    return true;
  }

  /** Text alone in its row is otherwise the name of a row without values. */
  private isTitle(note: Row, above: Row): boolean {
    const { labels, gaps } = this;
    const title = String(firstCell(note));
    if (labels.count < 2 || labels.resemble(title) || !this.isAtMargin(note)) return false;
    const isSetApart = isApart(above, note) && gaps <= labels.count / 4;
    return isSetApart || title.includes(':') || (labels.areNumbered && /\s/.test(title));
  }

  private isAtMargin(row: Row): boolean {
    return row.cells.indexOf(firstCell(row)) <= this.margin;
  }

  /** Keeps as data what nothing shows to be a summary: an SD without a Mean, or a lone Max above one. */
  private releaseDoubtful(): void {
    const kinds = this.held.map(({ kind }) => kind);
    const first = kinds.indexOf('possible summary');
    if (first < 0) return;
    const { row } = this.held[first];
    const isLone = first === 0 && kinds[1] === 'summary' && !/^(?:n|count)$/i.test(String(firstCell(row)));
    if (kinds.includes('summary') && !isLone) return;
    this.keptSummary ??= row;
    this.release(isLone ? 1 : kinds.lastIndexOf('possible summary') + 1);
  }

  private isFirstApart(row: Row): boolean {
    return this.gaps === 0 && this.last !== undefined && isApart(this.last, row);
  }

  private observe(row: Row): void {
    const { labels, last } = this;
    const isOdd = (this.isFirstApart(row) && !isText(firstCell(row))) || (row.cells[0] === '' && !this.hasUnnamedRow);
    this.oddOneOut = isOdd && labels.count >= 2 ? row : undefined;
    if (last && isApart(last, row)) this.gaps++;
    this.hasUnnamedRow ||= !isText(row.cells[0]);
    this.last = row;
    if (labels.count >= LABELS_SEEN) return;
    labels.add(ownText(firstCell(row)));
    this.margin = Math.min(this.margin, row.cells.indexOf(firstCell(row)));
    this.isSeries &&= isPeriod(firstCell(row));
  }

  private release(count: number): void {
    for (let k = 0; k < count; k++) {
      const { row, kind } = this.held.shift()!;
      if (kind === 'summary') this.keptSummary ??= row;
      this.observe(row);
      this.pass(row);
    }
  }

  private kindOf(row: Row): Kind {
    const first = firstCell(row);
    if (typeof first !== 'string') return 'data';
    if (this.breaksSeries(row, first)) return 'note';
    // A title may start with a year or a number, as in "2. Annual figures".
    const startsAsText = /^[\p{L}*(%]/u.test(first);
    if (!startsAsText && !(/\s\p{L}{3}/u.test(first) && !isPeriod(first) && this.isAtMargin(row))) return 'data';
    if (SUMMARY.test(first)) return 'summary';
    // Q3 below Q1 and Q2 is a quarter.
    if (POSSIBLE_SUMMARY.test(first)) return this.labels.continueWith(first) ? 'data' : 'possible summary';
    return this.width >= 2 && this.isNote(row, first) ? 'note' : 'data';
  }

  /** Among dated rows, one with neither a date nor a number is no observation, whatever it says. */
  private breaksSeries(row: Row, first: string): boolean {
    if (!this.isSeries || !/[^\d\s.,:/-].*[^\d\s.,:/-]/.test(first) || isPeriod(first)) return false;
    return this.width >= 2 && filledCells(row).every(isText);
  }

  /** A row without numbers may also be a name without values, or a mistyped number. */
  private isNote(row: Row, first: string): boolean {
    const isMisfit = row.cells.length !== this.width;
    const isAlone = row.cells.findLastIndex((cell) => cell !== '') === row.cells.indexOf(first);
    if (!isAlone && !isMisfit) return false;
    if (!filledCells(row).every(isText)) return false;
    if (NOTE_HEADING.test(first) || this.held.length > 0 || this.isFirstApart(row)) return true;
    if (!isProse(first)) return !isAlone && filledCells(row).some((cell) => isProse(String(cell)));
    const { labels } = this;
    return isMisfit && !this.dialect.sparseRows ? !labels.continueWith(first) : !labels.resemble(first);
  }
}
