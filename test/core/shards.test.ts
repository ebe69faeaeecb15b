import { expect, it } from 'vitest';
import * as api from '../../lib/index.js';
import { expectRefusal, expectResult, planted, toSparse, transpose } from '../support/matrices.js';

const { flippa, mergeTrials, runTrials } = api;
const X = planted(70, 45, [6, 4], { delta: 0.5 }).map((row, i) => row.map((x, j) => ((i + j) % 4 ? x : 0)));
const base = { seed: 5, trials: 12 };

async function shardsOf(data, options, edges = [0, 5, 6, 12]) {
  const shards = edges.slice(1).map((end, k) => runTrials(data, { ...base, ...options, start: edges[k], end }));
  return JSON.parse(JSON.stringify(await Promise.all(shards)));
}

it.each([
  ['flippa', {}],
  ['flippa', { comparison: 'pairwise', quantile: 0.8 }],
  ['flippa', { center: 'both', vectors: true, solver: 'gram' }],
  ['permpa', { scale: true }],
  ['blockFlippa', { blocks: { rows: 3, columns: 2 }, center: true }],
])('merges shards of %s with %j into the single result', async (method, options) => {
  for (const data of [X, toSparse(X)]) {
    const [a, b, c] = await shardsOf(data, { ...options, method });
    expect(await mergeTrials(data, [c, a, b, a])).toEqual(await api[method](data, { ...base, ...options }));
  }
});

it('merges overlapping shards from other backends and forms of the data', async () => {
  const byColumns = { data: transpose(X).flat(), rows: 70, columns: 45, order: 'column-major' };
  const shards = [
    ...(await shardsOf(toSparse(X), { backend: 'pure' }, [0, 8])),
    ...(await shardsOf(byColumns, {}, [4, 12])),
  ];
  expectResult(await mergeTrials(X, shards), await flippa(X, { ...base, solver: 'svd' }));
  expect(await mergeTrials(X, shards.toReversed())).toEqual(await mergeTrials(X, shards));
});

it('settles close calls itself', async () => {
  const { singularValues: sigma, cutoffs } = await flippa(X, { ...base, solver: 'svd' });
  for (const [offset, rank] of [
    [-1e-9, 2],
    [1e-9, 1],
  ]) {
    const threshold = sigma[1] - cutoffs[1] + (offset - 1e-7) * sigma[0];
    expect((await mergeTrials(X, await shardsOf(X, { threshold, solver: 'lanczos' }))).rank).toBe(rank);
  }
});

it('names the leading that a pairwise rank needs', async () => {
  const options = { comparison: 'pairwise' as const, leading: 1 };
  const error = await mergeTrials(X, await shardsOf(X, options)).catch((thrown) => thrown);
  expect(error.code).toBe('INVALID_INPUT');
  const leading = Number(/`leading: (\d+)`/.exec(error.message)![1]);
  expect((await mergeTrials(X, await shardsOf(X, { ...options, leading }))).rank).toBe(
    (await flippa(X, { ...base, ...options })).rank,
  );
});

it('refuses shards that do not belong together', async () => {
  const [a, b, c] = await shardsOf(X, {});
  const swapped = [X[1], X[0], ...X.slice(2)];
  const refused = (shards, phrase, data = X) => expectRefusal(() => mergeTrials(data, shards), 'INVALID_INPUT', phrase);
  await refused([a, c], 'trials 5 to 5');
  await refused([a, b], 'trials 6 to 11');
  await refused([a, b, c, { ...b, nullValues: [[b.nullValues[0][0] * 1.001]] }], 'disagree on trial 5');
  await refused([a, b, c], 'other data', swapped);
  await refused([a, b, c], 'other data', X.slice(1));
  await refused([a, b, (await shardsOf(swapped, {}))[2]], /Shard 2 .*other data/);
  await refused([a, b, (await shardsOf(X, { seed: 6 }))[2]], '`seed` is 6, not 5');
  await refused([a, b, { ...c, formatVersion: 4 }], 'Upgrade');
  await refused([a, { ...b, nullValues: [[null]] }, c], 'nullValues');
  await refused([JSON.stringify(a)], 'parsed');
  await refused([], 'at least one');
});

it.each([
  [{ start: 0, end: 5 }, '`seed`'],
  [{ seed: 1, start: 0 }, '`end`'],
  [{ seed: 1, start: 0, end: 101 }, '`end`'],
  [{ seed: 1, start: 0, end: 5, deflate: true }, '`deflate`'],
])('refuses to run %j', (options, phrase) =>
  expectRefusal(() => runTrials(X, options as never), 'INVALID_OPTION', phrase),
);
