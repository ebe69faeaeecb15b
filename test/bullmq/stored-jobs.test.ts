import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { FlowProducer, type FlowJob, Worker } from 'bullmq';
import { expect, test } from 'vitest';
import { flippa, type Result } from '../../lib/index.js';
import { readMatrix } from '../../lib/io/index.js';
import { expectResult, expectWithin } from '../support/matrices.js';
import { expectSameResult, openQueue, ownRedis, sharedRedis } from './support.js';

/** An analysis as an earlier release left it in Redis. Never regenerate one: add a file for each new format. */
interface Stored {
  /** The fields of the input's hash, in base64. */
  input: Record<string, string>;
  job: Omit<FlowJob, 'queueName'>;
  /** What the first shard had already returned. */
  finishedShard?: unknown;
  result: Result;
}

const server = sharedRedis();
const stored: Stored[] = JSON.parse(readFileSync(join(__dirname, 'fixtures/jobs-v1.json'), 'utf8'));

test.each(stored)('a $job.name job of format 1 is still processed', async ({ input, job, finishedShard, result }) => {
  const { client, queue, connection, redis, inputKey, addWorker } = await openQueue(server());
  const id = job.opts!.jobId!;
  for (const [field, text] of Object.entries(input)) await redis.hset(inputKey(id), field, Buffer.from(text, 'base64'));
  const queueName = queue.name;
  const flows = new FlowProducer({ connection });
  await flows.add({ ...job, queueName, children: job.children?.map((child) => ({ ...child, queueName })) });
  await flows.close();
  if (finishedShard) {
    const earlier = new Worker(queueName, null, { connection });
    await (await earlier.getNextJob('token'))!.moveToCompleted(finishedShard, 'token', false);
    await earlier.close();
  }

  await addWorker();
  const actual = await client.result(id);
  expect(actual.rank).toBe(1);
  // Later releases add fields, and may word warnings otherwise.
  expectSameResult(actual, { ...actual, ...result, backend: actual.backend, warnings: actual.warnings });
});

test('the analyses that wait in a Redis dump of release 036b579 are run', async () => {
  const fixture = (name: string) => join(__dirname, 'fixtures/036b579', name);
  const ids: string[] = JSON.parse(readFileSync(fixture('queued.json'), 'utf8'));
  const dump = await ownRedis({ dump: fixture('queue.rdb') });
  const { client, queue, addWorker, inputs } = await openQueue(dump, undefined, 'flippa');
  const jobs = await Promise.all(ids.map(async (id) => (await queue.getJob(id))!));
  expect(jobs.map(({ name }) => name)).toEqual(['whole', 'merge']);

  await addWorker();
  // That release stored no names.
  const data = { ...(await readMatrix(fixture('data.csv'), { exclude: 'site' })), rowNames: null, columnNames: null };
  for (const job of jobs) expectSameResult(await client.result(job.id!), await flippa(data, job.data.options));
  expect(await inputs()).toEqual([]);
});

test('the analyses that wait in a Redis dump of release 5dbc330 give its result', async () => {
  const fixture = (name: string) => join(__dirname, '../release/fixtures/5dbc330', name);
  const [ids, result] = ['queued.json', 'result.json'].map((name) => JSON.parse(readFileSync(fixture(name), 'utf8')));
  const { client, addWorker, inputs } = await openQueue(
    await ownRedis({ dump: fixture('queue.rdb') }),
    undefined,
    'flippa',
  );
  await addWorker();
  expect(ids).toHaveLength(2);
  for (const id of ids) {
    const actual = await client.result(id);
    expectResult(actual, result);
    expect(actual.settings).toEqual(result.settings);
    expectWithin(actual.scores!, result.scores, 1e-7);
  }
  expect(await inputs()).toEqual([]);
});
