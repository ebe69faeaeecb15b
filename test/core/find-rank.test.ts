import { expect, it } from 'vitest';
import { findRank, findRankSync, flippa } from '../../lib/index.js';
import * as simulate from '../../lib/simulate/index.js';
import { compareCall } from '../../bench/support/mixed-calls.js';
import { expectRefusal, planted, table } from '../support/matrices.js';
import { reference } from '../support/reference.js';

const X = planted(150, 130, [6, 3], { delta: 0.5 });

it('gives the rounds of the full methods, close calls included', async () => {
  // The fallback is several times slower. `npm run check:ranks` makes thousands of calls on both.
  const calls = process.env.FLIPPA_BACKEND === 'pure' ? 40 : 100;
  let close = 0;
  for (let seed = 0; seed < calls; seed++) {
    const { options, isClose, expected, found } = await compareCall(seed);
    expect({ options, rounds: found }).toEqual({ options, rounds: expected });
    close += Number(isClose);
  }
  expect(close).toBeGreaterThan(calls / 10);
});

it.each([1, 0.7, 0])('calls a margin of 1e-9 as a plain reimplementation does, at quantile %f', async (quantile) => {
  const small = planted(60, 40, [6, 3]);
  const options = { seed: 5, trials: 8, quantile, solver: 'lanczos' as const };
  const { singularValues, cutoffs } = reference('flippa', small, options);
  const tie = singularValues[1] - 1e-7 * singularValues[0] - cutoffs[1];
  expect((await findRank(small, { ...options, threshold: tie - 1e-9 })).rank).toBe(2);
  expect((await findRank(small, { ...options, threshold: tie + 1e-9 })).rank).toBe(1);
});

it.each([
  ['one column', table(9, 1, (i) => i)],
  ['a diagonal', table(140, 140, (i, j) => (i === j ? i : 0))],
  ['zeros', table(5, 4, () => 0)],
])('lets the exact ties of %s lose', async (_, data) => {
  expect((await findRank(data, { seed: 1, trials: 5 })).rank).toBe(0);
});

it('counts more components than it first asks for', async () => {
  const many = planted(260, 200, Array(30).fill(9));
  const options = { seed: 1, trials: 4 };
  const { rank } = await flippa(many, options);
  expect(rank).toBeGreaterThan(20);
  expect((await findRank(many, options)).rank).toBe(rank);
});

it('describes the run, without null values', async () => {
  const result = await findRank(X, { seed: 1, trials: 20, deflate: true });
  expect(result).toMatchObject({ rank: 2, method: 'flippa', rows: 150, columns: 130, droppedRows: [], warnings: [] });
  expect(result.rounds.at(-1)).toEqual({ kept: 0 });
  expect(result).not.toHaveProperty('pValues');
  expect(findRankSync(X, JSON.parse(JSON.stringify(result.settings)))).toEqual(result);
});

it('does not run the trials that cannot change the rank', async () => {
  let completed = 0;
  const onProgress = (progress) => (completed = progress.completed);
  expect((await findRank(planted(40, 30), { seed: 1, trials: 100_000, onProgress })).rank).toBe(0);
  expect(completed).toBeLessThan(1000);
});

it('stops as early where several values of pure noise lie above the first trials', async () => {
  const { matrix } = simulate.planted({
    rows: 2800,
    columns: 25,
    strengths: [],
    variance: simulate.blockProfile(0.75),
    seed: 1,
  });
  const { singularValues, cutoffs } = await flippa(matrix, { seed: 1, trials: 2 });
  expect(singularValues[1]).toBeGreaterThan(cutoffs[1]);

  let completed = 0;
  const onProgress = (progress) => (completed = Math.max(completed, progress.completed));
  expect((await findRank(matrix, { seed: 1, trials: 10_000, onProgress })).rank).toBe(0);
  expect(completed).toBeLessThan(1000);
});

it('survives a threshold beyond the range of the data', async () => {
  expect(
    (
      await findRank(
        X.map((row) => row.map((x) => x * 1e-300)),
        { threshold: 1e300, trials: 3 },
      )
    ).rank,
  ).toBe(0);
});

it('warns as the full method does', async () => {
  const { warnings } = await findRank(
    X.map((row) => row.map((x) => x + 1)),
    { seed: 1, trials: 5 },
  );
  expect(warnings.map(({ code }) => code)).toEqual(['UNCENTERED', 'POSSIBLE_SHADOWING']);
});

it('checks its options', async () => {
  await expectRefusal(() => findRank(X, { method: 'horn' as never }), 'INVALID_OPTION', '`method`');
  await expectRefusal(() => findRankSync(X, { method: 'permpa', preset: 'table' }), 'INVALID_OPTION', '`preset`');
});

it.each([{}, { quantile: 0.8 }, { deflate: false }])(
  'gives the full rounds where many components crowd the cutoff, with %j',
  async (own) => {
    const strengths = Array.from({ length: 24 }, (_, k) => 2.2 - k / 25);
    for (let seed = 0; seed < 4; seed++) {
      const matrix = planted(200, 160, strengths, { seed });
      const options = { preset: 'table', trials: 16, seed, ...own };
      const [full, quick] = [await flippa(matrix, options), await findRank(matrix, options)];
      expect(quick.rounds).toEqual(full.rounds.map(({ kept }) => ({ kept })));
    }
  },
);
