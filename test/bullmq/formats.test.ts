// Which calls take job format 2, how it stores them, and that they give the local result.
import { expect, test } from 'vitest';
import type { SubmitOptions } from '../../lib/bullmq/index.js';
import { findRank, flippa, type MatrixInput, type Options } from '../../lib/index.js';
import { expectSameResult, openQueue, planted, rejection, shadowed, sharedRedis, toSparse } from './support.js';

const server = sharedRedis();
const [rows, columns] = [60, 40];
const X = planted(rows, columns, 2);
const COUNTS = X.map((row) => row.map((x) => Math.max(0, Math.round(3 * x))));
const COVARIATES = X.map((_, i) => [i % 2, Math.sqrt(i)]);
const CALLS = X.flat().map((x, k) => (k % 53 === 0 ? -1 : Number(x > -0.4) + Number(x > 0.4)));
const GENOTYPES = { data: Int8Array.from(CALLS), rows, columns, missingValue: -1 };
const FLOATS = { data: Float32Array.from(X.flat()), rows: columns, columns: rows, order: 'column-major' } as const;

const withCount = (count: number) => toSparse(COUNTS.with(0, COUNTS[0].with(0, count)));
const sparseBytes = (perValue: number) => (perValue + 2) * withCount(1).values.length + 4 * (rows + 1);

const FORMAT_2: [string, MatrixInput, Options, bytes: number][] = [
  ['table', X, { preset: 'table' }, 8 * rows * columns],
  ['omics in float32', FLOATS, { preset: 'omics' }, 4 * rows * columns],
  ['genotypes', GENOTYPES, { preset: 'genotypes' }, rows * columns],
  ['a missing value alone', GENOTYPES, { missing: 'zero' }, rows * columns],
  ['counts to 255', withCount(255), { preset: 'counts' }, sparseBytes(1)],
  ['counts to 65,535', withCount(256), { preset: 'counts' }, sparseBytes(2)],
  ['larger counts', withCount(65_536), { preset: 'counts' }, sparseBytes(4)],
  ['a negative value', withCount(-1), { correction: 'projection', center: true }, sparseBytes(4)],
  ['a value that needs float64', withCount(0.1), { preset: 'counts' }, sparseBytes(8)],
  ['covariates', X, { preset: 'table', covariates: COVARIATES, vectors: true }, 8 * rows * (columns + 2)],
  ['covariates, pairwise', X, { covariates: COVARIATES, comparison: 'pairwise', leading: 1 }, 8 * rows * (columns + 2)],
];

test.each(FORMAT_2)('%s is stored compactly, and gives the local result', async (_, data, own, bytes) => {
  const { client, queue, redis, addWorker, inputKey, inputs } = await openQueue(server());
  const options = { seed: 5, trials: 12, ...own };
  const ids = await Promise.all([1, 3].map((shards) => client.submit(data, { ...options, shards })));
  for (const id of ids) {
    expect(Buffer.concat(await redis.hvalsBuffer(inputKey(id)))).toHaveLength(bytes);
  }
  for (const { data } of await queue.getJobs()) {
    expect([data.formatVersion, JSON.stringify(data).length < 1000]).toEqual([2, true]);
  }
  await Promise.all([addWorker(), addWorker({ cacheLimit: 0 })]);
  const local = await flippa(data, options);
  for (const id of ids) expectSameResult(await client.result(id), local);
  expect(await inputs()).toEqual([]);
});

test('a call that release 036b579 took makes a job that its workers read', async () => {
  const { client, queue } = await openQueue(server());
  const calls: [MatrixInput, SubmitOptions][] = [
    [FLOATS, { deflate: true, center: true }],
    [{ ...GENOTYPES, missingValue: undefined }, { shards: 2 }],
    [withCount(1), { correction: 'leverage', minNonZeros: 0, preset: undefined, covariates: undefined }],
  ];
  for (const [data, options] of calls) await client.submit(data, options);
  const keys = (object: object) => Object.keys(object).sort().join(' ');
  for (const { data } of await queue.getJobs()) {
    expect([data.formatVersion, keys(data.layout), keys(data.options)]).toEqual([
      1,
      'cells columns form rows',
      'center comparison deflate leading missing quantile scale seed solver threshold trials vectors',
    ]);
  }
});

test("a table's names and warnings reach the result", async () => {
  const { client, addWorker } = await openQueue(server());
  await addWorker();
  const table = X.map((row, i) => ({ colour: i % 2 ? 'grün' : 'red', größe: row[0], b: row[1], c: row[2], flat: 1 }));
  for (const own of [{}, { preset: 'table' }] as const) {
    const options = { seed: 1, trials: 10, center: true, scale: true, vectors: true, ...own };
    const local = await flippa(table, options);
    expect(local.columnNames).toContain('größe');
    expect(JSON.stringify(local.warnings)).toMatch(/colour.*flat/);
    for (const shards of [1, 2]) expectSameResult(await client.run(table, { ...options, shards }), local);
  }
});

test('rankOnly gives what findRank does', async () => {
  const { client, queue, addWorker } = await openQueue(server());
  await addWorker();
  const data = shadowed(rows, columns);
  for (const own of [{}, { preset: 'table' }, { method: 'permpa' }, { blocks: { rows: 2 } }] as const) {
    const options = { seed: 1, ...own };
    expect(await client.run(data, { ...options, rankOnly: true })).toEqual(await findRank(data, options));
  }

  const id = await client.submit(data, { deflate: true, seed: 1, rankOnly: true });
  expect((await queue.getJob(id))?.data.formatVersion).toBe(2);
  expect(await rejection(client.result(id))).toMatchObject({ code: 'INVALID_OPTION', option: 'rankOnly' });
  expect((await client.result(id, { rankOnly: true })).rank).toBe(2);
});

const WEIGHTS = X.map((row, i) => row.map((_, j) => (i + 2 * j) % 5));

test.each<[string, Options]>([
  ['weights', { weights: WEIGHTS, center: true, vectors: true }],
  ['a cap', { preset: 'table', maxRank: 1 }],
  ['a choice of components', { preset: 'questionnaire', components: 4 }],
  ['fewer digits', { fast: true }],
])('a job with %s takes format 3, and gives the local result', async (_, own) => {
  const { client, queue, addWorker } = await openQueue(server());
  const options = { seed: 5, trials: 12, ...own };
  const ids = await Promise.all([1, 3].map((shards) => client.submit(X, { ...options, shards })));
  for (const { data } of await queue.getJobs()) expect(data.formatVersion).toBe(3);
  await addWorker();
  const local = await flippa(X, options);
  for (const id of ids) expectSameResult(await client.result(id), local);
});
