import type { Context } from '../context.js';
import { isProse } from './labels.js';
import { isNumericHeader } from './numeric-header.js';
import { filledCells, filledLength, hasBareNumber, type Row } from './row.js';
import type { TopRows } from './top-rows.js';

/** How many rows of titles and notes come before the table. */
export function countTitles(top: TopRows): number {
  const { rows, profile, dialect } = top;
  const startsWithText = (row: Row): boolean =>
    profile.values(row)[row.cells.findIndex((cell) => cell !== '')] === undefined;
  const misfits = (row: Row): boolean => !profile.fits(row) && !profile.isOneShort(row);
  const isShort = (row: Row, most: number): boolean => filledCells(row).length <= Math.min(most, profile.width - 1);
  // Too many names for the rows below is a fault to report, where too many words is just a title.
  const isWideHeader = (row: Row): boolean =>
    dialect.delimiter !== 'whitespace' && filledLength(row) > profile.length && profile.length > 1;
  const countWhile = (test: (row: Row) => boolean): number =>
    Math.max(
      0,
      rows.findIndex((row) => !test(row)),
    );

  // Notes such as "Samples,12" could be data with gaps. Only a header below them shows that they are not.
  const notes = countWhile(
    (row) => (misfits(row) && isShort(row, 2)) || (startsWithText(row) && (misfits(row) || isShort(row, 2))),
  );
  if (top.isMostlyText(rows[notes]) && (notes > 0 || profile.width > 2)) return notes;
  // Above two columns such notes fill their rows, and only an empty line sets them apart.
  const gap = rows.findIndex((row, i) => i > 0 && row.line > rows[i - 1].line + 1);
  const isPair = (row: Row): boolean => startsWithText(row) && filledCells(row).length <= 2;
  if (gap > 0 && rows.slice(0, gap).every(isPair) && profile.texts(rows[gap]).length >= 2) return gap;
  return countWhile((row) => {
    // A cell that fills out its row may be a name without values, or a mistyped number.
    const isTitle = misfits(row) || (isProse(String(row.cells[0])) && !top.continuesNumbering(row));
    const isAlone = isShort(row, 1) && row.cells[0] !== '' && !profile.isOneShort(row) && isTitle;
    return startsWithText(row) && (isAlone || (misfits(row) && profile.numbers(row).length < 2 && !isWideHeader(row)));
  });
}

/** Whether the row at `index`, the table's first, holds the column names. */
export function isHeader(top: TopRows, index: number, context: Context): boolean {
  const { rows, profile, dialect } = top;
  const [first, body] = [rows[index], rows.slice(index + 1)];
  if (top.isDataInWords(first)) return false;
  if (top.isMostlyText(first) || profile.values(first).every((value) => value === undefined)) return true;
  const hasRowNames = profile.startsWithRowNames || body.every((row) => profile.values(row)[0] === undefined);
  if (profile.isOneShort(first) && hasRowNames) return true;
  if (dialect.exact && hasBareNumber(first) && profile.texts(first).length === 0) return false;
  return isNumericHeader(first, body, profile, dialect.unit, context);
}

/** Such as "<0.5" or "12.5x", but not a question that starts with its number. */
const isMistypedNumber = (text: string): boolean =>
  /^[-+<>~]? ?[.,]?\d[\d.,]/.test(text) && !/\p{L}[\s,]+\p{L}|\p{Lo}{3}|\?$/u.test(text);

/** Units, questions, or names below group names. One word among missing values is more likely a typing error. */
export function continuesHeader(top: TopRows, row: Row): boolean {
  const texts = top.profile.texts(row).map((j) => String(row.cells[j]));
  if (top.profile.numbers(row).length > 0 || texts.some(isMistypedNumber)) return false;
  if (top.isDataInWords(row) || top.continuesNumbering(row)) return false;
  // A dash stands for "no unit". A row of data would have a name, or at least a number.
  if (filledCells(row).every((cell) => /^-+$/.test(String(cell)))) return true;
  return texts.length >= 2 || texts.some((text) => /^[[(]/.test(text));
}

/** Of several header rows, the one that tells the columns apart best. */
export function mostDistinct(rows: Row[]): Row {
  const distinct = (row: Row): number => new Set(filledCells(row)).size;
  const isApart = (row: Row, next: Row): boolean =>
    next.line > (row.lastLine ?? row.line) + 1 && distinct(next) === distinct(row);
  return rows.reduce((best, row) => (distinct(row) > distinct(best) || isApart(best, row) ? row : best));
}
