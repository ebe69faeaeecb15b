// Files with features in rows often describe each feature by numbers too: a length, a position, a count of peptides.
// No list of such columns' names would end, so they are told by being unlike the samples, which are like each other.
import type { DenseMatrix } from '../../../types/index.js';
import { quantile } from '../../core/statistics/quantile.js';

/** Descriptions come before the samples or after them, so only this many columns at each end are tried. */
const AT_EACH_END = 16;
const [FEWEST_ROWS, MOST_ROWS] = [30, 500];
const FEWEST_COLUMNS = 4;

// These are rules of thumb. Sequencing depths differ up to about a hundredfold, and good replicates correlate at 0.9.
const OTHER_SCALE = 300;
const [ALIKE, UNLIKE] = [0.7, 0.25];

const median = (values: readonly number[]): number => quantile(Float64Array.from(values).sort(), 0.5);

/** Ties share their mean rank. */
function ranksOf(values: readonly number[]): number[] {
  const sorted = Array.from(Float64Array.from(values).sort());
  return values.map((value) => (sorted.indexOf(value) + sorted.lastIndexOf(value)) / 2);
}

/** Spearman's, and 0 for a constant. */
function rankCorrelation(first: readonly number[], second: readonly number[]): number {
  const [x, y] = [first, second].map((values) => ranksOf(values).map((rank) => rank - (values.length - 1) / 2));
  const product = (a: number[], b: number[]): number => a.reduce((sum, value, k) => sum + value * b[k], 0);
  return product(x, y) / Math.sqrt(product(x, x) * product(y, y)) || 0;
}

/** `typical` has the median sample's value for each cell. */
function traitsOf(
  cells: readonly number[],
  typical: readonly number[],
): Record<'size' | 'whole' | 'rising' | 'likeness', number> {
  const isKnown = (_: number, i: number): boolean => !Number.isNaN(cells[i] + typical[i]);
  const values = cells.filter(isKnown);
  const nonZeros = values.filter(Boolean);
  const changes = values
    .slice(1)
    .map((value, i) => value - values[i])
    .filter(Boolean);
  // A sample with few values, as one that failed has, shows none of these.
  if (nonZeros.length < FEWEST_ROWS / 2) return { size: NaN, whole: NaN, rising: NaN, likeness: NaN };
  return {
    size: median(nonZeros.map(Math.abs)),
    whole: nonZeros.filter(Number.isInteger).length / nonZeros.length,
    rising: changes.length < 5 ? NaN : changes.filter((change) => change > 0).length / changes.length,
    likeness: rankCorrelation(values, typical.filter(isKnown)),
  };
}

/** The columns that differ from the usual one in their scale, their kind of number, their order or their profile. */
export function findUnlikeSamples({ data, rows, columns }: DenseMatrix): number[] {
  if (rows < FEWEST_ROWS || columns < FEWEST_COLUMNS) return [];
  const spread = (size: number, count: number): number[] =>
    Array.from({ length: Math.min(size, count) }, (_, k) => Math.floor((k * size) / Math.min(size, count)));
  const [sampled, compared] = [spread(rows, MOST_ROWS), spread(columns, 2 * AT_EACH_END)];
  const known = (values: number[]): number[] => values.filter((value) => !Number.isNaN(value));
  const middle = (values: number[]): number => (known(values).length > 0 ? median(known(values)) : NaN);
  const typical = sampled.map((i) => middle(compared.map((j) => data[i * columns + j])));
  const traitsAt = (j: number): ReturnType<typeof traitsOf> =>
    traitsOf(
      sampled.map((i) => data[i * columns + j]),
      typical,
    );
  const others = compared.map(traitsAt);
  const [size, whole, rising, likeness] = (['size', 'whole', 'rising', 'likeness'] as const).map((name) =>
    middle(others.map((traits) => traits[name])),
  );

  const ends = Array.from({ length: columns }, (_, j) => j).filter(
    (j) => j < AT_EACH_END || j >= columns - AT_EACH_END,
  );
  const unlike = ends.filter((j) => {
    const own = traitsAt(j);
    return (
      own.size > OTHER_SCALE * size ||
      own.size < size / OTHER_SCALE ||
      (own.whole === 1 && whole < 0.2) ||
      (own.whole < 0.2 && whole === 1) ||
      (own.rising > 0.9 && rising < 0.7) ||
      (own.likeness < UNLIKE && likeness > ALIKE)
    );
  });
  return unlike.length < columns / 2 ? unlike : [];
}
