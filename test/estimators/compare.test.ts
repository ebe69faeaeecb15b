import { afterEach, expect, test, vi } from 'vitest';
import { pureBackend } from '../../lib/backends/pure/backend.js';
import { bema, biwhitening, compare, type CompareResult, usvt } from '../../lib/estimators/index.js';
import { blockFlippa, configure, flippa, permpa } from '../../lib/index.js';
import { blockProfile, planted } from '../../lib/simulate/index.js';
import type { VarianceProfile } from '../../types/simulate.js';
import { cellCounts, measurements } from '../cli/data.js';
import reference from './fixtures/reference.json';
import { ESTIMATORS, expectRefusal, mapCells } from './support.js';

const X = reference.tall.matrix;
const ranksOf = ({ estimates }: CompareResult) =>
  Object.fromEntries(estimates.map(({ method, rank }) => [method, rank]));

afterEach(() => vi.restoreAllMocks());

test.each([{}, { center: true, scale: true }])('with %j each rank is that of the method alone', async (options) => {
  const seeded = { ...options, seed: 1 };
  const blocks = { rows: 3 };
  const expected: Record<string, number> = {
    flippa: (await flippa(X, seeded)).rank,
    blockFlippa: (await blockFlippa(X, { ...seeded, blocks })).rank,
    permpa: (await permpa(X, seeded)).rank,
    usvt: (await usvt(X, { ...options, maxVariance: 1 })).rank,
    bema: (await bema(X, seeded)).rank,
  };
  for (const [name, run] of Object.entries(ESTIMATORS)) {
    if (name !== 'ddpa') expected[name] ??= (await run(X, options)).rank;
  }
  const result = await compare(X, { ...seeded, blocks, maxVariance: 1 });
  expect(ranksOf(result)).toEqual(expected);
  expect(JSON.parse(JSON.stringify(result))).toEqual(result);
});

test('methods whose inputs are not given are left out', async () => {
  const { matrix } = reference.counts;
  const plain = ranksOf(await compare(matrix, { seed: 1 }));
  expect(Object.keys(plain).join(' ')).toBe(
    'flippa permpa bcf gic act bema0 bema biwhitening gavishDonoho horn dpa map kaiser',
  );
  const { rank } = await biwhitening(matrix, { variance: 'poisson' });
  expect(ranksOf(await compare(matrix, { seed: 1, counts: true }))).toEqual({ ...plain, poissonBiwhitening: rank });
});

test("one method's failure does not lose the rest", async () => {
  const constant = mapCells(X, (value, _, j) => (j === 7 ? 1 : value));
  const { estimates } = await compare(constant, { methods: ['act', 'gavishDonoho'] });
  expect(estimates).toEqual([
    {
      method: 'act',
      label: 'ACT',
      assumption: expect.stringContaining('columns'),
      rank: null,
      violations: [],
      warnings: [],
      error: { code: 'INVALID_INPUT', message: expect.stringContaining('column 7') },
    },
    expect.objectContaining({ method: 'gavishDonoho', rank: expect.any(Number), error: null }),
  ]);
});

test("the core methods' warnings are kept, and progress rises to its total", async () => {
  const seen: number[] = [];
  const onProgress = ({ completed, total }) => seen.push(completed / total);
  const shifted = mapCells(X, (value) => value + 50);
  const { estimates } = await compare(shifted, { methods: ['flippa', 'horn'], seed: 1, onProgress });
  expect(estimates[0].warnings).toContainEqual(expect.objectContaining({ code: 'UNCENTERED' }));
  expect(seen).toEqual(Array.from({ length: 21 }, (_, k) => (k + 1) / 21));
});

test('sparse data too large to expand still get FlipPA', async () => {
  const size = 2000;
  const indptr = Array.from({ length: size + 1 }, (_, i) => i);
  const indices = indptr.slice(0, size);
  const diagonal = { rows: size, columns: size, indptr, indices, values: indices.map((i) => 1 / (i + 1)) };
  const { memoryLimit } = configure();
  try {
    configure({ memoryLimit: 60e6 });
    const { estimates } = await compare(diagonal, { methods: ['bcf', 'flippa'], trials: 3, threads: 1, seed: 1 });
    expect(estimates).toMatchObject([{ error: { code: 'TOO_LARGE' } }, { rank: 0 }]);
  } finally {
    configure({ memoryLimit });
  }
});

test('the estimators share one spectrum, and one check of their assumptions', async () => {
  const open = vi.spyOn(pureBackend, 'open');
  await compare(X, {
    methods: ['bcf', 'gic', 'bema0', 'usvt', 'gavishDonoho', 'dpa'],
    maxVariance: 1,
    backend: 'pure',
  });
  expect(open).toHaveBeenCalledTimes(2);
  open.mockRestore();
});

test('the data and the options are read before it returns', async () => {
  const options = { methods: ['blockFlippa', 'bcf'] as const, blocks: { rows: X.map((_, i) => i % 20) }, seed: 1 };
  const expected = await compare(X, options);
  const copy = mapCells(X, (value) => value);
  const pending = compare(copy, options);
  copy.forEach((row) => row.fill(NaN));
  options.blocks.rows.fill(NaN);
  expect(await pending).toEqual(expected);
});

test('under uneven noise FlipPA finds the one component while the classical methods invent more', async () => {
  const { matrix } = planted({ rows: 200, columns: 120, strengths: [2], variance: blockProfile(0.9), seed: 1 });
  const methods = ['flippa', 'permpa', 'bcf', 'gic', 'bema0', 'horn'] as const;
  const { flippa: ours, ...others } = ranksOf(await compare(matrix, { methods, trials: 30, seed: 1 }));
  expect(ours).toBe(1);
  for (const rank of Object.values(others)) expect(rank).toBeGreaterThan(1);
});

test('answers are reported as they come, BEMA last, and returned in the order asked', async () => {
  const reported: string[] = [];
  const methods = ['bema', 'horn', 'dpa', 'flippa'] as const;
  const { estimates } = await compare(X, { methods, seed: 1, onEstimate: ({ method }) => reported.push(method) });
  expect([reported, estimates.map(({ method }) => method)]).toEqual([['dpa', 'flippa', 'horn', 'bema'], methods]);
});

test.each<[string, VarianceProfile, string[], string[]]>([
  ['even noise', () => 1, [], []],
  ['uneven rows', blockProfile(0.75), ['rows'], ['rows']],
  ['uneven columns', (_, j) => 1 + (j % 5), ['columns'], []],
])('the assumptions that %s break are marked', async (_, variance, oneVariance, byColumn) => {
  const { matrix } = planted({ rows: 120, columns: 80, strengths: [6, 5], variance, seed: 1 });
  const { estimates } = await compare(matrix, { methods: ['flippa', 'bema0', 'dpa'], trials: 5, seed: 1 });
  expect(estimates.map(({ violations }) => violations)).toEqual(
    [[], oneVariance, byColumn].map((sides) => sides.map((side) => `the noise differs between ${side}`)),
  );
});

test('with a preset, FlipPA runs it and the estimators get its prepared matrix', async () => {
  const data = measurements();
  const methods = ['bcf', 'gic', 'bema0', 'gavishDonoho', 'horn', 'dpa', 'permpa'] as const;
  const { flippa: own, ...others } = ranksOf(
    await compare(data, { preset: 'table', methods: ['flippa', ...methods], seed: 1 }),
  );
  expect(own).toBe((await flippa(data, { preset: 'table', seed: 1 })).rank);
  // The first round of this preset only standardises the columns.
  expect(others).toEqual(ranksOf(await compare(data, { center: true, scale: true, methods, seed: 1 })));
});

test('the directions that a preset and covariates remove are not taken for missing noise', async () => {
  const counts = cellCounts(60, 120);
  const options = { preset: 'counts', covariates: counts.map((_, i) => [i % 2, i % 5]), seed: 1 } as const;
  const { estimates } = await compare(counts, { ...options, methods: ['flippa', 'bcf', 'gavishDonoho'] });
  expect(estimates.map(({ rank }) => rank)).toEqual([2, 2, 2]);
});

test.each<[object, RegExp]>([
  [{ method: ['bcf'] }, /Did you mean `methods`/],
  [{ methods: [] }, /`methods` must list one or more/],
  [{ methods: ['gavish'] }, /unknown method, "gavish". Did you mean/],
  [{ methods: ['usvt'] }, /"usvt" needs `maxVariance`/],
  [{ maxVariance: -1 }, /`maxVariance` must be/],
  [{ trials: 0 }, /`trials` must be/],
  [{ blocks: { rows: [1, 2] } }, /`blocks.rows` must be/],
])('the options %j fail the whole call', (options, message) =>
  expectRefusal(compare(X, options), 'INVALID_OPTION', message),
);

test('so do a bad cell and an abort', async () => {
  await expectRefusal(compare([[1, Infinity]]), 'INVALID_INPUT', /Infinity at row 0, column 1/);
  const controller = new AbortController();
  const pending = compare(X, { trials: 100_000, signal: controller.signal });
  setTimeout(() => controller.abort('stop'), 10);
  await expect(pending).rejects.toBe('stop');
});
