import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { inspect } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { connect, startWorker } from '../../lib/bullmq/index.js';
import { freePort } from '../../bench/support/redis.js';
import { launch, openQueue, ownRedis, planted, rejection } from './support.js';

const root = resolve(__dirname, '../..');
const urlOn = (port: number) => `redis://:hunter2@127.0.0.1:${port}`;

async function expectFailure(options: unknown, code: string, message: string): Promise<void> {
  for (const start of [connect, startWorker]) {
    const error = await rejection(start(options as never));
    expect([error.name, error.code, error.message]).toEqual(['FlipPAError', code, expect.stringContaining(message)]);
    expect(inspect(error, { depth: null, showHidden: true })).not.toContain('hunter2');
  }
}

test('there is no default address, and a bad one is not quoted', async () => {
  const url = urlOn(await freePort());
  const cases: [unknown, string][] = [
    [undefined, '`redis` is required'],
    [url, 'pass the URL as { redis: url }'],
    [{ redis: url.replace('redis:', 'http:') }, 'another scheme'],
    [{ redis: url.replace('hunter2', 'hunter2/') }, 'is not a URL'],
    [{ redis: url.replace('hunter2', 'hunter2%') }, 'stray %'],
    [{ redis: `${url}?password=hunter2` }, 'more than a number'],
    [{ redis: 'redis://' }, 'no host'],
    [{ redis: url, queue: url }, '`queue` must be'],
    [{ redis: url, timeout: 0 }, '`timeout` must be'],
    [{ reddis: url }, 'Did you mean `redis`?'],
  ];
  for (const [options, message] of cases) await expectFailure(options, 'INVALID_OPTION', message);
});

test('a closed port and a silent server both fail within the timeout', async () => {
  const closed = await freePort();
  await expectFailure({ redis: urlOn(closed), timeout: 300 }, 'BUSY', `127.0.0.1:${closed} did not answer within 300`);

  const silent = createServer((socket) => socket.resume().on('error', () => {})).listen(0, '127.0.0.1');
  await once(silent, 'listening');
  const redis = urlOn((silent.address() as AddressInfo).port);
  await expectFailure({ redis, timeout: 300 }, 'BUSY', 'did not answer within 300 ms');
  // This ends only if no connection was left open.
  await once(silent.close(), 'close');
});

test('a password is used and never shown', async () => {
  const server = await ownRedis({ password: 'hunter2 @/:' });
  await expectFailure({ redis: urlOn(server.port) }, 'INVALID_OPTION', 'WRONGPASS');
  await expectFailure({ redis: `redis://127.0.0.1:${server.port}` }, 'INVALID_OPTION', 'NOAUTH');
  await expectFailure({ redis: `${server.url}/99` }, 'INVALID_OPTION', 'DB index');

  const { client, address } = await openQueue(server);
  const worker = launch(['--queue', address.queue], { FLIPPA_REDIS: server.url });
  expect((await client.run(planted(20, 12, 1), { seed: 1 })).rank).toBe(1);
  await server.kill();
  await worker.logs('ECONNREFUSED');
  expect(worker.log()).not.toContain('hunter2');
});

test('the command says why it cannot start', async () => {
  const redis = ['--redis', urlOn(await freePort())];
  const cases: [string[], number, string][] = [
    [[], 2, '--redis is required'],
    [[...redis, '--threads', 'two'], 2, "option '--threads <count>' argument 'two' is invalid"],
    [[...redis, '--timeout', '200'], 1, 'Redis at 127.0.0.1'],
  ];
  for (const [args, code, message] of cases) {
    const worker = launch(args);
    expect(await worker.exited).toBe(code);
    expect(worker.log()).toContain(`Error: ${message}`);
    expect(worker.log()).not.toContain('hunter2');
  }
});

test('without BullMQ the core works, and the command says what to install', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'flippa-no-bullmq-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const launcher = 'test/bullmq/launcher.cjs';
  for (const path of ['dist/lib', 'package.json', 'node_modules/commander', launcher]) {
    cpSync(join(root, path), join(folder, path), { recursive: true });
  }
  const env = { FLIPPA_BACKEND: 'pure', NODE_PATH: '', BULLMQ_PACKAGE: '' };
  const script = "require('./dist/lib').flippaSync([[1, 2]]).rank";
  expect(String(execFileSync(process.execPath, ['-p', script], { cwd: folder, env }))).toBe('0\n');

  const worker = launch(['--redis', urlOn(await freePort())], env, join(folder, launcher));
  expect(await worker.exited).toBe(2);
  expect(worker.log()).toMatch(/^Error: .*npm install bullmq/);
});
