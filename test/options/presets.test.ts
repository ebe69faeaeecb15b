import { describe, expect, it } from 'vitest';
import { cellCounts } from '../../bench/calibrate/models/counts.js';
import { drawTable } from '../../bench/calibrate/models/model.js';
import { formatNeed } from '../../lib/core/errors.js';
import * as api from '../../lib/index.js';
import { expectRefusal, expectResult, expectWithin, planted, random, table } from '../support/matrices.js';

const { flippa, transform } = api;
const X = planted(60, 90, [12, 5]).map((row) => row.map((x, j) => 3 * x + j));
const counts = planted(60, 90, [6]).map((row) => row.map((x, j) => (j === 4 ? 0 : Math.round(Math.exp(1 + 4 * x)))));
const covariates = table(60, 2, (i, j) => (j === 0 ? i % 2 : 1990 + random(i).normal()));
const few = { seed: 1, trials: 6 };

describe('options as resolved', () => {
  const settingsOf = async (options, data = X) => (await api.findRank(data, { seed: 1, ...options })).settings;

  it.each([
    ['table', { center: 'columns', scale: true, missing: 'mean', trials: 100 }],
    ['omics', { center: 'profile', scale: 'both', missing: 'mean', trials: 100 }],
    ['counts', { center: 'totals', scale: 'both', missing: 'error', minNonZeros: 10, trials: 32 }],
    ['genotypes', { center: 'columns', scale: true, missing: 'mean', trials: 32, blocks: { rows: 1, columns: 3 } }],
  ])('for the preset %s', async (preset, expected) => {
    expect(await settingsOf({ preset }, counts)).toMatchObject({
      ...expected,
      correction: 'projection',
      deflate: true,
    });
  });

  it('scale counts by their totals past ten rows a column', async () => {
    const scaleAt = async (columns, options = {}) =>
      (
        await settingsOf(
          { preset: 'counts', ...options },
          counts.map((row) => row.slice(5, 5 + columns)),
        )
      ).scale;
    expect([await scaleAt(6), await scaleAt(5), await scaleAt(5, { center: true })]).toEqual([
      'both',
      'totals',
      'both',
    ]);
  });

  it('let an option win over its preset', async () => {
    expect(await settingsOf({ preset: 'genotypes', alpha: 0.1, deflate: undefined })).toMatchObject({
      trials: 9,
      deflate: true,
    });
    expect(await settingsOf({ preset: 'table', comparison: 'pairwise' })).toMatchObject({ deflate: false });
    expect(await settingsOf({ preset: 'table', center: false })).toMatchObject({ center: false, missing: 'error' });
  });

  it('leave out the newer ones at their defaults, so that shards keep format 1', async () => {
    const range = { ...few, start: 0, end: 6 };
    const plain = await api.runTrials(X, { ...range, correction: 'leverage', minNonZeros: 0 });
    expect(plain.formatVersion).toBe(1);
    expect(Object.keys(plain.settings)).toEqual(Object.keys((await flippa(X, few)).settings));
    expect(plain.settings).not.toHaveProperty('correction');
    const shard = await api.runTrials(X, { ...range, preset: 'omics', deflate: false, covariates });
    expect(shard.formatVersion).toBe(2);
    expectResult(await api.mergeTrials(X, [JSON.parse(JSON.stringify(shard))]), await flippa(X, shard.settings));
  });
});

it.each<[object, string, string]>([
  [{ preset: 'tables' }, 'preset', '"table"'],
  [{ covariates, correction: 'leverage' }, 'covariates', "`correction: 'projection'`"],
  [{ center: 'totals', correction: 'leverage' }, 'center', "`correction: 'projection'`"],
  [{ center: 'profile', scale: true }, 'scale', "`scale: 'both'`"],
  [{ center: 'both', scale: 'both' }, 'scale', 'row centring'],
  [{ center: true, scale: 'totals' }, 'scale', "`center: 'totals'`"],
  [{ center: 'totals', missing: 'mean' }, 'missing', "`missing: 'zero'`"],
  [{ preset: 'table', blocks: { rows: 2 } }, 'blocks.rows', 'blockFlippa'],
  [{ blocks: { columns: 2 } }, 'blocks', 'blockFlippa'],
  [{ minNonZeros: -1 }, 'minNonZeros', 'from 0'],
  [{ covariates: covariates.slice(1) }, 'covariates', 'has 59 rows, but the data have 60'],
  [{ covariates: covariates.map((row, i) => (i === 7 ? [0, NaN] : row)) }, 'covariates', 'missing value for row 7'],
  [{ covariates: X.map(() => 'a') }, 'covariates', 'column of 0 and 1'],
  [{ covariates: X.map((_, i) => ({ age: i, site: i % 2 ? 'north' : 'south' })) }, 'covariates', '"site"'],
  [{ covariates: table(60, 59, (i, j) => Number(i === j)) }, 'covariates', 'leave nothing'],
])('refuses unsound options, case %#', async (options, option, phrase) => {
  await expect(flippa(X, options)).rejects.toMatchObject({
    code: 'INVALID_OPTION',
    option,
    message: expect.stringContaining(phrase),
  });
});

it('carries the names of a table to warnings, errors and loadings', async () => {
  const rows = X.map((row, i) => ({ id: `p${i}`, a: row[0], b: row[1], flat: 1, c: row[2], d: row[3], e: row[4] }));
  const result = await flippa(rows, { ...few, vectors: true });
  expect(result.columnNames).toEqual(['a', 'b', 'flat', 'c', 'd', 'e']);
  expect(result.warnings[0]).toMatchObject({ code: 'COLUMNS_SET_ASIDE' });
  expect(result.warnings).toContainEqual({
    code: 'CONSTANT_COLUMNS',
    column: 2,
    message: expect.stringContaining('"flat"'),
  });
  const reversed = rows.map((row) => Object.fromEntries(Object.entries(row).reverse()));
  expectWithin(transform(result, reversed), result.scores, 1e-9);
  await expectRefusal(
    () => flippa(rows.map((row, i) => ({ ...row, b: i === 3 ? null : row.b }))),
    'INVALID_INPUT',
    '"p3"',
    '"b"',
  );
});

it('finds no component in tall counts with rare genes, beyond its type I error', async () => {
  const runs = Array.from({ length: 40 }, (_, seed) => seed);
  let found = 0;
  for (const seed of runs) {
    const noise = drawTable(cellCounts(2000, 20, 1, 0.3), seed);
    found += Number((await api.findRank(noise, { preset: 'counts', alpha: 0.05, seed })).rank > 0);
  }
  // At a rate of 5%, more than 7 in 40 has a chance below one in a thousand. `scale: 'both'` gives over 20.
  expect(found).toBeLessThanOrEqual(7);
});

it("repeats a run of 'genotypes' from its settings, by the same method", async () => {
  const { settings, rank } = await flippa(X, { ...few, preset: 'genotypes' });
  expect(await api.findRank(X, settings)).toMatchObject({ method: 'flippa', rank });
});

describe('advice in errors can be followed', () => {
  const messageOf = (data, options) =>
    flippa(data, options).then(
      () => '',
      (error) => error.message,
    );

  it('offers no means for the gaps in counts', async () => {
    const message = await messageOf(counts.with(1, counts[1].with(2, NaN)), { preset: 'counts' });
    expect(message).toContain("missing: 'zero'");
    expect(message).not.toContain('mean');
  });

  it('names the preset, and not blocks that were never given', async () => {
    const message = await messageOf(X, { preset: 'genotypes', correction: 'leverage' });
    expect(message).toMatch(/genotypes.*Leave out `correction`/);
  });

  it.each([
    [11_900_001, '12 MB'],
    [11_900_000, '11.9 MB'],
    [999_001, '1 MB'],
    [512, '512 bytes'],
  ])('rounds a need of %d bytes up, to %s', (bytes, shown) => expect(formatNeed(bytes)).toBe(shown));
});

it.each<[object, string]>([
  [{ preset: 'table', center: 'both' }, "`preset: 'table'` with row centring"],
  [{ preset: 'omics', scale: true }, "does not work with `preset: 'omics'`"],
  [{ preset: 'omics', correction: 'leverage' }, "`preset: 'omics'` does not work"],
  [{ preset: 'counts' }, "`preset: 'counts'` is for raw counts"],
  [{ preset: 'table', blocks: { rows: 2 } }, "does not work with `preset: 'table'`"],
])('speaks of the preset, and not of what it set, with %j', (options, phrase) =>
  expect(flippa(X, options)).rejects.toThrow(phrase),
);

it('speaks of the preset when the data are too few for it, and in shards', async () => {
  await expectRefusal(() => flippa([[1, 2]], { preset: 'table' }), 'INVALID_INPUT', "leave out `preset: 'table'`");
  await expectRefusal(
    () =>
      flippa(
        [
          [1, 0],
          [0, 1],
        ],
        { preset: 'counts' },
      ),
    'INVALID_INPUT',
    "2 non-zero cells that `preset: 'counts'`",
  );
  await expectRefusal(
    () => api.runTrials(X, { ...few, preset: 'table', start: 0, end: 1 }),
    'INVALID_OPTION',
    "`preset: 'table'` cannot",
  );
});

it('resolves the questionnaire preset, and keeps `fast` only where it acts', async () => {
  const settingsOf = async (options) => (await api.findRank(X, { ...few, fast: true, ...options })).settings;
  const pairwise = await settingsOf({ preset: 'questionnaire' });
  expect(pairwise).toMatchObject({
    comparison: 'pairwise',
    deflate: false,
    center: 'columns',
    scale: true,
    missing: 'mean',
  });
  const others = await Promise.all([{ solver: 'gram' }, { method: 'permpa' }, {}].map(settingsOf));
  expect([pairwise, ...others].map(({ fast }) => fast)).toEqual([undefined, undefined, undefined, true]);
});
