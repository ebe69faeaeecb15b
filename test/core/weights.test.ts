import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { runtime } from '../../lib/backends/node.js';
import { Budget } from '../../lib/core/methods/budget.js';
import { fitBytes } from '../../lib/core/methods/weighted/prepare.js';
import { beginRounds, endRound, runRoundTrials } from '../../lib/core/methods/staged.js';
import { denoise, findRank, flippa, flippaSync, rotate, transform } from '../../lib/index.js';
import { expectResult, expectWithin, planted, random, table, toSparse } from '../support/matrices.js';

// Written by fixtures/weights.py, from a plain NumPy version of the method.
const cases = JSON.parse(readFileSync(join(__dirname, 'fixtures/weights.json'), 'utf8'));

/** A fit ends within 10⁻⁸ of its loss, and so within about the root of that in its values. */
const FIT_ERROR = 1e-4;

const few = { seed: 1, trials: 9 };
const mapCells = (X: number[][], change) => X.map((row, i) => row.map((x, j) => change(x, i, j)));
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

describe.each<(typeof cases)[0]>(cases)('against NumPy: $name', ({ data, options, expected }) => {
  const result = flippaSync(data, { ...options, vectors: true });

  it('has the same rounds and components', () => {
    const { rank, droppedRows, droppedColumns } = expected;
    expect(result).toMatchObject({ rank, droppedRows, droppedColumns });
    expect(result.rounds.map(({ kept }) => kept)).toEqual([...Array(rank).fill(1), 0]);
    expect(result.eigenvalues).toHaveLength(rank);
    const actual = { ...result, denoised: denoise(result) };
    const fields = 'singularValues cutoffs pValues nullValues explainedVariance eigenvalues loadings scores denoised';
    for (const field of fields.split(' ')) {
      const size = Math.max(...expected[field].flat().map(Math.abs));
      expectWithin(actual[field].slice(0, expected[field].length), expected[field], FIT_ERROR * size);
    }
  });

  it('has the same rank by findRank, and again from its settings', async () => {
    expect(await findRank(data, options)).toMatchObject({ rank: expected.rank, settings: { missing: 'fit' } });
    const stored = JSON.parse(JSON.stringify(result));
    expect(stored).toEqual(result);
    expect(await flippa(data, { ...stored.settings, weights: options.weights })).toEqual(result);
  });

  it('transforms the analysed rows into their scores', () => {
    const { weights, covariates } = options;
    const scores = transform({ ...result, scores: undefined }, data, { weights, covariates });
    expectWithin(
      scores.filter((_, i) => !result.droppedRows.includes(i)),
      result.scores,
      1e-6,
    );
  });
});

it('gives the same result in stages on alternate backends', async () => {
  const { data, options } = cases[2];
  const there = { ...options, backend: 'pure' };
  let stage = await beginRounds(runtime, data, options);
  for (let turn = 0; 'checkpoint' in stage; turn++) {
    const checkpoint = structuredClone(stage.checkpoint);
    const values = [
      ...(await runRoundTrials(runtime, data, options, checkpoint, 0, 2)),
      ...(await runRoundTrials(runtime, data, there, checkpoint, 2, 7)),
    ];
    stage = await endRound(runtime, data, turn % 2 ? options : there, checkpoint, values);
  }
  expectResult(stage.result, await flippa(data, options));
});

it('is ordinary PCA where the weights are even', async () => {
  const X = planted(50, 20, [9, 6]);
  const options = { ...few, center: true, scale: true, vectors: true } as const;
  const [fitted, plain] = [
    await flippa(X, { ...options, missing: 'fit' }),
    await flippa(X, { ...options, components: 2 }),
  ];
  expectWithin(fitted.eigenvalues, plain.eigenvalues.slice(0, 2), 1e-7);
  expectWithin(rotate(fitted).loadings, rotate(plain).loadings, 1e-6);
  expectResult(await flippa(toSparse(X), { ...options, missing: 'fit' }), fitted);
});

it('keeps its answer at any scale of the data and of the weights', async () => {
  const { data, options, expected } = cases[1];
  for (const [unit, weight] of [
    [1e150, 1e-300],
    [1e-200, 1],
    [1, 1e300],
  ]) {
    const weights = mapCells(options.weights, (w) => w * weight);
    const { singularValues } = await flippa(
      mapCells(data, (x) => x && x * unit),
      { ...options, weights, vectors: true },
    );
    expect(singularValues[2] / unit / Math.sqrt(weight) / expected.singularValues[2]).toBeCloseTo(1, 4);
  }
});

it('ignores whatever stands in a cell that has no weight, or next to none', async () => {
  const { data, options, expected } = cases[1];
  const filled = mapCells(data, (x) => x ?? 1e12);
  for (const none of [0, NaN, 1e-40]) {
    const weights = mapCells(options.weights, (w, i, j) => (data[i][j] === null ? none : w));
    expect((await flippa(filled, { ...options, weights })).rank).toBe(expected.rank);
  }
});

it.each<[string, number[][], boolean, number]>([
  ['constant data', table(30, 20, () => 7), false, 1],
  ['constant data, centred', table(30, 20, () => 0.1), true, 0],
  ['zeros', table(30, 20, () => 0), false, 0],
  ['data without noise', planted(60, 40, [100, 10, 1], { noise: 0 }), true, 3],
])('gives %s their own rank', async (_, X, center, rank) => {
  const { uniform } = random(3);
  const weights = mapCells(X, () => (uniform() < 0.2 ? 0 : 0.5 + uniform()));
  const result = await flippa(X, { ...few, weights, center, vectors: true });
  expect(result.rank).toBe(rank);
  expectWithin(denoise(result), X, 1e-4);
});

it('takes no harm from rows with hardly any cells', async () => {
  const X = planted(150, 40, [14, 10, 8]);
  const options = { ...few, missing: 'fit', center: true, vectors: true } as const;
  const sparse = mapCells(X, (x, i, j) => (i >= 12 || (j + 7 * i) % 40 <= i % 4 ? x : NaN));
  const [result, without] = [await flippa(sparse, options), await flippa(X.slice(12), options)];
  expect(result.rank).toBe(3);
  result.eigenvalues.forEach((value, k) => expect(Math.abs(value / without.eigenvalues[k] - 1)).toBeLessThan(0.15));
  const largest = (M: number[][]) => Math.max(...M.flat().map(Math.abs));
  expect(largest(denoise(result).slice(0, 12))).toBeLessThan(largest(X));
});

it('stops at maxRank', async () => {
  const { data, options } = cases[0];
  for (const run of [flippa, findRank]) {
    const [capped, reached] = [
      await run(data, { ...options, maxRank: 1 }),
      await run(data, { ...options, maxRank: 2 }),
    ];
    expect([capped.rank, codesOf(capped).includes('RANK_CAPPED')]).toEqual([1, true]);
    expect([reached.rank, codesOf(reached).includes('RANK_CAPPED')]).toEqual([2, false]);
  }
});

it("reserves the memory of each component's fit, the last included", async () => {
  const { raise } = Budget.prototype;
  let grown = 0;
  const spy = vi.spyOn(Budget.prototype, 'raise').mockImplementation(function (this: Budget, change) {
    const before = this.plan.bytes;
    raise.call(this, change);
    if ('heldBytes' in change) grown += this.plan.bytes - before;
  });
  onTestFinished(() => spy.mockRestore());
  const shape = { rows: 120, columns: 60 };
  const { rank } = await flippa(planted(120, 60, [12, 9, 7]), { missing: 'fit', seed: 1, trials: 8 });
  expect([rank, grown]).toEqual([3, fitBytes(shape, 3) - fitBytes(shape, 0)]);
});
