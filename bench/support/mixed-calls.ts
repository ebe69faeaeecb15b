// Random calls of every method and option, on data whose last component lies just above or just below its cutoff.
import { blockFlippa, findRank, flippa, permpa } from '../../lib/index.js';
import { Philox } from '../../lib/core/numerics/philox.js';
import { blockProfile, planted } from '../../lib/simulate/index.js';
import type { DenseMatrix, MatrixInput, RankOptions, Result } from '../../types/index.js';

const METHODS = { flippa, blockFlippa, permpa };

const SHAPES = [
  [6, 4],
  [12, 60],
  [40, 30],
  [150, 12],
  [90, 70],
  [140, 170],
];

const KINDS: RankOptions[] = [
  {},
  { center: true },
  { center: true, scale: true, deflate: true },
  { center: 'both' },
  { comparison: 'pairwise' },
  { comparison: 'pairwise', center: true, method: 'permpa' },
  { method: 'permpa' },
  { blocks: { rows: 2, columns: 2 }, deflate: true },
  { preset: 'table' },
  { preset: 'table', comparison: 'pairwise' },
  { preset: 'omics' },
  { preset: 'counts', minNonZeros: 2 },
  { preset: 'genotypes' },
];

const RULES: RankOptions[] = [
  {},
  {},
  { trials: 1 },
  { alpha: 0.1 },
  { quantile: 0.95 },
  { quantile: 0.5 },
  { quantile: 0 },
];

/** How far the threshold puts a component from its cutoff, as a share of it. The last are too close for single precision. */
const MARGINS = [1e-1, 1e-2, 1e-3, 1e-5, 1e-7, 1e-9];

export function toSparse({ data, rows, columns }: DenseMatrix): MatrixInput {
  const indptr = Array.from({ length: rows + 1 }, (_, i) => i * columns);
  return { rows, columns, indptr, indices: data.map((_, k) => k % columns), values: data };
}

function fullCall(data: MatrixInput, { method, ...options }: RankOptions): Promise<Result> {
  const name = method ?? (options.blocks ? 'blockFlippa' : 'flippa');
  return (METHODS[name] as typeof flippa)(data, options);
}

export interface Comparison {
  options: RankOptions;
  /** Whether a threshold put a component within a thousandth of its cutoff. */
  isClose: boolean;
  /** The components that each round added. */
  expected: number[];
  found: number[];
}

/** Runs call number `seed` both ways. */
export async function compareCall(seed: number, base: RankOptions = {}): Promise<Comparison> {
  const philox = new Philox(seed, 0x4a4c);
  let draws = 0;
  const uniform = (): number => (philox.generate(draws++, 0, 0, 0)[0] + 0.5) / 2 ** 32;
  const pick = <T>(choices: readonly T[]): T => choices[Math.floor(uniform() * choices.length)];

  const [rows, columns] = pick(SHAPES);
  const detectable = (columns / rows) ** 0.25;
  // Many weak components crowd the cutoff, as in real data.
  const many = Math.floor(Math.min(rows, columns) / 6);
  const count = pick([0, 1, 2, 3, many]);
  const strengths = Array.from({ length: count }, (_, k) => detectable * (1 + (k > 0 && k < 3 ? 4 : 1) * uniform()));
  const { matrix } = planted({ rows, columns, strengths, variance: blockProfile(0.5), seed });
  const solver = pick(['auto', 'auto', 'auto', 'lanczos', 'gram', 'svd'] as const);
  const options: RankOptions = { trials: 21, ...pick(KINDS), ...pick(RULES), solver, seed, ...base };
  if (options.preset === 'counts')
    matrix.data.forEach((x, k) => (matrix.data[k] = Math.round(Math.exp(x * Math.sqrt(rows)))));
  const data = uniform() < 0.2 ? toSparse(matrix) : matrix;

  let full = await fullCall(data, options);
  const k = full.rounds[0].kept - 1;
  const margin = k >= 0 && uniform() < 0.6 ? pick(MARGINS) : Infinity;
  if (margin < 1) {
    // The first round's own values, which later balancing would change.
    const { singularValues, cutoffs } = await fullCall(data, { ...options, deflate: false });
    const tie = singularValues[k] - 1e-7 * singularValues[0] - cutoffs[k];
    options.threshold = Math.max(0, tie + pick([-1, 1]) * margin * cutoffs[k]);
    full = await fullCall(data, options);
  }
  const added = ({ rounds }: { rounds: { kept: number }[] }): number[] => rounds.map(({ kept }) => kept);
  return { options, isClose: margin <= 1e-3, expected: added(full), found: added(await findRank(data, options)) };
}
