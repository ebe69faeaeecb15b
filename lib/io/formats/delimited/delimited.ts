import type { Bytes } from '../../bytes/bytes.js';
import type { Contents, Context } from '../../context.js';
import { guessDelimiter, splitFields, WHITESPACE } from './fields.js';
import { meansMissing } from '../../../core/support/parse-number.js';
import { OpenRecord, unclosedQuote } from './quotes.js';
import { GeoFrame } from '../../table/layouts/geo.js';
import { TableReader } from '../../table/reader.js';
import { Sample } from '../../table/sample.js';
import { forEachLine, IdleLines } from '../../bytes/text.js';

const KINDS: Record<string, string | undefined> = {
  ',': 'comma-separated',
  ';': 'semicolon-separated',
  '\t': 'tab-separated',
  [WHITESPACE]: 'whitespace-separated',
};

interface Line {
  text: string;
  line: number;
}

/** The text after the mark, if this is a comment. A spreadsheet error such as #N/A is a cell. */
function commentIn(text: string, mark: string): string | undefined {
  const start = text.trimStart();
  if (mark === '' || !start.startsWith(mark)) return undefined;
  return meansMissing(/^[^\s,;|]*/.exec(start)![0]) ? undefined : start.slice(mark.length);
}

/** Turns lines into the rows of a table. */
class Records {
  readonly table: TableReader;
  private open?: OpenRecord;

  constructor(
    private readonly delimiter: string,
    private readonly mark: string,
    context: Context,
  ) {
    const kind = KINDS[delimiter] ?? `separated by ${JSON.stringify(delimiter)}`;
    this.table = new TableReader({ traits: [kind], unit: 'line', delimiter }, context);
  }

  add({ text, line }: Line): void {
    if (this.open) return this.continueRecord(this.open, text, line);
    const comment = commentIn(text, this.mark);
    const cells = splitFields(comment ?? text, this.delimiter);
    if (cells) this.table.add({ cells, line, text, comment: comment !== undefined });
    else if (comment === undefined) this.open = new OpenRecord(text, line, this.delimiter);
  }

  private continueRecord(open: OpenRecord, text: string, lastLine: number): void {
    const cells = open.add(text, lastLine);
    if (!cells) return;
    this.open = undefined;
    this.table.add({ cells, line: open.line, lastLine, text: open.text });
  }

  finish(): Contents {
    if (this.open) throw unclosedQuote(this.open.line);
    return this.table.finish();
  }
}

/** CSV, TSV and whitespace tables. */
export async function readDelimited(bytes: Bytes, context: Context): Promise<Contents> {
  const { skip = 0, comment: mark = '#' } = context.options;
  let { delimiter } = context.options;
  let geo: GeoFrame | undefined;
  const start = (lines: Line[]): Records => {
    const judged = lines.map(({ text }) => text).filter((text) => commentIn(text, mark) === undefined);
    delimiter ??= guessDelimiter(judged, context.options.decimal);
    const started = new Records(delimiter, mark, context);
    for (const line of lines) started.add(line);
    return started;
  };

  const sample = new Sample<Line>();
  const idle = new IdleLines();
  let records: Records | undefined;
  await forEachLine(bytes, context, (text, line) => {
    // Excel's own note of the delimiter.
    if (line === 1 && /^"?sep=[^"]"?[,;\s]*$/i.test(text)) return void (delimiter ??= text[text.indexOf('=') + 1]);
    if (line <= skip || text.startsWith('```')) return;
    if (!/\S/.test(text)) return idle.add(line);
    if (!geo && !records && sample.items.length === 0 && GeoFrame.startsWith(text)) geo = new GeoFrame();
    if (geo && !geo.holds(text, line)) return idle.add(line);
    const isComment = commentIn(text, mark) !== undefined;
    if (isComment || !/[^\s,;|"]/.test(text)) idle.add(line);
    if (records) return records.add({ text, line });
    if (sample.add({ text, line }, isComment ? 0 : text.length / 4)) records = start(sample.items.splice(0));
  });
  geo?.finish();
  return (records ?? start(sample.items)).finish();
}
