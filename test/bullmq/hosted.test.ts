// What hosted Redis services do: restrict the user, route by server name, and fail over.
import { once } from 'node:events';
import { type AddressInfo, connect as connectTo, createServer, type Server } from 'node:net';
import { createServer as createTlsServer } from 'node:tls';
import { expect, onTestFinished, test, vi } from 'vitest';
import { connect } from '../../lib/bullmq/index.js';
import { flippa } from '../../lib/index.js';
import { freePort } from '../../bench/support/redis.js';
import { expectSameResult, openQueue, ownRedis, planted, rejection, sharedRedis } from './support.js';

const server = sharedRedis();
const X = planted(20, 12, 1);

async function portOf(listener: Server): Promise<number> {
  await once(listener.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void listener.close());
  return (listener.address() as AddressInfo).port;
}

async function clientOf(options: Parameters<typeof connect>[0]) {
  const client = await connect(options);
  onTestFinished(client.close);
  return client;
}

test('a user with -@dangerous and only the keys of the queue can work, without a warning', async () => {
  const { address, redis, addWorker } = await openQueue(server());
  await redis.acl('SETUSER', 'tenant', 'on', '>secret', `~bull:${address.queue}:*`, '+@all', '-@dangerous');
  const tenant = { ...address, redis: server().url.replace('//', '//tenant:secret@') };
  const [warn, onError] = [vi.spyOn(console, 'warn'), vi.fn()];
  await addWorker({ ...tenant, onError });
  const client = await clientOf(tenant);
  for (const shards of [1, 2]) {
    expectSameResult(await client.run(X, { seed: 1, shards }), await flippa(X, { seed: 1 }));
  }
  expect([warn.mock.calls, onError.mock.calls]).toEqual([[], []]);

  const elsewhere = await clientOf({ ...tenant, queue: 'other' });
  expect(await rejection(elsewhere.run(X))).toMatchObject({
    code: 'INVALID_OPTION',
    option: 'redis',
    message: expect.stringContaining('"~bull:other:* +@all -@dangerous"'),
  });
});

test('rediss:// sends the host as the server name, unless it is an IP address', async () => {
  const names = new Set<string>();
  // Without a certificate the handshake goes no further than the name.
  const port = await portOf(createTlsServer({ SNICallback: (name, done) => (names.add(name), done(null)) }));
  for (const host of ['127.0.0.1', 'localhost']) {
    await rejection(connect({ redis: `rediss://${host}:${port}`, timeout: 200 }));
  }
  await expect.poll(() => [...names]).toEqual(['localhost']);
});

test('client and worker follow a failover', async () => {
  const servers = await Promise.all([ownRedis({}), ownRedis({})]);
  const [old] = await Promise.all(servers.map((redis) => openQueue(redis)));
  // Like a DNS name: new connections go to the primary, and open ones stay where they are.
  let primary = servers[0];
  const port = await portOf(
    createServer((socket) => {
      const upstream = connectTo(primary.port, '127.0.0.1');
      socket.pipe(upstream).pipe(socket);
      for (const end of [socket, upstream]) end.on('error', () => (socket.destroy(), upstream.destroy()));
    }),
  );
  const address = { redis: `redis://127.0.0.1:${port}`, queue: old.address.queue };
  await old.addWorker(address);
  const client = await clientOf(address);
  const local = await flippa(X, { seed: 1 });
  expectSameResult(await client.run(X, { seed: 1 }), local);

  await old.redis.replicaof('127.0.0.1', await freePort());
  expect(await rejection((await clientOf({ ...address, timeout: 300 })).submit(X))).toMatchObject({
    code: 'BUSY',
    message: expect.stringContaining('READONLY'),
  });
  primary = servers[1];
  expectSameResult(await client.run(X, { seed: 1, shards: 2 }), local);
});
