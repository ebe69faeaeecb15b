// fixtures/reference.py made the expected values, with NumPy, SciPy and R's psych.
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { act, bcf, bema, bema0, biwhitening, dpa, gavishDonoho, gic } from '../../lib/estimators/index.js';
import { horn, kaiser, map, prewhiten, usvt } from '../../lib/estimators/index.js';
import { whiten } from '../../lib/estimators/biwhitening.js';
import { marchenkoPasturQuantile } from '../../lib/estimators/marchenko-pastur.js';
import { findMinimum } from '../../lib/estimators/search.js';
import { planted } from '../../lib/simulate/index.js';
import { Random } from '../../lib/simulate/random.js';
import reference from './fixtures/reference.json';
import { BACKENDS, expectClose } from './support.js';

describe.each(BACKENDS)('on the %s backend', (backend) => {
  describe.each(['tall', 'wide'] as const)('a %s matrix', (shape) => {
    const { matrix, ...expected } = reference[shape];

    test.each([
      ['bcf', () => bcf(matrix, { backend })],
      ['gic', () => gic(matrix, { backend })],
      ['act', () => act(matrix, { backend })],
      ['bema0', () => bema0(matrix, { backend })],
      ['biwhitening', () => biwhitening(matrix, { backend })],
      ['usvt', () => usvt(matrix, { maxVariance: 1.96, backend })],
      ['gavishDonoho', () => gavishDonoho(matrix, { backend })],
      ['dpa', () => dpa(matrix, { backend })],
      ['ddpa', () => dpa(matrix, { deflate: true, epsilon: 0.1, backend })],
    ] as const)("gives NumPy's values for %s", async (name, run) => {
      expectClose(await run(), expected[name], 1e-8);
    });
  });

  test("Poisson biwhitening gives NumPy's rank", async () => {
    const { matrix, biwhitening: expected } = reference.counts;
    expectClose(await biwhitening(matrix, { variance: 'poisson', backend }), expected, 1e-12);
  });

  test("prewhiten gives NumPy's matrix, with short and singular blocks", async () => {
    const { matrix, blocks, result } = reference.prewhiten;
    const { data, rows, columns } = await prewhiten(matrix, blocks, { backend });
    expect([rows, columns]).toEqual([5, 16]);
    expectClose([...data], result.flat(), 1e-9);
  });

  test("map gives psych's averages and rank, and kaiser R's count", async () => {
    const { map: averages, kaiser: count } = reference.vss;
    const { rank, criterion } = await map(reference.tall.matrix, { backend });
    expect(rank).toBe(averages.indexOf(Math.min(...averages)));
    const expected = averages.map((average) => average - averages[0]);
    expectClose(criterion.slice(0, averages.length), expected, 1e-9);
    expect((await kaiser(reference.tall.matrix, { backend })).rank).toBe(count);
  });

  test("horn gives psych's eigenvalues, cutoffs and rank", async () => {
    const { rank, eigenvalues, cutoffs } = await horn(reference.tall.matrix, { draws: 2000, seed: 1, backend });
    expect(rank).toBe(reference.psych.rank);
    expectClose(eigenvalues, reference.psych.eigenvalues, 1e-9);
    // Both are quantiles of 2,000 draws: their difference has a standard error of about 0.005 relative, at most.
    expectClose(cutoffs, reference.psych.cutoffs, 0.02);
  });
});

test.each([
  ['tall', false],
  ['wide', false],
  ['counts', true],
] as const)("the biwhitened %s matrix has NumPy's singular values", (name, poisson) => {
  const { matrix, biwhitening: expected } = reference[name];
  const [rows, columns] = [matrix.length, matrix[0].length];
  const work = whiten(
    { data: Float64Array.from(matrix.flat()), rows, columns, droppedRows: new Float64Array() },
    poisson,
  );
  let step = work.next();
  while (!step.done) step = work.next();
  const whitened = Matrix.from1DArray(rows, columns, step.value!.data);
  expectClose(new SingularValueDecomposition(whitened, { autoTranspose: true }).diagonal, expected.values, 1e-5);
});

test.each(['tall', 'wide'] as const)("BEMA's random cutoff on the %s matrix has NumPy's mean", async (shape) => {
  const { mean, deviation, runs } = reference[shape].bemaCutoff;
  const seeds = 12;
  let sum = 0;
  for (let seed = 0; seed < seeds; seed++) sum += (await bema(reference[shape].matrix, { seed })).cutoff;
  expect(Math.abs(sum / seeds - mean)).toBeLessThan(4 * deviation * Math.sqrt(1 / seeds + 1 / runs));
});

test('BEMA recovers the shape of the column variances, where BEMA0 invents components', async () => {
  const runs = [];
  for (let seed = 0; seed < 7; seed++) {
    const random = new Random(seed, 'effects');
    const variances = Array.from({ length: 80 }, () => random.gamma(2));
    const { matrix } = planted({ rows: 160, columns: 80, strengths: [8], variance: (_, j) => variances[j], seed });
    runs.push({ ...(await bema(matrix, { fitDraws: 4, draws: 40, seed })), plainRank: (await bema0(matrix)).rank });
  }
  // By design, BEMA finds a false component in about one run in ten.
  const median = (values: number[]) => values.sort((a, b) => a - b)[3];
  expect(Math.abs(Math.log2(median(runs.map(({ shape }) => shape)) / 2))).toBeLessThan(1);
  expect(median(runs.map(({ rank }) => rank))).toBe(1);
  expect(median(runs.map(({ plainRank }) => plainRank))).toBeGreaterThan(2);
});

test("Gavish–Donoho's factor for a square matrix is the published 2.858", async () => {
  const diagonal = Matrix.diag([9, 2.9, 1, 0.5, 0.1]);
  expect(await gavishDonoho(diagonal)).toEqual({ rank: 2, cutoff: expect.closeTo(2.858, 3) });
});

test("DPA's edge is √n + √p when every cell has size 1", async () => {
  const signs = Array.from({ length: 16 }, (_, i) => Array.from({ length: 9 }, (_, j) => ((i * j) % 3 ? 1 : -1)));
  expect((await dpa(signs)).cutoff).toBeCloseTo(7, 10);
});

test("the Marchenko–Pastur quantiles reach the law's edges", () => {
  expect(marchenkoPasturQuantile(0, 0.25)).toBeCloseTo(0.25, 8);
  expect(marchenkoPasturQuantile(1, 0.25)).toBeCloseTo(2.25, 8);
});

test.each([
  ['inside the range', (x: number) => x - 7 * Math.log(x), 7, 16],
  ['at its end', (x: number) => 1 / x, 50, 22],
])('the search finds a minimum %s in few steps', async (_, objective, expected, most) => {
  let calls = 0;
  const found = await findMinimum(async (x) => (calls++, objective(x)), [0.1, 50], 0.01);
  expect(Math.abs(found - expected)).toBeLessThanOrEqual(0.01);
  expect(calls).toBeLessThanOrEqual(most);
});
