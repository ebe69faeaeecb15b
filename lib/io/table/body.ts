import type { DenseMatrix } from '../../../types/index.js';
import { describe, invalidInput } from '../../core/errors.js';
import { addText, ColumnJudge, reasonFor, type Tally } from '../../core/input/tables/judge.js';
import { BESIDE_LIST, itemsOf, type ListColumn } from '../../core/input/tables/lists.js';
import { joined, option, text } from '../../core/support/message.js';
import { parseEitherWay, parseNumber } from '../../core/support/parse-number.js';
import { counted } from '../../core/support/phrases.js';
import { checkMemory } from '../bytes/limits.js';
import type { Contents, Context } from '../context.js';
import { AnnotationCells } from './beside.js';
import { type ColumnPlan, planColumns } from './columns.js';
import { DecimalGuess } from './decimal.js';
import { NoNumbersError } from './no-numbers.js';
import { type Cell, type Dialect, filledLength, type Layout, ownText, type Row } from './row.js';
import { ExcludedRows, type FileColumns } from './select.js';
import { areDistinct } from './sequences.js';
import { NumberStore } from './store.js';
import { CHOOSE_OTHERS, reportSetAside, wordingFor } from './wording.js';

export type TableContents = Contents & Required<Pick<Contents, 'kept' | 'lines'>>;

/** Collects the rows of data once the layout is known. Only their numbers, names and labels are kept. */
export class Body {
  private readonly file: FileColumns;
  private readonly tallies: Tally[];
  private readonly columns: number[];
  private readonly store: NumberStore;
  private readonly decimal: DecimalGuess;
  private readonly missing: Set<string | number>;
  private readonly plan: ColumnPlan;
  private readonly annotations: AnnotationCells;
  private readonly excluded?: ExcludedRows;
  private readonly ids: string[] = [];
  private readonly families: string[] = [];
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
    const sample = layout.body.filter((row) => !row.comment);
    const { chosen, file, idColumn } = (this.plan = planColumns(layout, sample, options));
    this.file = file;
    this.annotations = new AnnotationCells(file, file.annotated(options));
    this.columns = [...chosen.keys()].filter((j) => chosen[j]);
    this.tallies = this.columns.map((column) => ({ column, demanded: chosen[column] > 1, numbers: 0, texts: 0 }));
    this.store = new NumberStore((bytes) => checkMemory(bytes, `The table, by row ${this.rows},`, options));
    // As text and as numbers, so that -999 also matches -999.0 and a workbook's cell.
    const missing = (options.missingValues ?? []).map((code) => code.trim());
    this.missing = new Set(missing.flatMap((code) => [code, parseEitherWay(code) ?? code]));
    this.decimal = new DecimalGuess(dialect, context);
    this.decimal.consider(sample, this.columns);
    if (options.excludeRows) {
      const names = idColumn === undefined ? [] : sample.map(({ cells }) => String(cells[idColumn] ?? ''));
      this.excluded = new ExcludedRows(options.excludeRows, dialect.unit, names);
    }
  }

  add(row: Row): void {
    const { line } = row;
    const { idColumn, labelColumn, list } = this.plan;
    const id = idColumn === undefined ? undefined : ownText(row.cells[idColumn] ?? '');
    if (this.excluded?.has(line, id)) return;
    if (row.cells.length !== this.layout.width) this.checkLength(row);
    if (!this.decimal.mark) this.decimal.consider([row], this.columns);
    const cells = list ? this.withItems(row, list) : row.cells;
    for (const tally of this.tallies) {
      const cell = cells[tally.column] ?? '';
      const value = this.parse(cell);
      if (value !== undefined && !Number.isNaN(value)) tally.numbers++;
      this.store.push(value ?? this.parse(addText(tally, String(cell), line, this.tallies.length))!);
    }
    if (id !== undefined) this.ids.push(id);
    const families = this.layout.known?.families;
    if (families !== undefined) this.families.push(ownText(cells[families]));
    if (labelColumn !== undefined) this.labels.push(this.labelIn(row, labelColumn));
    this.annotations.add(row);
    if (this.jumps.at(-1)?.offset !== line - this.rows) this.jumps.push({ row: this.rows, offset: line - this.rows });
    this.rows++;
  }

  finish(): TableContents {
    const { file, dialect, layout, jumps, context } = this;
    const { nameColumn, labelColumn } = this.plan;
    const { unit } = dialect;
    this.excluded?.finish(this.rows);
    const judge = new ColumnJudge(
      this.tallies,
      wordingFor(file, context, (line) => `${unit} ${line}`),
    );
    const numeric = this.tallies.map((tally) => judge.isNumeric(tally, this.decimal.mark ?? '.'));
    const kept = this.columns.filter((_, k) => numeric[k]);
    const isAllAnnotations = this.columns.length === 0 && this.annotations.columns.length > 0;
    if ((kept.length === 0 && !isAllAnnotations) || this.rows === 0) {
      const texts = this.tallies.map(({ firstText }) => firstText?.text ?? '');
      throw new NoNumbersError(dialect, texts, judge.words);
    }
    const matrix = this.gather(numeric, kept.length);

    const hasNames = nameColumn !== undefined && !kept.includes(nameColumn);
    const reasons = this.reasonsToSetAside(numeric, hasNames ? nameColumn : undefined);
    const isChoice = [...reasons.values()].some((reason) => reason === layout.known?.details || reason === BESIDE_LIST);
    const setAside = reportSetAside(file, reasons, context, isChoice ? CHOOSE_OTHERS : '');
    judge.reportAnswers(kept.length);
    return {
      matrix,
      file,
      kept,
      lines: { unit, numberOf: (i) => i + jumps.findLast((jump) => jump.row <= i)!.offset },
      rowNames: hasNames ? this.ids : undefined,
      rowIds: this.rowIds(kept, hasNames),
      labels: labelColumn === undefined ? undefined : this.labels,
      annotations: this.annotations.finish((cell, mark) => this.parse(cell, mark), this.decimal.mark),
      valueLabels: judge.valueLabels,
      traits: this.traits(kept.length),
      setAside,
    };
  }

  private rowIds(kept: readonly number[], hasNames: boolean): Contents['rowIds'] {
    const { idColumn } = this.plan;
    if (idColumn === undefined || kept.includes(idColumn) || !(hasNames || areDistinct(this.ids))) return undefined;
    const own = { name: this.file.names?.[idColumn] ?? '', values: this.ids };
    return this.families.length > 0 ? [{ name: 'FID', values: this.families }, own] : [own];
  }

  private withItems({ cells, line }: Row, list: ListColumn): Cell[] {
    const cell = cells[list.column] ?? '';
    const items = itemsOf(cell, list);
    if (items) return [...Array.from({ length: this.layout.width }, (_, j) => cells[j] ?? ''), ...items];
    throw invalidInput(
      text`Found ${describe(cell)} at ${this.dialect.unit} ${line}, column ${this.file.label(list.column)}, where other
        rows have a list of ${list.length} numbers. Correct it, or use ${option('excludeRows', `#${line}`)}.`,
    );
  }

  /** NaN for a missing cell, and `undefined` for text. */
  private parse(cell: Cell, mark = this.decimal.mark ?? '.'): number | undefined {
    const value = typeof cell === 'number' ? cell : parseNumber(cell, mark);
    return this.missing.size > 0 && this.missing.has(value ?? cell) ? NaN : value;
  }

  private reasonsToSetAside(numeric: boolean[], rowNames: number | undefined): Map<number, string> {
    // Separators at the ends of rows, and a sheet's margin, make empty columns that nobody meant.
    const isMeant = (column: number): boolean => column < this.layout.required || !!this.file.names?.[column];
    const judged = this.tallies.filter(({ column, texts }, k) => !numeric[k] && (texts > 0 || isMeant(column)));
    const others = [
      ...[...this.plan.setAside].filter(([column, reason]) => reason === 'text' || isMeant(column)),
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
    const { labelColumn, list } = this.plan;
    if (labelColumn !== undefined) traits.push(`labels in column ${file.label(labelColumn)}`);
    if (list) traits.push(`lists of ${list.length} in column ${file.label(list.column)}`);
    return [...traits, ...(this.excluded?.traits ?? [])];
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
