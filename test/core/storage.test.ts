import { afterEach, describe, expect, it } from 'vitest';
import { sparseData } from '../../bench/support/data.js';
import * as api from '../../lib/index.js';
import { expectRefusal, expectResult, expectWithin, planted, random, table, toSparse } from '../support/matrices.js';
import { reference } from '../support/reference.js';

const { memoryLimit } = api.configure();
afterEach(() => void api.configure({ memoryLimit }));

/** Small counts, most of them zero, with two components, a constant column and, if asked for, missing cells. */
function counts(rows: number, columns: number, holes = false) {
  const cell = (x: number) => Math.max(0, Math.round(x * Math.sqrt(rows)));
  return planted(rows, columns, [9, 5]).map((row, i) =>
    row.map((x, j) => (holes && i % 9 === 2 && j % 7 === i % 7 ? NaN : j === 3 ? 2 : cell(x))),
  );
}

function forms(X: number[][]) {
  const [rows, columns] = [X.length, X[0].length];
  const coded = (code: number) => X.flat().map((x) => (Number.isNaN(x) ? code : x));
  const byColumn = table(columns, rows, (j, i) => (Number.isNaN(X[i][j]) ? 255 : X[i][j])).flat();
  return {
    sparse: toSparse(X),
    'signed bytes': { data: Int8Array.from(coded(-1)), rows, columns, missingValue: -1 },
    'bytes by column': { data: Uint8Array.from(byColumn), rows, columns, order: 'column-major', missingValue: 255 },
    'rows of floats': X.map((row) => Float32Array.from(row)),
    'floats with a code': { data: Float32Array.from(coded(-99.9)), shape: [rows, columns], missingValue: -99.9 },
    'an array with a code': { data: coded(999), rows, columns, missingValue: 999 },
  };
}

describe.each([
  [70, 24],
  [24, 70],
  // Dropping rows turns this one from tall to wide.
  [31, 30],
])('%i×%i in every storage', (rows, columns) => {
  it.each<[string, object]>([
    ['flippa', { missing: 'zero' }],
    ['flippa', { missing: 'zero', center: true, scale: true }],
    ['flippa', { missing: 'mean', center: true, scale: true, deflate: true }],
    ['flippa', { missing: 'mean', center: 'both', comparison: 'pairwise' }],
    ['flippa', { missing: 'drop-rows', center: 'rows', deflate: true }],
    ['blockFlippa', { missing: 'drop-rows', center: true, deflate: true, blocks: { rows: 2, columns: 3 } }],
    ['permpa', { missing: 'mean', center: true }],
  ])('%s with %j', async (method, own) => {
    const X = counts(rows, columns, true);
    const options = { seed: 3, trials: 3, ...own };
    const expected = reference(method, X, options);
    const dense = await api[method](X, { ...options, vectors: true });
    for (const form of Object.values(forms(X))) {
      const result = await api[method](form, { ...options, vectors: true });
      expectResult(result, expected);
      expect(result.warnings).toEqual(dense.warnings);
      expectWithin(api.denoise(result), api.denoise(dense), 1e-8);
    }
  });
});

it('gives every storage the fingerprint of its values', async () => {
  const X = counts(20, 8, true);
  const fingerprint = async (data) =>
    (await api.runTrials(data, { seed: 1, start: 0, end: 1, missing: 'zero' })).fingerprint;
  for (const form of Object.values(forms(X))) expect(await fingerprint(form)).toBe(await fingerprint(X));
});

it('names the cell that holds the missing value, and refuses one that is no number', async () => {
  const matrix = { data: Int8Array.of(1, 2, 3, -1), rows: 2, columns: 2 };
  await expect(api.flippa({ ...matrix, missingValue: -1 })).rejects.toMatchObject({
    row: 1,
    column: 1,
    option: 'missing',
  });
  await expectRefusal(() => api.flippa({ ...matrix, missingValue: 'NA' as never }), 'INVALID_INPUT', 'missingValue');
  // No byte is 255 here, although −1 has the same bits.
  expect((await api.flippa({ ...matrix, missingValue: 255 })).rows).toBe(2);
});

describe('under a limit that no dense copy fits', () => {
  const [rows, columns] = [6000, 500];
  const { uniform } = random(1);
  const data = Uint8Array.from({ length: rows * columns }, (_, k) =>
    Number(uniform() < ((Math.floor(k / columns) + k) % 2 ? 0.12 : 0.01)),
  );
  const bytes = { data, rows, columns };
  const sparse = toSparse(table(rows, columns, (i, j) => data[i * columns + j]));
  const isNative = api.backendInfo().backend === 'native';

  it.each([
    ['bytes', bytes],
    ['sparse cells', sparse],
  ])('%s give the dense result', async (_, matrix) => {
    // The plain loops take a second for each trial of this size.
    const options = { center: true, scale: true, seed: 1, trials: isNative ? 3 : 1, leading: 2, threads: 1 };
    const expected = await api.flippa({ data: Float64Array.from(data), rows, columns }, options);
    api.configure({ memoryLimit: 8 * rows * columns - 1 });
    expectResult(await api.flippa(matrix, options), expected);
    expect((await api.findRank(matrix, options)).rank).toBe(1);
    await expectRefusal(() => api.permpa(matrix), 'TOO_LARGE', /needs about \d+(\.\d+)? MB/, 'dense form');
  });
});

it('works out no spare components where the limit has no room for them', async () => {
  const [X, options] = [sparseData(3000, 2000), { seed: 1, trials: 2, leading: 1 }];
  const expected = await api.flippa(X, options);
  // Release 5dbc330 needs 20 MB for this call.
  api.configure({ memoryLimit: 22e6 });
  expectResult(await api.flippa(X, options), expected);
});

it('counts a copy of sparse values and indices against the limit only if they must be converted', async () => {
  const [rows, columns, each] = [2000, 5000, 500];
  const indptr = Uint32Array.from({ length: rows + 1 }, (_, i) => each * i);
  const indices = Uint32Array.from({ length: each * rows }, (_, k) => 10 * (k % each));
  const values = new Float64Array(indices.length).fill(1);
  api.configure({ memoryLimit: 1e6 });
  const need = (own) =>
    api
      .flippa({ rows, columns, indptr, indices, values, ...own })
      .catch(({ message }) => Number(/needs about ([\d.]+) MB/.exec(message)[1]));
  const shared = await need({});
  // A million values take 8 MB as doubles, and their indices 4 MB.
  expect(await need({ values: Float32Array.from(values) })).toBeCloseTo(shared + 8, 1);
  expect(await need({ indices: Uint16Array.from(indices) })).toBeCloseTo(shared + 4, 1);
});

it('refuses a sparse matrix of high rank before the step that would not fit', async () => {
  const [rows, columns, rank] = [40_000, 400, 40];
  const indptr = Uint32Array.from({ length: rows + 1 }, (_, i) => 10 * i);
  const indices = Uint32Array.from({ length: 10 * rows }, (_, k) => 10 * (Math.floor(k / 10) % rank) + (k % 10));
  const matrix = { rows, columns, indptr, indices, values: Float64Array.from(indices, (j) => 1 + j / 4000) };
  // Its forty pairs of vectors take 13 MB, and the SVD of the long ones needs them twice more.
  api.configure({ memoryLimit: 45e6 });
  await expectRefusal(() => api.flippa(matrix, { seed: 1, trials: 1, vectors: true }), 'TOO_LARGE', /needs about \d+/);
});
