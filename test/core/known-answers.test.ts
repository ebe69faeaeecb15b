import { describe, expect, it } from 'vitest';
import * as api from '../../lib/index.js';
import { readMatrix } from '../../lib/io/index.js';
import { expectResult, expectWithin, planted, random, SOLVERS, table } from '../support/matrices.js';
import { reference } from '../support/reference.js';
import { hasShared, readSharedJson, sharedPath, vectors } from '../support/shared.js';

const methodFor = (options) => (options.blocks ? api.blockFlippa : api.flippa);

it('runs on the backend and kernels under test', async () => {
  const forced = process.env.FLIPPA_SIMD;
  const backend = process.env.FLIPPA_BACKEND || 'native';
  const simd = backend === 'native' ? forced : forced === 'portable' ? null : 'wasm';
  expect(api.backendInfo()).toMatchObject({ backend, simd });
  expect((await api.flippa([[1, 2]])).backend).toBe(backend);
});

describe('against a plain reimplementation', () => {
  const { uniform } = random(3);
  const labels = (size: number, range: number) => Array.from({ length: size }, () => Math.floor(uniform() * range));
  const holes = (X: number[][]) =>
    X.map((row, i) => row.map((x, j) => (i % 7 === 2 && j % 5 === i % 5 ? NaN : x + 0.1)));

  // Past 32 and 128 on each side, where the sign stream changes word and counter, both tall and wide.
  for (const [n, p] of [
    [150, 37],
    [37, 150],
    [9, 6],
  ]) {
    const X = planted(n, p, [30, 6, 4], { delta: 0.5 });
    const cases: [string, string, number[][], object][] = [
      ['FlipPA', 'flippa', X, {}],
      ['pairwise at a quantile', 'flippa', X, { comparison: 'pairwise', quantile: 0.6, threshold: 0.01 }],
      ['the largest seed', 'flippa', X, { seed: 2 ** 53 - 1 }],
      ['PermPA', 'permpa', X, {}],
      ['PermPA, centred and pairwise', 'permpa', X, { center: true, comparison: 'pairwise', leading: 2 }],
      ['block sizes', 'blockFlippa', X, { blocks: { rows: 4, columns: 2 } }],
      ['group labels', 'blockFlippa', X, { blocks: { rows: labels(n, 2 ** 32), columns: labels(p, 700) } }],
      ['free labels', 'blockFlippa', X, { blocks: { labels: X.map(() => labels(p, 70_000)) } }],
      ['uneven blocks, centred both ways', 'blockFlippa', X, { blocks: { rows: 4, columns: 4 }, center: 'both' }],
      ['centred rows', 'flippa', X, { center: 'rows' }],
      ['scaled', 'flippa', X, { scale: true }],
      ['means for holes, scaled', 'flippa', holes(X), { missing: 'mean', center: true, scale: true }],
      ['zeros for holes, centred', 'flippa', holes(X), { missing: 'zero', center: true }],
      ['dropped rows', 'flippa', holes(X), { missing: 'drop-rows' }],
      ['dropped rows in blocks', 'blockFlippa', holes(X), { missing: 'drop-rows', center: true, blocks: { rows: 2 } }],
      ['deflation', 'flippa', X, { deflate: true }],
      ['deflation, centred, in blocks', 'blockFlippa', X, { deflate: true, center: true, blocks: { rows: 2 } }],
    ];
    it.each(cases)(`${n}×${p}: %s`, async (_, method, data, own) => {
      const options = { seed: 11, trials: 4, ...own };
      const expected = reference(method, data, options);
      for (const solver of SOLVERS) {
        const result = await api[method](data, { ...options, solver });
        expectResult(result, expected);
        if (solver !== 'auto') expect(result.solver).toBe(solver);
        if (solver === 'auto') expect(api[`${method}Sync`](data, { ...options, solver })).toEqual(result);
      }
    });
  }

  // Large enough that Lanczos works on the matrix itself and not on its Gram matrix.
  it.each([
    [290, 270],
    [270, 290],
  ])('%i×%i', async (n, p) => {
    const X = planted(n, p, [3], { delta: 0.75 });
    const options = { seed: 2, trials: 2 };
    expectResult(await api.flippa(X, options), reference('flippa', X, options));
  });
});

it('flips a 2×2 matrix of ones into one of its two spectra', async () => {
  const { nullValues, singularValues } = await api.flippa(
    table(2, 2, () => 1),
    { seed: 1, trials: 400 },
  );
  expectWithin(singularValues, [2, 0], 1e-7);
  const orthogonal = nullValues.filter(([value]) => Math.abs(value - Math.SQRT2) < 1e-6).length;
  expect(nullValues.filter(([value]) => Math.abs(value - 2) < 1e-6).length).toBe(400 - orthogonal);
  expectWithin(orthogonal, 200, 40);
});

it('shuffles without bias', async () => {
  // The columns' inner product, which sets the top value, tells the six relative orders apart.
  const X = [
    [1, 1],
    [2, 3],
    [4, 9],
  ];
  const counts = new Map<string, number>();
  for (const [value] of (await api.permpa(X, { seed: 1, trials: 6000 })).nullValues) {
    counts.set(value.toFixed(2), (counts.get(value.toFixed(2)) ?? 0) + 1);
  }
  expectWithin([...counts.values()], Array(6).fill(1000), 4 * Math.sqrt(6000 * (5 / 36)));
});

describe('against NumPy', () => {
  const check = async (data, { options, expected }, solvers) => {
    for (const solver of solvers) {
      const result = await methodFor(options)(data, { ...options, solver });
      expectResult(result, expected);
      if (expected.typeIErrorBound === null) expect(result.typeIErrorBound).toBeNull();
      else expectWithin(result.typeIErrorBound!, expected.typeIErrorBound, 1e-15);
    }
  };

  it('on the small cases', async () => {
    for (const known of vectors.cases) await check(vectors.matrix, known, SOLVERS);
  });

  if (!hasShared) it.skip('on public data, which is absent');
  // The files add nothing to what the other cases show of a second instruction set.
  const runs = hasShared && !process.env.FLIPPA_OTHER_KERNELS ? readSharedJson('data/expected.json').runs : [];
  it.for(runs)('on $data with $options', async (run: (typeof runs)[0], { skip }) => {
    const [file, note = ''] = run.data.split(', ');
    const how = note === 'transposed' ? { transpose: true } : note ? { columns: [note.replace('columns ', '')] } : {};
    const data = await readMatrix(sharedPath('data', file), how);
    const [native, small] = [api.backendInfo().backend === 'native', data.rows * data.columns < 200_000];
    skip(!native && !small && !!run.options.center && !process.env.SLOW_TESTS, 'slow in TypeScript: set SLOW_TESTS=1');
    // Hundreds of full decompositions are too slow in TypeScript, and on the two large files.
    await check(data, run, native && small ? SOLVERS : ['auto']);
  });
});
