import { randomUUID } from 'node:crypto';
import { expect, onTestFinished, test } from 'vitest';
import { startWorker } from '../../lib/bullmq/index.js';
import { flippa, FlipPAError } from '../../lib/index.js';
import { runtime } from '../../lib/backends/node.js';
import { eventually, expectSameResult, openQueue, planted, rejection, sharedRedis } from './support.js';

const server = sharedRedis();
const X = planted(20, 12, 1);

async function expectRefusal(call: Promise<unknown>, code: string, message: RegExp): Promise<void> {
  const error = await rejection(call);
  expect(error).toBeInstanceOf(FlipPAError);
  expect([error.code, error.message]).toEqual([code, expect.stringMatching(message)]);
}

test('the client refuses bad calls before it stores anything', async () => {
  const { client, queue, inputs } = await openQueue(server());
  await expectRefusal(client.run(X, { shard: 2 } as object), 'INVALID_OPTION', /Did you mean `shards`/);
  await expectRefusal(client.run(X, { trials: 0 }), 'INVALID_OPTION', /`trials` must be/);
  await expectRefusal(client.run(X, { shards: 1001 }), 'INVALID_OPTION', /`shards` must be/);
  await expectRefusal(
    client.run(X, { shards: 2, rankOnly: true }),
    'INVALID_OPTION',
    /`shards` cannot go with `rankOnly`/,
  );
  await expectRefusal(client.run(X, { method: 'blockFlippa' }), 'INVALID_OPTION', /needs `blocks`/);
  await expectRefusal(client.submit(X, { onProgress() {} } as object), 'INVALID_OPTION', /no `onProgress`/);
  await expectRefusal(client.submit([[1, 2], [3]]), 'INVALID_INPUT', /Row 1/);
  await expectRefusal(client.result('wait'), 'INVALID_INPUT', /id of an analysis/);
  await expectRefusal(client.cancel(7 as never), 'INVALID_INPUT', /id of an analysis/);
  await expectRefusal(client.result(randomUUID(), { sginal: 1 } as object), 'INVALID_OPTION', /`signal`/);
  await expectRefusal(client.result(randomUUID()), 'INVALID_INPUT', /has no analysis/);
  const huge = { rows: 250_001, columns: 1000, get: () => expect.unreachable('A cell was read.') };
  await expectRefusal(client.run(huge), 'TOO_LARGE', /250001×1000 .* limit of 2 GB/);
  expect([await inputs(), await queue.getJobs()]).toEqual([[], []]);
});

test.each([1, 3])('with %i shards, bad cells fail as they do locally, with no second attempt', async (shards) => {
  const { client, queue, addWorker, inputs } = await openQueue(server());
  const bad = X.with(3, X[3].with(5, NaN));
  const id = await client.submit(bad, { shards });
  await addWorker();
  await eventually(async () => expect(await queue.getFailedCount()).toBe(shards === 1 ? 1 : 4));
  await eventually(async () => expect(await inputs()).toEqual([]));
  const error = await rejection(client.result(id));
  expect(error).toEqual(await rejection(flippa(bad)));
  expect(new Set((await queue.getJobs()).map((job) => job.attemptsStarted))).toEqual(new Set([1]));
});

test('BUSY is retried', async () => {
  const { client, address, queue } = await openQueue(server());
  const local = await flippa(X, { seed: 1 });
  const resources = runtime.resources();
  const held = resources.memoryLimit();
  expect(resources.reserve(held)).toBe(true);
  const codes: string[] = [];
  const onError = (error: Error) => codes.push((error as FlipPAError).code) === 1 && resources.release(held);
  onTestFinished((await startWorker({ ...address, onError })).close);

  const id = await client.submit(X, { seed: 1 });
  expectSameResult(await client.result(id), local);
  expect([codes, (await queue.getJob(id))?.attemptsMade]).toEqual([['BUSY'], 2]);
});

test('a worker refuses damaged and foreign jobs, and goes on to the next', async () => {
  const { client, queue, redis, addWorker, inputKey } = await openQueue(server());
  const { layout, options } = (await queue.getJob(await client.submit(X)))!.data;
  const changes: [object, string, RegExp][] = [
    [{ formatVersion: 4 }, 'INVALID_INPUT', /format version 4, and this release reads up to 3/],
    [{ shards: 0 }, 'INVALID_INPUT', /its shards is/],
    [{ layout: { ...layout, valueType: 'constructor' } }, 'INVALID_INPUT', /its layout is/],
    [{ analysis: randomUUID() }, 'INVALID_INPUT', /its analysis is/],
    [{ method: 'pca' }, 'INVALID_INPUT', /its method is/],
    [{ layout: { ...layout, rows: 21 } }, 'INVALID_INPUT', /its layout is/],
    [{ layout: { ...layout, rows: 1e9, cells: 12e9 } }, 'TOO_LARGE', /limit of 2 GB/],
    [{ options: { ...options, seed: undefined } }, 'INVALID_INPUT', /its options.seed is/],
    [{ options: { ...options, colour: 1 } }, 'INVALID_INPUT', /its options is/],
    [{ options: { ...options, quantile: 2 } }, 'INVALID_OPTION', /`quantile` must be/],
  ];
  const expected: [string, string, RegExp][] = [];
  for (const [change, code, message] of changes) {
    const job = (await queue.getJob(await client.submit(X)))!;
    await job.updateData({ ...job.data, ...change });
    expected.push([job.id!, code, message]);
  }
  const [cut, expired] = [await client.submit(X), await client.submit(X)];
  await redis.hset(inputKey(cut), 'values:0', Buffer.alloc(8));
  await redis.expire(inputKey(expired), 0);
  await expectRefusal(client.result(expired), 'INVALID_INPUT', /has expired/);
  expected.push([cut, 'INVALID_INPUT', /chunk values:0 has 8 bytes, not 1920/], [expired, 'INVALID_INPUT', /expired/]);
  const foreign = await queue.add('email', 'hello', { attempts: 3 });

  await addWorker();
  expect((await client.run(X, { seed: 1 })).rank).toBe(1);
  for (const [id, code, message] of expected) await expectRefusal(client.result(id), code, message);
  expect((await queue.getJob(foreign.id!))?.failedReason).toMatch(/^INVALID_INPUT: .* not one that flippa queues/);
  expect((await queue.getFailed()).map((job) => job.attemptsMade)).toEqual(Array(expected.length + 1).fill(1));
});
