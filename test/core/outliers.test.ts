import { it } from 'vitest';
import { backendInfo, flippa } from '../../lib/index.js';
import { expectWithin, planted, random, table } from '../support/matrices.js';

const isNative = backendInfo().backend === 'native';

/** Random signs, in which the given cells or rows stand out alike, so that the top two null values nearly tie. */
function twins(rows: number, columns: number, size: (i: number, j: number) => number) {
  const { uniform } = random(1);
  return table(rows, columns, (i, j) => (uniform() < 0.5 ? -1 : 1) * size(i, j));
}

const twoCells = (size: number) => (i: number, j: number) => (i === j && i < 2 ? size : 1);

it.each([
  ['two equal outliers', twins(100, 70, twoCells(999)), isNative ? 3000 : 600],
  ['two equal heavy rows', twins(100, 70, (i) => (i < 2 ? 130 : 1)), isNative ? 3000 : 300],
  // Past 90 columns, each trial has a Lanczos run of its own.
  ['two equal outliers in a wider matrix', twins(120, 95, twoCells(999)), isNative ? 1000 : 100],
  ['well-mixed noise', planted(330, 280, [2], { delta: 0.75 }), isNative ? 100 : 4],
])('keeps the promised accuracy with %s', async (_, X, trials) => {
  const [fast, exact] = await Promise.all(
    (['lanczos', 'gram'] as const).map((solver) => flippa(X, { seed: 1, trials, solver })),
  );
  expectWithin(fast.nullValues, exact.nullValues, 1e-6 * exact.nullValues[0][0]);
});

// The rule for large matrices is the same on every instruction set, and `npm run accuracy` gives it 5,000 trials.
it.runIf(isNative && !process.env.FLIPPA_OTHER_KERNELS)(
  'keeps it where the matrix is checked after every step',
  async () => {
    const X = twins(520, 512, twoCells(400));
    const { nullValues } = await flippa(X, { seed: 1, trials: 1500 });
    // The pairwise comparison finds both values, and proves that none is missed.
    const both = await flippa(X, { seed: 1, trials: 1500, comparison: 'pairwise', leading: 2, solver: 'lanczos' });
    expectWithin(
      nullValues,
      both.nullValues.map(([first]) => first),
      1e-6 * 400,
    );
  },
);
