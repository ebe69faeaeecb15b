import { describe, expect, it } from 'vitest';
import { blockFlippa, flippa, FlipPAError, flippaSync, permpa, transform } from '../../lib/index.js';
import { expectRefusal, planted, table } from '../support/matrices.js';

const X = planted(6, 4);
const withCell = (value, base = X) => base.map((row, i) => row.map((x, j) => (i === 2 && j === 3 ? value : x)));
const csr = { rows: 2, columns: 3, indptr: [0, 1, 2], indices: [0, 2], values: [1, 2] };

describe('bad input', () => {
  it.each([
    ['nothing', undefined, 'Expected a matrix'],
    ['no rows', [], 'empty'],
    ['no columns', [[]], 'empty'],
    ['a flat array', [1, 2, 3], 'Row 0'],
    ['ragged rows', [[1, 2], [3]], /Row 1 .* has 1 cells, but row 0 has 2/],
    ['NaN', withCell(NaN), /row 2, column 3 .*`missing/],
    ['null', withCell(null), 'row 2, column 3'],
    ['NaN in wide data', withCell(NaN, planted(3, 9)), 'row 2, column 3'],
    [
      'the first of several in wide data',
      [
        [1, 1, NaN],
        [NaN, 1, 1],
      ],
      'row 0, column 2',
    ],
    ['Infinity', withCell(-Infinity), '-Infinity at row 2, column 3'],
    ['a string', withCell('1.5'), '"1.5" at row 2, column 3'],
    ['a string by columns', { data: [1, 2, 'x', 4], rows: 2, columns: 2, order: 'column-major' }, 'row 0, column 1'],
    ['a wrong length', { data: new Float64Array(5), rows: 2, columns: 3 }, /length 5.* need 6/],
    ['a fractional size', { data: [1], rows: 0.5, columns: 2 }, 'rows must be an integer'],
    ['an unknown order', { data: [1], rows: 1, columns: 1, order: 'F' }, 'order'],
    ['three dimensions', { data: [1], shape: [1, 1, 1] }, 'shape'],
    ['strides past the end', { data: [1, 2, 3, 4], shape: [2, 2], stride: [16, 8] }, 'index 24'],
    ['a short indptr', { ...csr, indptr: [0, 2] }, 'indptr has length 2'],
    ['a falling indptr', { ...csr, rows: 3, indptr: [0, 2, 1, 2] }, 'indptr[2] is 1'],
    ['an indptr that ends early', { ...csr, indptr: [0, 1, 1] }, 'indptr[2]'],
    ['an index out of range', { ...csr, indices: Int32Array.of(0, -1) }, 'indices[1], in row 1'],
    ['a sparse NaN', { ...csr, values: [1, NaN] }, 'row 1, column 2'],
    ['values that overflow', table(3, 3, () => 1e308), 'Divide the data'],
  ])('%s', async (_, data, phrase) => {
    const promise = flippa(data as never);
    await expectRefusal(() => promise, 'INVALID_INPUT', phrase);
    expect(() => flippaSync(data as never)).toThrow(FlipPAError);
  });

  it.each([
    ['Infinity among missing values', withCell(Infinity), { missing: 'drop-rows' }, 'Infinity'],
    ['no value at all', [[NaN], [NaN]], { missing: 'mean', center: true }, 'column 0'],
    [
      'no complete row',
      [
        [1, NaN],
        [NaN, 2],
      ],
      { missing: 'drop-rows' },
      'Every row',
    ],
    ['centring one row', [[1, 2]], { center: true }, 'two rows'],
    [
      'centring the one row left',
      [
        [1, 2],
        [NaN, 2],
      ],
      { center: true, missing: 'drop-rows' },
      'two rows',
    ],
    ['centring the rows of one column', [[1], [2]], { center: 'rows' }, 'two columns'],
    ['centring one row group', X, { center: true, blocks: { rows: 6 } }, 'two row groups'],
  ])('%s', (_, data, options, phrase) =>
    expectRefusal(() => ('blocks' in options ? blockFlippa : flippa)(data, options as never), 'INVALID_INPUT', phrase),
  );
});

describe('bad options', () => {
  it.each([
    [{ trails: 5 }, 'Did you mean `trials`'],
    [{ centre: true }, 'Did you mean `center`'],
    [{ rank: 3 }, 'Did you mean `maxRank`'],
    [{ whiten: true }, 'The options are trials,'],
    [{ maxRank: 0 }, '`maxRank`'],
    [{ quantile: 95 }, /`quantile`.*0\.95.*got 95/],
    [{ trials: 0 }, '`trials`'],
    [{ trials: 1_000_001 }, '`trials`'],
    [{ threshold: -1 }, '`threshold`'],
    [{ seed: 2 ** 53 }, '`seed`'],
    [{ seed: '1' }, '`seed`'],
    [{ leading: 1.5 }, '`leading`'],
    [{ comparison: 'upper' }, 'upper-edge'],
    [{ solver: 'qr' }, 'lanczos'],
    [{ threads: 0 }, '`threads`'],
    [{ signal: new AbortController() }, 'AbortSignal'],
    [{ onProgress: true }, 'function'],
    [{ alpha: 1 }, '`alpha`'],
    [{ alpha: 0.05, quantile: 1 }, '`quantile`'],
    [{ alpha: 0.01, trials: 50 }, 'at least 99 trials'],
    [{ blocks: { rows: 2 } }, 'blockFlippa'],
    [{ scale: true, center: 'both' }, 'invents a component'],
    [{ missing: 'mean' }, /invents a component.*zero/],
    [{ deflate: true, comparison: 'pairwise' }, '`deflate`'],
    [7, 'must be an object'],
    [Promise.resolve({ seed: 1 }), 'got a promise'],
    [new Map([['seed', 1]]), 'Map'],
  ])('%j', (options, phrase) => expectRefusal(() => flippa(X, options as never), 'INVALID_OPTION', phrase));

  it.each([
    [{}, 'needs `blocks`'],
    [{ blocks: { row: 2 } }, 'Did you mean `blocks.rows`'],
    [{ blocks: { rows: 0 } }, '`blocks.rows`'],
    [{ blocks: { columns: [1, 2] } }, /4 columns; got 2 labels/],
    [{ blocks: { columns: [1, 2, null, 3] } }, 'null at index 2'],
    [{ blocks: { labels: table(6, 3, () => 0) } }, 'row 0'],
    [{ blocks: { labels: X, rows: 2 } }, 'cannot be combined'],
    [{ blocks: { labels: X }, center: true }, 'invents a component'],
  ])('blocks %#', (options, phrase) => expectRefusal(() => blockFlippa(X, options as never), 'INVALID_OPTION', phrase));

  it('deflation with PermPA', () => expectRefusal(() => permpa(X, { deflate: true }), 'INVALID_OPTION', 'PermPA'));
});

it.each([
  [{ alpha: 0.05 }, 19, 1, 0.05],
  [{ alpha: 1 / 49 }, 48, 1, 1 / 49],
  [{ alpha: 0.05, trials: 100 }, 100, 0.96, 5 / 101],
  [{ alpha: 0.1, trials: 99 }, 99, 90 / 99, 0.1],
  [{ quantile: 0.29 }, 100, 0.29, 72 / 101],
])('resolves %j', async (options, trials, quantile, bound) => {
  const result = await flippa(X, options);
  expect(result.settings).toMatchObject({ trials, quantile });
  expect(result.typeIErrorBound).toBeCloseTo(bound, 14);
});

it.each([
  [Infinity, -Infinity],
  [NaN, Infinity],
  [Infinity, NaN],
])('does not sum repeated sparse entries %s and %s to a missing value', async (...values) => {
  const sparse = { rows: 2, columns: 4, indptr: [0, 0, 2], indices: [2, 2], values };
  const options = { missing: 'zero' as const, vectors: true as const };
  const result = await flippa(X, options);
  for (const run of [() => flippa(sparse, options), () => transform(result, sparse)])
    await expectRefusal(run, 'INVALID_INPUT', 'Infinity at row 1, column 2');
});

it('blames dropped rows when too few are left to centre', () =>
  expectRefusal(
    () => flippa(withCell(NaN).slice(1, 3), { missing: 'drop-rows', center: true }),
    'INVALID_INPUT',
    'dropped 1 row',
  ));

it('refuses results past the largest number, which JSON cannot hold', async () => {
  const extremes = table(2, 2, (i) => (i ? 1.7e308 : -1.7e308));
  await expectRefusal(() => flippa(extremes, { center: true, scale: true, vectors: true }), 'INVALID_INPUT', '1.8e308');
  const ones = await flippa(
    table(20, 9, () => 1),
    { seed: 1, vectors: true },
  );
  await expectRefusal(() => transform(ones, [Array(9).fill(1e308)]), 'INVALID_INPUT', '1.8e308');
});
