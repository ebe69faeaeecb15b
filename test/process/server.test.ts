import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { flippaSync } from '../../lib/index.js';
import { startExampleServer } from '../../bench/support/example-server.js';
import { planted } from '../support/matrices.js';

let server;
beforeAll(async () => void (server = await startExampleServer({ MEMORY_LIMIT: '110e6', FLIPPA_BACKEND: 'pure' })));
afterAll(() => server.stop());

const post = (body, signal?) =>
  fetch(server.url, { method: 'POST', body: typeof body === 'string' ? body : JSON.stringify(body), signal });
const statusOf = async (body) => (await post(body)).status;
// A small body that stands for a large matrix.
const large = (size: number) => ({
  data: [1, 2, 3].concat(Array(2 * size).fill(1)),
  shape: [size, size],
  stride: [1, 1],
});

it('answers with the result', async () => {
  const request = { data: planted(40, 20, [6]), options: { seed: 1, center: true } };
  expect(await (await post(request)).json()).toEqual(flippaSync(request.data, { ...request.options, backend: 'pure' }));
});

it('maps refusals to statuses', async () => {
  expect(await statusOf('{')).toBe(400);
  expect(await statusOf({ data: [[1], [1, 2]] })).toBe(400);
  expect(await statusOf({ data: large(5000) })).toBe(413);
  expect(await statusOf(' '.repeat(4_100_000))).toBe(413);
});

it('is busy while a large call runs, and free once its client has gone', async () => {
  const client = new AbortController();
  const holder = post({ data: large(1600), options: { trials: 1000 } }, client.signal);
  // This one is refused for its last cell, but only if there is room to read it.
  const probe = () => statusOf({ data: { ...large(1000), data: [...Array(1998).fill(1), 'x'] } });
  await vi.waitFor(async () => expect(await probe()).toBe(503), 20_000);
  client.abort();
  await expect(holder).rejects.toThrow();
  await vi.waitFor(async () => expect(await probe()).toBe(400), 20_000);
});
