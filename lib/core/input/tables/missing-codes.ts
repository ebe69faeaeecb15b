import type { DenseMatrix } from '../../../../types/index.js';
import { describe } from '../../errors.js';

/** A column is too short to show its usual range with fewer rows than this. */
const FEWEST_ROWS = 5;

/** With fewer than this, it often skips a point of its rating scale by chance. */
const FEWEST_RATINGS = 20;

/** A survey may tell "refused", "don't know", "not asked" and so on apart. */
const MOST_CODES = 5;

/** The steps of the longest usual rating scale, from 0 to 10. */
const WIDEST_SCALE = 10;

/** A value is remote beyond this many times the range of the rest of its column. */
const REMOTE = 5;

/** 99, 999.9, -9999 and the like. */
const NINES = /^-?99+(?:\.9+)?$/;

/** Their neighbours, as in 97, 998 and -66; the one-digit codes; well logs' -999.25; and the ends of the signed integer types. */
const OTHER_CODES = /^-?(?:9+[5-8]|([678])\1+|99+0)$|^(?:[89]|-[1-9]|-9\.9+|-999\.25|-?3276[78]|-?214748364[78])$/;

/** Fill values such as 1e20 and netCDF's 9.97e36 are at least this large. */
const HUGE = 1e20;

const isCode = (value: number): boolean =>
  NINES.test(String(value)) || OTHER_CODES.test(String(value)) || Math.abs(value) >= HUGE;

export interface MissingCode {
  value: number;
  cells: number;
  columns: number[];
  /** In some column it is so far from the rest that one cell is evidence enough. */
  isRemote?: boolean;
  /** What the table calls it, in quotes. */
  label?: string;
}

/** The few largest distinct values seen, from the largest down, with their counts. */
class Largest {
  readonly values: number[] = [];
  readonly counts: number[] = [];
  private least = -Infinity;

  add(value: number): void {
    if (value < this.least) return;
    const { values, counts } = this;
    let k = values.length;
    while (k > 0 && values[k - 1] <= value) k--;
    if (values[k] === value) return void counts[k]++;
    values.splice(k, 0, value);
    counts.splice(k, 0, 1);
    if (values.length <= MOST_CODES + 1) return;
    values.length = counts.length = MOST_CODES + 1;
    this.least = values[MOST_CODES];
  }
}

/**
 * Whether the `count` values at one end of a column stand apart from the rest, which run to `far`. For the low end,
 * `sign` is -1 and all are negated, so that the outermost is always the largest.
 */
function isApart({ values, counts }: Largest, count: number, far: number, sign: number): boolean {
  const [outer, near] = [values[count - 1], values[count]];
  if (!(near > far)) return false;
  const gap = outer - near;
  // Incomes and ages may run far, but not below 0.
  const isOnlyNegative = sign < 0 && outer > 0 && near <= 0;
  if (gap < 2) return isOnlyNegative && count === 1 && near - far > WIDEST_SCALE && counts[0] > 2 * counts[1];
  // In 4, 6 and 8, the last is only one more step.
  if (Math.abs(outer) < 10 && !isOnlyNegative && gap <= near - values[count + 1]) return false;
  // A rating scale leaves little room: 8 and 9 follow 1 to 5.
  const isBesideScale =
    Math.abs(outer) < 10 && Number.isInteger(near) && Number.isInteger(far) && near - far <= WIDEST_SCALE;
  return isOnlyNegative || isBesideScale || gap >= near - far;
}

/** How many of the values at one end of a column are codes that stand apart from the rest. */
function countCodes(end: Largest, far: number, sign: number): number {
  const run = end.values.findIndex((value) => !isCode(sign * value));
  let count = run < 0 ? end.values.length - 1 : run;
  while (count > 0 && !isApart(end, count, far, sign)) count--;
  return Math.max(count, 0);
}

/** The last value at one end that is surely no code for a missing value. One-digit codes may be ratings. */
const usualEnd = ({ values }: Largest, sign: number): number =>
  values.find((value) => Math.abs(value) < 10 || !isCode(sign * value)) ?? values[values.length - 1];

/** The codes that stand apart at one end of the columns, and the number of other cells that do. */
interface End {
  sign: number;
  codes: Map<number, MissingCode>;
  outliers: number;
}

/** One quick pass, which spares most tables the rest. */
function hasCodeAtAnEnd({ data, columns }: DenseMatrix): boolean {
  const lows = new Float64Array(columns).fill(Infinity);
  const highs = new Float64Array(columns).fill(-Infinity);
  for (let at = 0, j = 0; at < data.length; at++, j = j + 1 === columns ? 0 : j + 1) {
    if (data[at] < lows[j]) lows[j] = data[at];
    if (data[at] > highs[j]) highs[j] = data[at];
  }
  return [lows, highs].some((ends) => ends.some((value) => (value <= -1 || value >= 8) && isCode(value)));
}

function scanEnds({ data, columns }: DenseMatrix): End[] {
  const ends = [1, -1].map((sign): End => ({ sign, codes: new Map(), outliers: 0 }));
  for (let j = 0; j < columns; j++) {
    const [top, bottom] = [new Largest(), new Largest()];
    for (let at = j; at < data.length; at += columns) {
      if (!Number.isFinite(data[at])) continue;
      top.add(data[at]);
      bottom.add(-data[at]);
    }
    for (const end of ends) {
      const { sign, codes } = end;
      const [own, other] = sign > 0 ? [top, bottom] : [bottom, top];
      const far = -usualEnd(other, -sign);
      const count = countCodes(own, far, sign);
      if (count === 0 && isApart(own, 1, far, sign)) end.outliers += own.counts[0];
      for (let k = 0; k < count; k++) {
        const value = sign * own.values[k];
        const code = codes.get(value) ?? { value, cells: 0, columns: [] };
        code.cells += own.counts[k];
        code.columns.push(j);
        code.isRemote ||= own.values[k] - own.values[count] > REMOTE * (own.values[count] - far);
        codes.set(value, code);
      }
    }
  }
  return ends;
}

/** The ordinary cells of the whole table that lie near a code, for each step of 1 around it. */
function densityNear(value: number, data: DenseMatrix['data'], codes: readonly MissingCode[]): number {
  const reach = Math.max(value < 0 ? 3 : 1, Math.abs(value) / 10);
  const [low, high] = [value - reach, value < 0 ? Math.min(value + reach, -Number.MIN_VALUE) : value + reach];
  let count = 0;
  for (let at = 0; at < data.length; at++) if (data[at] >= low && data[at] <= high) count++;
  for (const code of codes) if (code.value >= low && code.value <= high) count -= code.cells;
  return count / Math.max(1, Math.abs(value) / 10);
}

/**
 * Finds values such as 99 or -999 that lie far outside the rest of their columns. Short or skewed columns have gaps
 * by chance, so a code must also outnumber the table's ordinary cells near it, and its share of the other outliers.
 * The thresholds were chosen on simulated ratings, counts and measurements, such as those of the tests.
 */
function findOutlyingCodes(matrix: DenseMatrix): MissingCode[] {
  if (matrix.rows < FEWEST_ROWS || !hasCodeAtAnEnd(matrix)) return [];
  const found = scanEnds(matrix).flatMap(({ codes, outliers }) => {
    const fewest = (value: number): number =>
      (Math.abs(value) < 10 ? 4 : 2) + Math.round((12 * outliers) / Math.abs(value));
    const isSure = ({ value, isRemote }: MissingCode): boolean => !!isRemote && outliers === 0 && Math.abs(value) >= 99;
    const likely = [...codes.values()]
      .filter(({ value }) => Math.abs(value) >= 10 || matrix.rows >= FEWEST_RATINGS)
      .filter((code) => isSure(code) || code.cells >= fewest(code.value))
      .sort((one, other) => other.cells - one.cells)
      .slice(0, MOST_CODES);
    return likely.filter(
      (code) =>
        isSure(code) || code.cells >= fewest(code.value) + Math.round(densityNear(code.value, matrix.data, likely)),
    );
  });
  return found.sort((one, other) => other.cells - one.cells);
}

/** A negative code is one too in a column that has no other negative values, however near 0 that column comes. */
function withUnsignedColumns(code: MissingCode, { data, columns }: DenseMatrix): MissingCode {
  if (code.value > 0) return code;
  const [counts, isSigned] = [new Uint32Array(columns), new Uint8Array(columns)];
  data.forEach((cell, at) => {
    if (cell === code.value) counts[at % columns]++;
    else if (cell < 0 && !isSigned[at % columns] && !isCode(cell)) isSigned[at % columns] = 1;
  });
  const named = new Set(code.columns);
  const all = [...counts.keys()].filter((j) => named.has(j) || (counts[j] > 0 && !isSigned[j]));
  return { ...code, columns: all, cells: all.reduce((sum, j) => sum + counts[j], 0) };
}

/** No questionnaire on a scale from −1 to 2 is as wide as this, and few sets of variants are narrower. */
const FEWEST_VARIANTS = 50;

/** Allele counts are 0, 1 and 2, so a fourth value is a code, however near it lies. VCFtools writes −1. */
function findGenotypeCode({ data, columns }: DenseMatrix): MissingCode | undefined {
  if (columns < FEWEST_VARIANTS) return undefined;
  const counts = [0, 0, 0];
  const found = new Set<number>();
  let [value, cells] = [NaN, 0];
  for (let at = 0; at < data.length; at++) {
    const cell = data[at];
    if (cell === 0 || cell === 1 || cell === 2) counts[cell]++;
    else if (cell === value || (cells === 0 && isCode(cell))) {
      [value, cells] = [cell, cells + 1];
      found.add(at % columns);
    } else if (!Number.isNaN(cell)) return undefined;
  }
  return cells > 0 && counts.every(Boolean) ? { value, cells, columns: [...found].sort((a, b) => a - b) } : undefined;
}

/** A column's label for each of its numbers. */
export type ValueLabels = ReadonlyMap<number, string>;

/** Labels of answers that are no point on the scale. */
const NO_ANSWER = new RegExp(
  '^(?:i )?(?:(?:do ?n.?t|do not) know|can(?:no|.)?t (?:say|choose)|no (?:answer|response)|refus|declin|prefer not|' +
    'not (?:applicable|asked|answered|stated)|does not apply|inapplicable|missing|skipped|dk\\b|n/?a\\b|' +
    'wei(?:ß|ss) nicht|keine angabe|ne sai[st] pas|no sabe)',
  'i',
);

/** One that lies between other answers, as "Don't know" between "No" and "Yes" does, is taken for a midpoint. */
function findLabelledCodes(
  { data, columns }: DenseMatrix,
  labelsOf: (j: number) => ValueLabels | undefined,
): MissingCode[] {
  const codes = new Map<number, MissingCode>();
  for (let j = 0; j < columns; j++) {
    const labels = [...(labelsOf(j) ?? [])];
    const scale = labels.flatMap(([value, label]) => (NO_ANSWER.test(label) ? [] : value));
    for (const [value, label] of labels) {
      if (!NO_ANSWER.test(label) || (scale.some((x) => x < value) && scale.some((x) => x > value))) continue;
      let cells = 0;
      for (let at = j; at < data.length; at += columns) if (data[at] === value) cells++;
      if (cells === 0) continue;
      const code = codes.get(value) ?? { value, cells: 0, columns: [], label: describe(label) };
      code.cells += cells;
      code.columns.push(j);
      codes.set(value, code);
    }
  }
  return [...codes.values()];
}

/** The values that probably stand for missing cells, each with the columns in which it does. */
export function findMissingCodes(matrix: DenseMatrix, labelsOf: (j: number) => ValueLabels | undefined): MissingCode[] {
  const genotypeCode = findGenotypeCode(matrix);
  if (genotypeCode) return [genotypeCode];
  const outlying = findOutlyingCodes(matrix).map((code) => withUnsignedColumns(code, matrix));
  const labelled = findLabelledCodes(matrix, labelsOf);
  const covers = (one: MissingCode, other: MissingCode): boolean =>
    one.value === other.value && one.cells >= other.cells;
  const own = outlying.filter((code) => !labelled.some((other) => covers(other, code)));
  return [...labelled.filter((code) => !own.some((other) => covers(other, code))), ...own];
}
