import type { CountOptions, Simulation } from '../../types/simulate.js';
import { largestOf } from '../core/numerics/rows.js';
import { choiceOption, knownOptions, numberOption, seedOption } from '../core/options/check.js';
import { blankMatrix, SIMULATION_OPTIONS } from './blank.js';
import { Random } from './random.js';

const MEAN_POISSON_RATE = 0.1;
const LARGEST_BERNOULLI_CHANCE = 0.5;

const meanOf = (values: Float64Array): number => values.reduce((sum, value) => sum + value) / values.length;
/**
 * Independent counts whose expected values, a row effect times a column effect, have rank 1.
 *
 * @example const { matrix } = counts({ distribution: 'bernoulli', spread: 0.5, seed: 1 });
 */
export function counts(options?: CountOptions): Simulation {
  const given = knownOptions(options, [...SIMULATION_OPTIONS, 'distribution', 'spread']);
  const seed = seedOption(given);
  const binary = choiceOption(given, 'distribution', ['poisson', 'bernoulli']) === 'bernoulli';
  const spread = numberOption(given, 'spread', 'from 0 to 10', (x) => x >= 0 && x <= 10) ?? 1;
  const matrix = blankMatrix(given);
  const { data, rows, columns } = matrix;

  const [rowEffects, columnEffects] = [rows, columns].map((length, side) => {
    const random = new Random(seed, 'effects', side);
    return new Float64Array(length).map(() => Math.exp(spread * (2 * random.uniform() - 1)));
  });
  const factor = binary
    ? LARGEST_BERNOULLI_CHANCE / (largestOf(rowEffects) * largestOf(columnEffects))
    : MEAN_POISSON_RATE / (meanOf(rowEffects) * meanOf(columnEffects));

  const random = new Random(seed, 'counts');
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      const mean = factor * rowEffects[i] * columnEffects[j];
      data[i * columns + j] = binary ? Number(random.uniform() < mean) : random.poisson(mean);
    }
  }
  return { matrix, rank: 1, seed };
}
