import { failure, invalidInput } from '../../core/errors.js';
import { option, text } from '../../core/support/message.js';
import type { Context } from '../context.js';
import { isNumber, parseEitherWay } from '../../core/support/parse-number.js';
import { Body, type TableContents } from './body.js';
import { Footer } from './footer.js';
import { findLayout } from './layout.js';
import { NoNumbersError } from './no-numbers.js';
import type { Dialect, Layout, Row } from './row.js';
import { Sample } from './sample.js';

/** Each column costs some objects, which past this many would exhaust the JavaScript heap. */
const MAX_COLUMNS = 2_000_000;

interface Started {
  layout: Layout;
  body: Body;
  footer: Footer;
}

/** Makes a matrix of the rows of a text file, a sheet or a JSON document, as they arrive. */
export class TableReader {
  private readonly sample = new Sample<Row>();
  private started?: Started;
  /** The rows below the sample's header. It starts below 0 where some of them are to be skipped. */
  private rows = 0;
  private waitingComment?: Row;
  private readonly commentedOut = { count: 0, firstLine: 0 };

  constructor(
    private readonly dialect: Dialect,
    private readonly context: Context,
  ) {}

  add(row: Row): void {
    if (!this.dialect.exact && row.cells.every((cell) => cell === '')) return;
    if (row.cells.length > MAX_COLUMNS) {
      throw failure(
        'TOO_LARGE',
        `There are ${row.cells.length} cells in ${this.dialect.unit} ${row.line}, over the limit of ${MAX_COLUMNS}. ` +
          'Save the table as .npy, or with its rows and columns swapped.',
      );
    }
    if (this.started) return this.addToBody(row);
    if (row.comment && this.sample.items.length === 0) {
      // Of the comments at the top, which may be many, only the last can be the header.
      if (this.waitingComment) this.noteComment(this.waitingComment);
      this.waitingComment = row;
    } else if (this.sample.add(row, row.cells.length)) {
      this.start();
    }
  }

  finish(): TableContents {
    if (!this.started && this.sample.items.length === 0) throw new NoNumbersError(this.dialect);
    const { layout, body, footer } = this.started ?? this.start();
    if (this.rows < (layout.declaredRows ?? 0)) {
      throw invalidInput(
        `The file is cut short: it announces ${layout.declaredRows} rows, but has ${Math.max(this.rows, 0)}. ` +
          'Copy it again, or correct that number if you removed rows.',
      );
    }
    footer.finish();
    const { count, firstLine } = this.commentedOut;
    if (count > 0) {
      this.context.warn(
        'LINES_SKIPPED',
        text`Skipped line ${firstLine}${count > 1 ? ` and ${count - 1} more` : ''} as comments, though they hold numbers.
          If they are data, use ${option('comment', '')}.`,
      );
    }
    return body.finish();
  }

  private start(): Started {
    const above = this.waitingComment ? [this.waitingComment] : [];
    const layout = findLayout([...above, ...this.sample.items.splice(0)], this.dialect, this.context);
    const body = new Body(layout, this.dialect, this.context);
    const footer = new Footer(layout.width, this.dialect, this.context, (row) => body.add(row));
    this.started = { layout, body, footer };
    this.rows -= layout.rowsToSkip ?? 0;
    for (const row of above) if (row.line !== layout.headerLine) this.noteComment(row);
    for (const row of layout.body.splice(0)) this.addToBody(row);
    return this.started;
  }

  private addToBody(row: Row): void {
    if (this.rows++ < 0) return;
    if (row.comment) this.noteComment(row);
    else this.started?.footer.add(row);
  }

  /** A row whose name starts with the comment mark must not vanish unnoticed. */
  private noteComment({ cells, line }: Row): void {
    const rest = cells.slice(1).map(parseEitherWay);
    const isLikeRow = cells.length === (this.started?.layout.width ?? cells.length);
    if (!isLikeRow || rest.filter(isNumber).length <= rest.length / 2) return;
    if (this.commentedOut.count++ === 0) this.commentedOut.firstLine = line;
  }
}
