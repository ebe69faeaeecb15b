import { meansMissing } from '../../../core/support/parse-number.js';
import { isPeriod } from '../dates.js';
import { hasDigit } from '../labels.js';
import type { Cell, Row } from '../row.js';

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
