import { describe, invalidInput } from '../../core/errors.js';
import { option, text } from '../../core/support/message.js';
import type { Context } from '../context.js';
import { counted } from '../../core/support/phrases.js';
import { hasDigit, isCorner, Labels } from './labels.js';
import type { Profile } from './profile.js';
import { hasBareNumber, type Row } from './row.js';
import { areDistinct, areYears, countsFrom, isEvenlySpaced, isOrdered, standsApart } from './sequences.js';

/** Fewer numbers than this are often in order by chance. */
const FEWEST_TELLING = 5;

type Verdict = 'names' | 'probably names' | 'possibly names' | 'data';

/** Whether the first column could name the rows: distinct cells, none of them empty or a fraction. */
export function couldNameRows(rows: readonly Row[], profile: Profile): boolean {
  const fractional = rows.some((row) => (profile.values(row)[0] ?? 0) % 1);
  const names = rows.map(({ cells }) => cells[0]);
  return !fractional && areDistinct(names) && !names.includes('');
}

const most = <T>(items: readonly T[], test: (item: T) => boolean): boolean =>
  items.filter(test).length > items.length / 2;

/** Weighs a first row that is mostly numbers against the rows below it. */
class FirstRow {
  private readonly names: number[];
  private readonly below: number[][];
  /** Signs of names that the rows below do not share. */
  private readonly signs: Record<'ordered' | 'spaced' | 'whole' | 'apart', boolean>;

  constructor(
    private readonly row: Row,
    private readonly body: Row[],
    private readonly profile: Profile,
  ) {
    const names = (this.names = profile.numbers(row));
    const below = (this.below = body.map((other) => profile.numbers(other)));
    const fractions = below.flat().filter((value) => !Number.isInteger(value)).length;
    this.signs = {
      ordered: names.length >= 3 && isOrdered(names) && !most(below, isOrdered),
      spaced: isEvenlySpaced(names) && !isEvenlySpaced(below[0]),
      whole: names.every(Number.isInteger) && new Set(names).size > 1 && fractions > below.flat().length / 2,
      apart: standsApart(names, below.flat()),
    };
  }

  judge(): Verdict {
    const { row, body, names, below, profile } = this;
    const { ordered, spaced, whole, apart } = this.signs;
    if (names.length === 0) return 'data';
    if (this.isQuoted()) return row.text === undefined ? 'probably names' : 'names';
    const corner = row.cells[0] === '' ? this.byEmptyCorner() : this.byLabels();
    if (corner === 'names' || corner === 'probably names') return corner;
    if (
      (countsFrom(0, names) && whole) ||
      (isCorner(row.cells[0]) && body.every(({ cells }) => cells[0] !== row.cells[0])) ||
      (areYears(names) && !areYears(below[0])) ||
      (names.length >= 3 && isOrdered(names) && apart) ||
      (spaced && profile.texts(row).length > 0 && !profile.texts(row).some((j) => hasDigit(row.cells[j])))
    ) {
      return 'probably names';
    }
    const isOdd = spaced || (names.length >= 3 && (whole || apart)) || (ordered && names.length >= FEWEST_TELLING);
    const isCounting = countsFrom(0, names) && below.flat().every((value) => value >= names.length);
    return isOdd || isCounting ? 'possibly names' : corner;
  }

  /** R quotes names and leaves numbers bare, and a sheet may hold names as text. */
  private isQuoted(): boolean {
    const { row, body } = this;
    // Some programs quote just the cells that hold a comma.
    return !hasBareNumber(row) && !row.cells.some((cell) => String(cell).includes(',')) && most(body, hasBareNumber);
  }

  /** pandas and R leave the cell above the row names empty, but so does a missing value. */
  private byEmptyCorner(): Verdict {
    const { row, body, names, profile, signs } = this;
    if (most(body, ({ cells }) => cells[0] === '')) return this.byLabels();
    const index = body.map((other) => profile.values(other)[0] ?? NaN);
    const isIndex = couldNameRows(body, profile);
    if (!profile.numeric.includes(0)) return isIndex ? 'names' : 'probably names';
    const isComplete = names.length === profile.numeric.length - 1 && areDistinct(names);
    if (isIndex && (countsFrom(0, names) || signs.spaced || countsFrom(0, index))) return 'names';
    if (!isComplete || body.some(({ cells }) => cells[0] === '')) return 'data';
    if (isIndex) return isOrdered(index) && signs.whole ? 'names' : 'probably names';
    return row.cells.length > 2 && Object.values(signs).some(Boolean) ? 'probably names' : 'possibly names';
  }

  /** A word above a column of text is either its name or one more of its cells. */
  private byLabels(): Verdict {
    const { row, body, names, profile } = this;
    const { ordered, whole, apart } = this.signs;
    const numeric = new Set(profile.numeric);
    const column = profile.values(row).findIndex((value, j) => value === undefined && !numeric.has(j));
    if (column < 0) return 'data';
    const label = row.cells[column];
    const labels = new Labels(body.map(({ cells }) => cells[column] ?? ''));
    if (labels.continueWith(label)) return 'data';
    if (hasDigit(label) && labels.resemble(label)) return 'data';

    const isStranger = labels.areNumbered && !hasDigit(label);
    const isWholeAndOrdered = names.length >= 3 && isOrdered(names) && names.every(Number.isInteger);
    if (isStranger ? isWholeAndOrdered || ordered || whole || apart : ordered && whole) return 'probably names';
    const areNamelike = names.every(Number.isInteger) || (names.length >= 3 && isOrdered(names));
    return isStranger || (areNamelike && areDistinct(names)) ? 'possibly names' : 'data';
  }
}

/** Whether a first row that is mostly numbers (wavelengths, years, pandas' 0, 1, 2) holds the column names. */
export function isNumericHeader(first: Row, body: Row[], profile: Profile, unit: string, { warn }: Context): boolean {
  if (body.length === 0) return false;
  const place = `${unit} ${first.line}`;
  const verdict = new FirstRow(first, body, profile).judge();
  if (verdict === 'probably names') {
    warn(
      'GUESSED_HEADER',
      text`The numbers in ${place} were read as column names. If they are data, use ${option('header', false)}.`,
    );
  }
  if (verdict === 'names' || verdict === 'probably names') return true;

  const [column] = profile.texts(first);
  if (column !== undefined) {
    throw invalidInput(
      text`Found ${describe(first.cells[column])} among numbers at ${place}, column ${column + 1}. If that ${unit} holds
        the column names, use ${option('header', true)}; if it is a title, ${option('skip', first.line)}; otherwise
        correct the cell.`,
    );
  }
  if (profile.isOneShort(first) && couldNameRows(body, profile)) {
    throw invalidInput(
      text`Found ${counted(first.cells.length, 'cell')} in ${place}, one fewer than below it. If they name the columns
        after the row names, use ${option('header', true)}; otherwise write NA for the missing value.`,
    );
  }
  if (verdict === 'possibly names') {
    warn(
      'GUESSED_HEADER',
      text`The numbers in ${place} were read as data. If they are column names, use ${option('header', true)}.`,
    );
  }
  return false;
}
