import type { DenseMatrix } from '../../../types/index.js';
import { describe, invalidInput } from '../../core/errors.js';
import { joined, option, text } from '../../core/support/message.js';
import type { Context, Loaded } from '../context.js';
import { checkMemory } from '../bytes/limits.js';
import { parseEitherWay, parseNumber } from '../../core/support/parse-number.js';
import { counted } from '../phrases.js';
import { FileColumns } from './select.js';
import { NumberStore } from './store.js';
import { AnnotationCells } from './annotations.js';
import { Answers } from './answers.js';
import { ColumnJudge, reasonFor, type Tally } from './columns.js';
import { DecimalGuess } from './decimal.js';
import { inspectTable } from './inspect.js';
import type { Layout } from './layout.js';
import { NoNumbersError } from './no-numbers.js';
import { assignRoles, type Roles } from './roles.js';
import { type Cell, type Dialect, filledLength, ownText, type Row } from './row.js';

/** No questionnaire is wider, and to keep the answers of each column of a wider table could exhaust the heap. */
const MOST_QUESTIONS = 20_000;

/** The part of the file that the matrix came from. */
export interface Extent {
  file: FileColumns;
  columns: number[];
  firstLine: number;
  lastLine: number;
}

/** Collects the rows of data once the layout is known. Only their numbers, names and labels are kept. */
export class Body {
  private readonly file: FileColumns;
  private readonly tallies: Tally[];
  private readonly columns: number[];
  private readonly store: NumberStore;
  private readonly decimal: DecimalGuess;
  private readonly missing: Set<string | number>;
  private readonly roles: Roles;
  private readonly annotations: AnnotationCells;
  private readonly names: string[] = [];
  private readonly labels: string[] = [];
  /** Each row whose line does not follow that of the row before, with the distance between the two numbers. */
  private readonly jumps: { row: number; offset: number }[] = [];
  private rows = 0;

  constructor(
    private readonly layout: Layout,
    private readonly dialect: Dialect,
    private readonly context: Context,
  ) {
    const { options } = context;
    this.file = new FileColumns(layout.width, layout.names);
    const sample = layout.body.filter((row) => !row.comment);
    const { chosen } = (this.roles = assignRoles(layout, sample, this.file, options));
    this.annotations = new AnnotationCells(this.file, this.file.annotated(options));
    this.columns = [...chosen.keys()].filter((j) => chosen[j]);
    this.tallies = this.columns.map((column) => ({ column, demanded: chosen[column] > 1, numbers: 0, texts: 0 }));
    this.store = new NumberStore((bytes) => checkMemory(bytes, `The table, by row ${this.rows},`, options));
    // As text and as numbers, so that -999 also matches -999.0 and a workbook's cell.
    const missing = (options.missingValues ?? []).map((code) => code.trim());
    this.missing = new Set(missing.flatMap((code) => [code, parseEitherWay(code) ?? code]));
    this.decimal = new DecimalGuess(dialect, context);
    this.decimal.consider(sample, this.columns);
  }

  add(row: Row): void {
    const { cells, line } = row;
    if (cells.length !== this.layout.width) this.checkLength(row);
    if (!this.decimal.mark) this.decimal.consider([row], this.columns);
    for (const tally of this.tallies) {
      const cell = cells[tally.column] ?? '';
      const value = this.parse(cell);
      if (value !== undefined && !Number.isNaN(value)) tally.numbers++;
      this.store.push(value ?? this.addText(tally, String(cell), line));
    }
    const { nameColumn, labelColumn } = this.roles;
    if (nameColumn !== undefined) this.names.push(ownText(cells[nameColumn] ?? ''));
    if (labelColumn !== undefined) this.labels.push(this.labelIn(row, labelColumn));
    this.annotations.add(row);
    if (this.jumps.at(-1)?.offset !== line - this.rows) this.jumps.push({ row: this.rows, offset: line - this.rows });
    this.rows++;
  }

  finish(): { loaded: Loaded; extent: Extent } {
    const { file, dialect, layout, jumps, context } = this;
    const { nameColumn, labelColumn } = this.roles;
    const judge = new ColumnJudge(this.tallies, file, context);
    const numeric = this.tallies.map((tally) => judge.isNumeric(tally, this.decimal.mark ?? '.'));
    const kept = this.columns.filter((_, k) => numeric[k]);
    const isAllAnnotations = this.columns.length === 0 && this.annotations.columns.length > 0;
    if ((kept.length === 0 && !isAllAnnotations) || this.rows === 0) {
      const texts = this.tallies.map(({ firstText }) => firstText?.text ?? '');
      throw new NoNumbersError(dialect, texts, judge.words);
    }
    const matrix = this.gather(numeric, kept.length);

    const hasNames = nameColumn !== undefined && !kept.includes(nameColumn);
    const rowNames = hasNames ? this.names : undefined;
    const reasons = this.reasonsToSetAside(numeric, hasNames ? nameColumn : undefined);
    const hasDetails = [...reasons.values()].some((reason) => reason === layout.known?.details);
    const setAside = judge.reportSetAside(
      reasons,
      hasDetails ? text` To choose others, set ${option('columns')}.` : '',
    );
    judge.reportAnswers(kept.length);
    inspectTable(matrix, file, kept, context);

    const { unit } = dialect;
    const lineOf = (i: number): number => i + jumps.findLast((jump) => jump.row <= i)!.offset;
    const row = (i: number): string => `${unit} ${lineOf(i)}${rowNames?.[i] ? ` (${describe(rowNames[i])})` : ''}`;
    const loaded: Loaded = {
      matrix,
      rowNames,
      columnNames: layout.names && kept.map((column) => layout.names?.[column] ?? ''),
      labels: labelColumn === undefined ? undefined : this.labels,
      annotations: this.annotations.finish((cell, mark) => this.parse(cell, mark), this.decimal.mark),
      origin: { traits: this.traits(kept.length), row, column: (j) => `column ${file.label(kept[j])}`, setAside },
    };
    return { loaded, extent: { file, columns: kept, firstLine: lineOf(0), lastLine: lineOf(this.rows - 1) } };
  }

  /** NaN for a missing cell, and `undefined` for text. */
  private parse(cell: Cell, mark = this.decimal.mark ?? '.'): number | undefined {
    const value = typeof cell === 'number' ? cell : parseNumber(cell, mark);
    return this.missing.size > 0 && this.missing.has(value ?? cell) ? NaN : value;
  }

  /** Gives the value that the cell has if its column turns out to be of answers such as "5 - Always". */
  private addText(tally: Tally, cell: string, line: number): number {
    if (tally.texts++ === 0) {
      tally.firstText = { text: ownText(cell), place: `${this.dialect.unit} ${line}` };
      if (this.tallies.length <= MOST_QUESTIONS) tally.answers = new Answers();
    }
    return this.parse(tally.answers?.add(cell) ?? NaN) ?? NaN;
  }

  private reasonsToSetAside(numeric: boolean[], rowNames: number | undefined): Map<number, string> {
    // Separators at the ends of rows, and a sheet's margin, make empty columns that nobody meant.
    const isMeant = (column: number): boolean => column < this.layout.required || !!this.file.names?.[column];
    const judged = this.tallies.filter(({ column, texts }, k) => !numeric[k] && (texts > 0 || isMeant(column)));
    const others = [
      ...[...this.roles.setAside].filter(([column, reason]) => reason === 'text' || isMeant(column)),
      ...judged.map((tally): [number, string] => [tally.column, reasonFor(tally)]),
    ];
    const reasons = new Map(rowNames === undefined ? [] : [[rowNames, 'row names']]);
    for (const [column, reason] of others.sort(([one], [other]) => one - other)) {
      if (column !== rowNames) reasons.set(column, reason);
    }
    return reasons;
  }

  private traits(kept: number): string[] {
    const { file, dialect, layout } = this;
    // A single column shows no delimiter.
    const traits = dialect.delimiter && layout.width === 1 ? ['text'] : [...dialect.traits];
    if (layout.known) traits.push(layout.known.name);
    if (this.decimal.mark === ',') traits.push('decimal comma');
    if (!dialect.names) traits.push(layout.headerLine ? `header on ${dialect.unit} ${layout.headerLine}` : 'no header');
    const { columns, exclude } = this.context.options;
    if (columns ?? exclude) traits.push(`${kept} of ${file.count} columns`);
    const { labelColumn } = this.roles;
    if (labelColumn !== undefined) traits.push(`labels in column ${file.label(labelColumn)}`);
    return traits;
  }

  private checkLength(row: Row): void {
    const { width, required } = this.layout;
    if (row.cells.length >= required && filledLength(row) <= width) return;
    const { unit, delimiter } = this.dialect;
    const tooLong = row.cells.length > width;
    const remedies = [
      tooLong ? 'Remove the extra cells' : 'Write NA for each missing value',
      ...(tooLong && delimiter ? ['quote cells that hold the delimiter'] : []),
      ...(delimiter === ',' && width <= 2
        ? [text`use ${option('decimal', ',')} for one column with decimal commas`]
        : []),
      ...(delimiter ? [text`set ${option('delimiter')}`] : []),
    ];
    throw invalidInput(
      text`There ${row.cells.length === 1 ? 'is' : 'are'} ${counted(row.cells.length, 'cell')} in ${unit} ${row.line}, but
        the table has ${counted(tooLong ? width : required, 'column')}. ${joined(remedies, ', ')}, or leave out ${unit}s
        around the table with ${option('skip')} or ${option('skipFooter')}.`,
    );
  }

  private labelIn({ cells, line }: Row, column: number): string {
    const cell = cells[column] ?? '';
    if (cell !== '' && !Number.isNaN(cell)) return ownText(cell);
    throw invalidInput(
      `The label at ${this.dialect.unit} ${line}, column ${this.file.label(column)} is empty. Give every row a label.`,
    );
  }

  private gather(numeric: boolean[], columns: number): DenseMatrix {
    const data = new Float64Array(this.rows * columns);
    let from = 0;
    let to = 0;
    this.store.drain((values) => {
      for (let k = 0; k < values.length; k++) {
        if (numeric[from]) data[to++] = values[k];
        if (++from === numeric.length) from = 0;
      }
    });
    return { data, rows: this.rows, columns };
  }
}
