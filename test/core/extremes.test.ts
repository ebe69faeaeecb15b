// Data and covariates of extreme sizes or shapes.
import { describe, expect, it } from 'vitest';
import { flippa, transform } from '../../lib/index.js';
import { Random } from '../../lib/simulate/random.js';
import { expectWithin, planted, random, table, toSparse } from '../support/matrices.js';

const few = { seed: 1, trials: 9 };
const X = planted(120, 60, [9, 8, 7]).map((row) => row.map((x) => 11 * x));
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

describe.each([
  ['dense', (cells: number[][]) => cells],
  ['sparse', toSparse],
])('from %s cells', (_, form) => {
  it.each(['table', 'omics'] as const)('%s is blind to a large offset', async (preset) => {
    const plain = await flippa(X, { ...few, preset });
    const shifted = await flippa(form(X.map((row) => row.map((x) => x + 1e11))), { ...few, preset });
    expect([plain.rank, shifted.rank]).toEqual([3, 3]);
    // The cells themselves are rounded to 1.5·10⁻⁵.
    expectWithin(shifted.singularValues, plain.singularValues, 1e-3);
  });

  it.each([6e4, 3e8])('omics sees past a column of times %d ms apart, and names it', async (step) => {
    const result = await flippa(form(X.map((row, i) => row.with(5, 1.7e12 + i * step))), { ...few, preset: 'omics' });
    expect(result.rank).toBe(3);
    expect(result.warnings).toContainEqual(expect.objectContaining({ code: 'DOMINANT_COLUMN', column: 5 }));
  });

  it('says when the noise cannot be evened out', async () => {
    const draws = new Random(1, 'counts');
    const copied = table(60, 16, () => draws.poisson(0.4)).map((row, i) =>
      row.map((x, j) => (i % 3 === j % 3 ? 2 * x : x)),
    );
    const twice = copied.map((row) => [...row, ...row]);
    expect(codesOf(await flippa(form(twice), { ...few, preset: 'counts' }))).toContain('NOT_BALANCED');
    const spread = (digits: number) => form(X.map((row, i) => row.map((x) => x * 10 ** ((digits * i) / 120 - 6))));
    expect(codesOf(await flippa(spread(12), { ...few, preset: 'omics' }))).toContain('NOT_BALANCED');
    expect(codesOf(await flippa(spread(4), { ...few, preset: 'omics' }))).not.toContain('NOT_BALANCED');
  });
});

it('says so when an offset leaves the cells only their last digit', async () => {
  const result = await flippa(
    X.map((row) => row.map((x) => x + 4e15)),
    { ...few, preset: 'table' },
  );
  expect(codesOf(result)).toContain('CONSTANT_COLUMNS');
});

it('removes a covariate whatever its offset, but not one that varies by rounding alone', async () => {
  const ages = table(120, 1, (i) => (37 * i) % 50).flat();
  const data = X.map((row, i) => row.map((x, j) => x + ages[i] * Math.sin(j)));
  const run = (covariates: number[]) => flippa(data, { ...few, preset: 'table', covariates, vectors: true });
  const times = ages.map((age) => 1e11 + age);
  const [plain, offset] = [await run(ages), await run(times)];
  expect([plain.rank, offset.rank]).toEqual([3, 3]);
  expectWithin(offset.singularValues, plain.singularValues, 1e-8);
  expectWithin(transform(offset, data, { covariates: times }), plain.scores, 1e-3);
  const none = await flippa(data, { ...few, preset: 'table' });
  expectWithin((await run(ages.map((age) => (age % 2 ? 0.1 + 0.2 : 0.3)))).singularValues, none.singularValues, 1e-8);
});

it('gives the levels of a label the answer of any other basis for them', async () => {
  const levels = table(120, 12, (i, j) => Number(i % 12 === j));
  const mixing = table(12, 12, random(1).normal);
  const mixed = levels.map((row) => mixing[row.indexOf(1)]);
  for (const preset of ['table', 'omics'] as const) {
    const [a, b] = await Promise.all([levels, mixed].map((covariates) => flippa(X, { ...few, preset, covariates })));
    expectWithin([a.singularValues, a.cutoffs], [b.singularValues, b.cutoffs], 1e-4);
    expect(a.settings.covariates).toEqual(levels);
    // Equal rows are held once, which is what keeps many levels off the heap.
    expect(new Set(a.settings.covariates).size).toBe(12);
  }
});

it('keeps the genes that tell three samples from three', async () => {
  const draws = new Random(2, 'counts');
  const counts = table(6, 600, (i, j) => (j < 60 && i < 3 ? 0 : draws.poisson(20 * (1 + (j % 5)))));
  expect(await flippa(counts, { ...few, preset: 'counts' })).toMatchObject({
    droppedColumns: [],
    settings: { minNonZeros: 2 },
  });
});

it('lets a tie lose under `fast` too', async () => {
  const diagonal = table(300, 300, (i, j) => (i === j ? 1 - i / 3000 : 0));
  for (const quantile of [1, 0.5]) expect((await flippa(diagonal, { ...few, quantile, fast: true })).rank).toBe(0);
});
