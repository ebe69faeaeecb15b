import { describe, expect, test } from 'vitest';
import { act, bcf, bema, bema0, biwhitening, dpa, gavishDonoho, gic } from '../../lib/estimators/index.js';
import { horn, kaiser, map, prewhiten, usvt } from '../../lib/estimators/index.js';
import { configure, FlipPAError } from '../../lib/index.js';
import { planted } from '../../lib/simulate/index.js';
import reference from './fixtures/reference.json';
import { ESTIMATORS, expectClose, expectRefusal, mapCells } from './support.js';

const X = reference.tall.matrix;

describe.each(Object.entries(ESTIMATORS))('%s', (_, run) => {
  test.each([1e-200, 1e200])('has the same rank when the data are scaled by %d', async (factor) => {
    for (const matrix of [X, reference.wide.matrix]) {
      expect((await run(mapCells(matrix, (value) => value * factor))).rank).toBe((await run(matrix)).rank);
    }
  });

  test('reads its input before it returns, in any form, and leaves it as it was', async () => {
    const expected = await run(X, { center: true });
    const data = Float64Array.from(X[0].flatMap((_, j) => X.map((row) => row[j])));
    const pending = run({ data, rows: 60, columns: 20, order: 'column-major' }, { center: true });
    data.fill(NaN);
    expect(await pending).toEqual(expected);

    const values = Float64Array.from(X.flat());
    const indptr = Array.from({ length: 61 }, (_, i) => 20 * i);
    const sparse = { rows: 60, columns: 20, indptr, indices: Int32Array.from(values, (_, k) => k % 20), values };
    expect(await run(sparse, { center: true })).toEqual(expected);
    expect([...values]).toEqual(X.flat());
  });

  test('prepares the data when asked', async () => {
    const shifted = mapCells(X, (value, _, j) => value * (j + 1) + 100);
    expectClose(await run(shifted, { center: true, scale: true }), await run(X, { center: true, scale: true }), 1e-6);
    expect(await run([X[0].map(() => NaN), ...X], { missing: 'drop-rows' })).toEqual(await run(X));
  });

  test('rejects bad input and options, and never throws', async () => {
    const gap = mapCells(X, (value, i, j) => (i === 3 && j === 7 ? NaN : value));
    await expectRefusal(run(gap), 'INVALID_INPUT', /row 3, column 7 \(counting from 0\)/);
    await expectRefusal(run('data' as never), 'INVALID_INPUT', /Expected a matrix/);
    await expectRefusal(run(X, { centre: true } as never), 'INVALID_OPTION', /Did you mean `center`/);
    await expect(run(X, { signal: AbortSignal.abort('stop') })).rejects.toBe('stop');
  });

  test.each([[[[2]]], [[[1, 2, 3]]], [[[1], [2], [4]]], [[X[0], X[1]]], [mapCells(X, () => 0)]])(
    'gives plain numbers or a clear error for a tiny or empty matrix (%#)',
    async (matrix) => {
      const outcome = await run(matrix).catch((error: FlipPAError) => error);
      if (outcome instanceof FlipPAError) return expect(outcome.code).toBe('INVALID_INPUT');
      expect(JSON.parse(JSON.stringify(outcome))).toEqual(outcome);
      expect(outcome.rank).toBeLessThan(Math.min(matrix.length, matrix[0].length));
    },
  );
});

describe('degenerate data', () => {
  const noiseless = planted({ rows: 40, columns: 30, strengths: [3, 2], variance: 0, seed: 1 }).matrix;

  test.each(['bema0', 'bema', 'gavishDonoho', 'ddpa'])('%s does not count rounding error', async (name) => {
    expect((await ESTIMATORS[name](noiseless)).rank).toBe(2);
  });

  test.each([bcf, gic])('a criterion refuses a repeated column (%#)', async (run) => {
    const repeated = X.map((row) => [...row, row[0]]);
    await expectRefusal(run(repeated), 'INVALID_INPUT', /only 20 of 21 singular values/);
  });

  test.each([bcf, gic])('a criterion ignores the zero eigenvalue that its own centring makes (%#)', async (run) => {
    expect((await run(reference.wide.matrix, { center: true })).criterion).toHaveLength(15);
  });

  test.each([bcf, gic])('a criterion never passes off the collapse of a 101×100 matrix as a rank (%#)', async (run) => {
    const outcomes = new Set<unknown>();
    for (let seed = 1; seed <= 12; seed++) {
      const { matrix } = planted({ rows: 101, columns: 100, strengths: [5, 4], seed });
      outcomes.add(
        await run(matrix).then(
          ({ rank }) => rank,
          ({ message }) => /nearly square/.test(message) && 'refused',
        ),
      );
    }
    expect(outcomes).toContain('refused');
    expect([...outcomes].filter((outcome) => outcome !== 2 && outcome !== 'refused')).toEqual([]);
  });

  test.each([act, horn, map, kaiser])('correlations refuse a constant column (%#)', async (run) => {
    const constant = mapCells(X, (value, _, j) => (j === 7 ? 0.1 : value));
    await expectRefusal(run(constant), 'INVALID_INPUT', /only one value in column 7 \(counting from 0\)/);
  });

  test.each(['act', 'horn', 'map', 'biwhitening'])("%s ignores each column's units", async (name) => {
    const mixed = mapCells(X, (value, _, j) => value * (j % 2 ? 1e200 : 1e-200));
    expectClose(await ESTIMATORS[name](mixed), await ESTIMATORS[name](X), 1e-9);
  });

  test('biwhitening drops rows and columns of zeros', async () => {
    const padded = [X[0].map(() => 0), ...X].map((row) => [0, ...row]);
    expect(await biwhitening(padded)).toEqual(await biwhitening(X));
  });

  test('biwhitening refuses a block of zeros that cannot be scaled, and names one of its rows', async () => {
    const blocked = mapCells(X, (value, i, j) => (i >= 30 && j < 16 ? 0 : value));
    await expectRefusal(biwhitening(blocked), 'INVALID_INPUT', /block of zeros. The worst is row [345]\d /);
  });

  test('biwhitening takes a block of zeros that can only just be scaled', async () => {
    const blocked = mapCells(X, (value, i, j) => (i >= 30 && j < 10 ? 0 : value));
    expect((await biwhitening(blocked)).cutoff).toBe(Math.sqrt(60) + Math.sqrt(20));
  });

  test("Poisson biwhitening names a cell that is no count by its place in the caller's matrix", async () => {
    const rows = [
      [NaN, 1],
      [1, 2],
      [3, -1],
    ];
    const call = biwhitening(rows, { variance: 'poisson', missing: 'drop-rows' });
    await expectRefusal(call, 'INVALID_INPUT', /found -1 at row 2, column 1/);
  });
});

describe('options', () => {
  test.each<[() => Promise<unknown>, RegExp]>([
    [() => usvt(X, undefined as never), /USVT needs `maxVariance`/],
    [() => usvt(X, { maxVariance: 0 }), /`maxVariance` must be/],
    [() => act(X, { rmax: 0 }), /`rmax` must be/],
    [() => bema0(X, { alpha: 0.5 }), /`alpha` must be/],
    [() => bema(X, { draws: 0 }), /`draws` must be/],
    [() => horn(X, { quantile: 95 }), /`quantile` must be/],
    [() => dpa(X, { epsilon: -1 }), /`epsilon` must be/],
    [() => biwhitening(X, { variance: 'poisson', center: true }), /needs the raw counts/],
    [() => prewhiten(X, undefined as never), /form a grid/],
    [() => prewhiten(X, { labels: X } as never), /form a grid/],
  ])('a bad one is refused (%#)', (call, message) => expectRefusal(call(), 'INVALID_OPTION', message));

  test('`rmax` caps the rank, `eta` moves the cutoff, and `alpha` the bulk', async () => {
    expect(await act(X, { rmax: 1 })).toMatchObject({ rank: 1, correctedEigenvalues: [expect.any(Number)] });
    expect((await usvt(X, { maxVariance: 15, eta: 1 })).cutoff).toBeCloseTo(90, 10);
    // With no trimming the components count as noise, and raise its estimate.
    expect((await bema0(X, { alpha: 0 })).cutoff).toBeGreaterThan((await bema0(X)).cutoff);
  });

  test.each([horn, bema])('the reported seed repeats a run, and another does not (%#)', async (run) => {
    const first = await run(X, { draws: 5 });
    expect(await run(X, { draws: 5, seed: first.seed })).toEqual(first);
    expect({ ...(await run(X, { draws: 5, seed: first.seed + 1 })), seed: first.seed }).not.toEqual(first);
  });

  test('a seed gives the same draws in every release', async () => {
    expect((await horn(X, { seed: 1 })).cutoffs[0]).toBeCloseTo(2.347139568, 8);
    expect((await bema(X, { seed: 1, fitDraws: 2, draws: 20 })).cutoff).toBeCloseTo(21.53744, 4);
  });
});

describe('prewhiten', () => {
  test.each([1e-200, 1e200])('divides by the factor %d that the data were multiplied by', async (factor) => {
    const { matrix, blocks, result } = reference.prewhiten;
    const scaled = mapCells(matrix, (value) => value * factor);
    const { data } = await prewhiten(scaled, blocks);
    expectClose([...data.map((value) => value * factor)], result.flat(), 1e-9);
  });

  test('takes labels in place of sizes, and keeps a zero row', async () => {
    const { matrix, blocks, result } = reference.prewhiten;
    const order = [2, 0, 4, 1, 3];
    const shuffled = [...order.map((i) => matrix[i]), matrix[0].map(() => 0)];
    const { data } = await prewhiten(shuffled, { rows: ['b', 'a', 'c', 'a', 'b', 'z'], columns: blocks.columns });
    expectClose([...data], [...order.flatMap((i) => result[i]), ...shuffled[5]], 1e-9);
  });
});

describe('sharing the process', () => {
  test.each([horn, bema])('a long run lets a timer abort it (%#)', async (run) => {
    await expect(run(X, { draws: 100_000, signal: AbortSignal.timeout(20) })).rejects.toMatchObject({
      name: 'TimeoutError',
    });
  });

  test('calls obey the memory limit and give their share back', async () => {
    const { memoryLimit } = configure();
    try {
      configure({ memoryLimit: 20_000 });
      await expectRefusal(gavishDonoho(X), 'TOO_LARGE', /need the 60×20 matrix in dense form/);
      configure({ memoryLimit: 300_000 });
      for (let call = 0; call < 20; call++) expect((await gavishDonoho(X)).rank).toBe(3);
    } finally {
      configure({ memoryLimit });
    }
  });
});
