import type { DenseMatrix } from '../../../../types/index.js';

/** What studies number. In the plural these words are counts. */
const UNITS =
  'sample|subject|subj|participant|patient|respondent|person|individual|student|customer|user|animal|mouse|rat|' +
  'specimen|case|record|row|obs|observation|trial|run|batch|plate|well|plot|site|serial';
const ID_NAME = new RegExp(
  `^(?:(?:${UNITS}) ?(?:id|no|nr|num|number|code|key)?|no|[psu]id|seqn|mrn|(?:bar|zip|post) ?code|zip|unnamed [\\d ]+)$` +
    '|(?:^| )(?:id|idx|identifier|index|nr)$|^id ',
);

const DATE_NAME = /(?:^| )(?:(?:birth|start|end)?date|datum|fecha|dob|date ?time|time ?stamp)(?: |$)/;
const TIME_NAME = /date|time|(?:^| )(?:day|when|epoch|created|ts|at)(?: |$)/;
const YEAR_NAME = /(?:^| )(?:year|yr|jahr)(?: |$)/;

/** From 1970 or 1973 to about 2050: as a spreadsheet's days, as 20240131, and as Unix seconds and milliseconds. */
const CLOCKS = [
  [25_569, 55_154],
  [19_700_101, 20_501_231],
  [1e8, 2.6e9],
  [1e11, 2.6e12],
];

/** Fewer rows than this may count upwards by chance. */
const FEWEST_COUNTED_ROWS = 5;

/** More columns than this in the range of recent days are measurements on that scale. */
const MOST_UNNAMED_DATES = 2;

/** "subject number" from "SubjectNumber" or "subject_number". */
const wordsOf = (name: string): string =>
  name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .replace(/[^\p{L}\d]+/gu, ' ')
    .trim()
    .toLowerCase();

export const isNamedLikeId = (name: string): boolean => ID_NAME.test(wordsOf(name)) || /(?:^#|\bno\.)$/i.test(name);

/** Whether all of a column's values pass a test, which also gets the value before. Missing ones are left out. */
type EveryValue = (test: (value: number, previous: number | undefined) => boolean) => boolean;

/** A spreadsheet's days from 2000 to 2039, which are worth a word under any name. */
const holdsRecentDays = (rows: number, every: EveryValue): boolean =>
  rows >= 3 && every((value) => Number.isInteger(value) && value >= 36_526 && value < 51_136);

/** Whether a numeric column looks like an ID or a date. `name` is empty only where other columns have one. */
function looksLikeIdentifier(name: string | undefined, isFirst: boolean, rows: number, every: EveryValue): boolean {
  const words = wordsOf(name ?? '');
  const within = ([low, high]: number[]): boolean => every((value) => value >= low && value <= high);
  if (DATE_NAME.test(words) || (TIME_NAME.test(words) && CLOCKS.some(within))) return true;
  if (!every(Number.isInteger)) return false;
  if (name === '' || isNamedLikeId(name ?? '')) return true;
  if (YEAR_NAME.test(words) && within([1800, 2100])) return true;
  if (rows >= FEWEST_COUNTED_ROWS && every((value, previous = value - 1) => value === previous + 1)) return true;
  return isFirst && rows >= 2 * FEWEST_COUNTED_ROWS && every((value, previous = -Infinity) => value > previous);
}

/**
 * The columns that look like IDs or dates, of those `kept` from the file. An identifier or a day's number passes for a
 * measurement, and usually for the one with the most variance.
 */
export function findIdentifiers(
  { data, rows, columns }: DenseMatrix,
  kept: readonly number[],
  names: readonly string[] | undefined,
): number[] {
  const filled = new Uint32Array(columns);
  for (let i = 0; i < rows; i++)
    for (let j = 0; j < columns; j++) if (!Number.isNaN(data[i * columns + j])) filled[j]++;
  const valuesOf =
    (j: number): EveryValue =>
    (test) => {
      let previous: number | undefined;
      for (let i = 0; i < rows; i++) {
        const value = data[i * columns + j];
        if (Number.isNaN(value)) continue;
        if (!test(value, previous)) return false;
        previous = value;
      }
      return true;
    };
  const isNamed = kept.filter((column) => names?.[column]).length > kept.length / 2;
  const days = kept.filter((_, j) => holdsRecentDays(filled[j], valuesOf(j)));
  const dates = days.length <= MOST_UNNAMED_DATES && days.length < columns ? days : [];
  return kept.filter((column, j) => {
    const name = names?.[column] || (isNamed ? '' : undefined);
    return dates.includes(column) || looksLikeIdentifier(name, column === 0, filled[j], valuesOf(j));
  });
}
