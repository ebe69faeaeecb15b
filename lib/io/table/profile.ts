import { isNumber, parseEitherWay } from '../../core/support/parse-number.js';
import { parseLabelled } from '../../core/input/tables/answers.js';
import { type Cell, type Dialect, filledLength, type Row } from './row.js';
import { countsFrom } from './sequences.js';

/** The numbers of answers such as "5 - Always". They recur in other rows and columns, as names and categories do not. */
function labelledAnswers(rows: readonly Row[]): Map<Cell, number> {
  const firstPlaces = new Map<Cell, { row: Row; column: number }>();
  const answers = new Map<Cell, number>();
  for (const row of rows) {
    row.cells.forEach((cell, column) => {
      const labelled = typeof cell === 'string' && parseLabelled(cell);
      if (!labelled) return;
      const first = firstPlaces.get(cell);
      if (!first) firstPlaces.set(cell, { row, column });
      else if (first.row !== row && first.column !== column) answers.set(cell, labelled.value);
    });
  }
  return answers;
}

/** What the data rows of a sample look like, as the measure for the rows above them. */
export class Profile {
  /** The usual number of cells in a row. */
  readonly length: number;
  /** The same, without columns at the end that are always empty. */
  readonly width: number;
  /** The columns that hold numbers. */
  readonly numeric: number[];
  /** The rows start with 1, 2, 3 or a quoted name before bare numbers, as R writes them. */
  readonly startsWithRowNames: boolean;
  private readonly parsed = new Map<Row, (number | undefined)[]>();
  private readonly answers: Map<Cell, number>;

  constructor(
    rows: readonly Row[],
    private readonly dialect: Dialect,
    private readonly missingValues: readonly string[] = [],
  ) {
    this.answers = labelledAnswers(rows);
    const votes = new Map<number, number>();
    const hasNumber = (row: Row): boolean => this.values(row).some(isNumber);
    const isAllText = !rows.some(hasNumber);
    for (const row of rows) {
      const weight = isAllText || hasNumber(row) ? row.cells.length : 0;
      votes.set(row.cells.length, (votes.get(row.cells.length) ?? 0) + weight);
    }
    this.length = dialect.sparseRows
      ? Math.max(...votes.keys())
      : [...votes].reduce((most, next) => (next[1] > most[1] ? next : most))[0];
    const usual = rows.filter((row) => dialect.sparseRows || row.cells.length === this.length);
    this.width = Math.max(...usual.map(filledLength));

    // The later half is past the titles and the header.
    const lead = new Int32Array(this.width);
    const seen = new Uint8Array(this.width);
    const first = usual.findIndex(hasNumber);
    for (const row of usual.slice(Math.max(first, Math.min(usual.length >> 1, usual.length - 2), 0))) {
      this.values(row).forEach((value, j) => {
        if (isNumber(value)) seen[j] = 1;
        lead[j] += value === undefined ? -1 : Number(isNumber(value));
      });
    }
    this.numeric = [...lead.keys()].filter((j) => seen[j] && lead[j] >= 0);
    this.startsWithRowNames =
      countsFrom(
        1,
        usual.map((row) => this.values(row)[0]),
      ) || usual.every(({ text = '' }) => /^"[^"]*"[^"]+$/.test(text));
  }

  values(row: Row): (number | undefined)[] {
    const parse = (cell: Cell): number | undefined =>
      parseEitherWay(cell) ?? (this.missingValues.some((text) => text.trim() === cell) ? NaN : this.answers.get(cell));
    if (!this.parsed.has(row)) this.parsed.set(row, row.cells.map(parse));
    return this.parsed.get(row)!;
  }

  /** A row's numbers in the numeric columns. */
  numbers(row: Row): number[] {
    const values = this.values(row);
    return this.numeric.map((j) => values[j]).filter(isNumber);
  }

  /** The numeric columns in which a row has text. */
  texts(row: Row): number[] {
    const values = this.values(row);
    return this.numeric.filter((j) => j < values.length && values[j] === undefined);
  }

  /** Whether a row has as many cells as the table, give or take separators at the end. */
  fits(row: Row): boolean {
    return this.dialect.sparseRows || (row.cells.length >= this.width && filledLength(row) <= this.length);
  }

  /** R's write.table gives the column of row names no name, not even an empty one. */
  isOneShort(row: Row): boolean {
    const { delimiter } = this.dialect;
    if (this.width === 2 && this.numeric.length === 2) {
      // One cell above two columns of numbers is a title, unless R wrote it. Without quotes, R puts a space or a tab between them.
      const isName = row.text?.startsWith('"') || (delimiter !== ',' && !/\s/.test(String(row.cells[0])));
      if (!isName || !this.startsWithRowNames) return false;
    }
    return delimiter !== undefined && row.cells.length === this.length - 1 && filledLength(row) === this.width - 1;
  }
}
