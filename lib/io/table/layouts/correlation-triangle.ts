import { invalidInput } from '../../../core/errors.js';
import { isNumber, parseEitherWay } from '../../../core/support/parse-number.js';
import { NEEDS_OBSERVATIONS } from '../../../core/input/tables/correlations.js';
import type { Cell, Dialect, Row } from '../row.js';

/** A published table may give each variable's number, mean and standard deviation too. */
const MOST_OTHER_COLUMNS = 3;

/** A shorter staircase could be gaps in ordinary data. */
const FEWEST_STEPS = 4;

const withoutStars = (cell: Cell): Cell => (typeof cell === 'string' ? cell.replace(/(?<=\d) ?\*{1,3}$/, '') : cell);

/** Whether each row has one number more than the last, or each one fewer, with the shortest next to empty. */
function isTriangle(rows: readonly number[][]): boolean {
  if (rows.length < FEWEST_STEPS) return false;
  const step = rows[1].length - rows[0].length;
  if (Math.abs(step) !== 1 || rows.some((row, i) => row.length !== rows[0].length + i * step)) return false;
  const shortest = Math.min(rows[0].length, rows[rows.length - 1].length);
  // The sample of a large upper triangle ends before its shortest row.
  const reachesCorner = shortest <= MOST_OTHER_COLUMNS + 1 || rows.every((row) => row[0] === 1);
  const fits = (row: number[]): boolean =>
    row.filter((value) => Math.abs(value) > 1).length <= Math.min(shortest, MOST_OTHER_COLUMNS);
  return (
    reachesCorner && rows.every(fits) && rows.some((row) => row.some((value) => Math.abs(value) < 1 && value !== 0))
  );
}

/** Half of a correlation matrix would otherwise be refused for its gaps, with the advice to fill them in. */
export function refuseTriangle(sample: readonly Row[], { unit }: Dialect): void {
  const rows: { line: number; numbers: number[] }[] = [];
  for (const { cells, line, comment } of sample) {
    const numbers = comment ? [] : cells.map(withoutStars).map(parseEitherWay).filter(isNumber);
    // An ordinary table is told at once, by two rows of one length below any header.
    if (rows.length > 1 && numbers.length === rows[rows.length - 1].numbers.length) return;
    if (numbers.length > 0) rows.push({ line, numbers });
  }
  // The header may number the variables.
  const first = [0, 1].find((skipped) => isTriangle(rows.slice(skipped).map(({ numbers }) => numbers)));
  if (first === undefined) return;
  throw invalidInput(
    `From ${unit} ${rows[first].line} on, the table looks like one triangle of a correlation matrix. ${NEEDS_OBSERVATIONS}`,
  );
}
