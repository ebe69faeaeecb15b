// How particular programs write the top of a table: NumPy, pandas, R, Qualtrics, the FRED databases and word2vec.
import { invalidInput } from '../../../core/errors.js';
import { option, text } from '../../../core/support/message.js';
import { isNumber, meansMissing, parseEitherWay } from '../../../core/support/parse-number.js';
import { hasDigit, isCorner, isPeriod } from '../labels.js';
import { couldNameRows } from '../numeric-header.js';
import { type Cell, filledLength, type Layout, ownText, type Row } from '../row.js';
import type { TopRows } from '../top-rows.js';

/** numpy.savetxt writes its header as the last comment before the data. */
export function commentedHeader(top: TopRows, first: Row): Row | undefined {
  const above = top.sample[top.sample.indexOf(first) - 1] as Row | undefined;
  if (!above?.comment || top.options.header === false || !top.profile.fits(above)) return undefined;
  return top.isMostlyText(above) ? above : undefined;
}

/** pandas may write the name of its index on a line of its own, below the header. */
export function namesIndex(top: TopRows, row: Row, header: Row): boolean {
  const { profile } = top;
  const [label] = row.cells;
  if (filledLength(row) !== 1 || profile.width < 2 || profile.values(row)[0] !== undefined) return false;
  if (header.cells[0] !== '' && !profile.isOneShort(header)) return false;
  if (hasDigit(label)) return false;
  const isShort = !profile.fits(row);
  return isShort || isCorner(label) || top.labelsBelow(row).areNumbered;
}

/** A name for each column. R's write.table leaves out the one above the row names. */
export function namesIn({ profile, options }: TopRows, header: Row, body: Row[]): string[] {
  const names = header.cells.map(ownText);
  if (!profile.isOneShort(header)) return names;
  const usual = body.filter((row) => profile.fits(row));
  if (options.rowNames !== undefined || couldNameRows(usual, profile)) return ['', ...names];
  throw invalidInput(
    text`The header on line ${header.line} has one name fewer than the rows have cells, and the first column does not
      look like row names. Add the name, or use ${option('rowNames', '1')}; if that line is a title, use
      ${option('skip', header.line)}.`,
  );
}

const IMPORT_ID = /^\{\s*["']ImportId["']\s*:/;

/** Qualtrics writes the names, the questions' text, and IDs as JSON. Gives 0 for rows that do not start so. */
export const countQualtricsHeaders = (rows: readonly Row[]): number =>
  rows.slice(0, 3).findIndex(({ cells }) => cells.some((cell) => IMPORT_ID.test(String(cell)))) + 1;

/** FRED-MD has "Transform:", and FRED-QD has "factors" and "transform". */
const CODE_ROW = /^(?:transform(?:ation)?s?(?: ?codes?)?|t[-_ ]?codes?|factors):?$/i;

const MOST_CODE_ROWS = 4;

/** Enough dated rows to show that a row without a date, whatever its name, is not one of them. */
const FEWEST_DATED_ROWS = 8;

function countAbove(labels: readonly Cell[]): number {
  const count = labels.findIndex((label) => hasDigit(label) || !/\p{L}{2}/u.test(String(label)));
  if (count < 1 || count > MOST_CODE_ROWS) return 0;
  const words = labels.slice(0, count);
  const dated = labels.slice(count, count + FEWEST_DATED_ROWS).filter(isPeriod).length;
  if (words.every((word) => CODE_ROW.test(String(word)))) return dated > 0 ? count : 0;
  // A date may be missing, and then its row is data.
  return dated === FEWEST_DATED_ROWS && !words.some((word) => meansMissing(String(word))) ? count : 0;
}

/** How many of the rows below the header give a code for each time series, as the FRED databases' do. */
export function countCodeRows(rows: readonly Row[]): number {
  const named = rows[0]?.cells.findIndex((cell) => CODE_ROW.test(String(cell))) ?? -1;
  const top = rows.slice(0, MOST_CODE_ROWS + FEWEST_DATED_ROWS);
  return countAbove(top.map(({ cells }) => cells[Math.max(named, 0)] ?? ''));
}

/** word2vec and fastText start with the numbers of rows and of columns. Each row then has a word and its numbers. */
export function sizedLayout([sizes, ...body]: readonly Row[]): Layout | undefined {
  const [declaredRows, columns] = sizes.cells.map(Number);
  const rows = body.filter((row) => !row.comment);
  const width = rows[0]?.cells.length;
  const isSizes =
    sizes.cells.length === 2 && Number.isInteger(declaredRows) && declaredRows >= rows.length && columns > 2;
  const fits = (row: Row): boolean => row.cells.length === width && isNumber(parseEitherWay(row.cells[1]));
  if (!isSizes || (width !== columns && width !== columns + 1) || !rows.slice(0, 5).every(fits)) return undefined;
  const known = { name: 'sizes first', rowNames: width > columns ? 0 : undefined, isDetail: () => false, details: '' };
  return { width, required: width, declaredRows, known, body };
}
