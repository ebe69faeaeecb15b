import { readFile } from 'node:fs/promises';
import { Agent, request } from 'node:http';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { startExampleServer } from '../support/example-server.js';
import { markdownTable } from '../../scripts/support/markdown.js';
import type { Options } from '../../types/index.js';
import { denseData, library } from '../support/data.js';
import { figure, median, percentile, timeOnce, timeRuns } from '../support/measure.js';

const { flippa } = library;

/** Starts calls; the function returned aborts them, and resolves when they have settled. */
function start(count: number, X: Parameters<typeof flippa>[0], options: Options): () => Promise<unknown> {
  const controller = new AbortController();
  const calls = Promise.allSettled(
    Array.from({ length: count }, () => flippa(X, { ...options, signal: controller.signal })),
  );
  return () => (controller.abort(), calls);
}

async function samples(count: number, action: () => unknown): Promise<number[]> {
  const taken: number[] = [];
  while (taken.length < count) taken.push(await sleep(10).then(() => timeOnce(action)));
  return taken;
}

async function column(backend: 'native' | 'pure'): Promise<string[]> {
  const [medium, huge, little] = [denseData(1200, 700), denseData(5000, 1081), denseData(100, 20)];
  const endless = { backend, trials: 10_000 };
  const readSelf = (): unknown => readFile(__filename);
  const smallCall = (): unknown => flippa(little, { backend });
  await timeRuns(smallCall);
  const [readAlone, smallAlone] = [await samples(50, readSelf), await samples(50, smallCall)];

  const delay = monitorEventLoopDelay({ resolution: 1 });
  delay.enable();
  const stopTwelve = start(12, medium, endless);
  const readBusy = await samples(backend === 'native' ? 200 : 50, readSelf);
  delay.disable();
  await stopTwelve();

  const stopHuge = start(1, huge, endless);
  await sleep(500);
  const smallBehind = await samples(50, smallCall);
  const settle = await timeOnce(stopHuge);
  const cpuBefore = process.cpuUsage();
  await sleep(300);
  const pair = (alone: number[], busy: number[]): string => `${figure(median(alone))} → ${figure(median(busy))}`;
  return [
    figure(delay.percentile(99) / 1e6),
    pair(readAlone, readBusy),
    pair(smallAlone, smallBehind),
    figure(settle),
    figure(process.cpuUsage(cpuBefore).user / 1000),
  ];
}

export async function load(): Promise<string> {
  const [native, pure] = [await column('native'), await column('pure')];
  const labels = [
    'Event loop delay, p99, with twelve 1,200×700 calls pending',
    '`readFile`, median: idle → with those pending',
    'A 100×20 call, median: idle → behind a 5,000×1,081 one',
    'From aborting that one until it settles',
    'CPU used in the 300 ms after that',
  ];
  return markdownTable(
    ['Milliseconds', 'Native', 'Pure'],
    labels.map((label, k) => [label, native[k], pure[k]]),
  );
}

const CLIENTS = 16;
const LOAD_MS = 5000;

function post(url: string, agent: Agent, body: string): Promise<void> {
  return new Promise((resolve, reject) => {
    const sent = request(url, { method: 'POST', agent }, (response) => {
      response
        .resume()
        .on('end', () => (response.statusCode === 200 ? resolve() : reject(new Error(`HTTP ${response.statusCode}`))));
    });
    sent.on('error', reject).end(body);
  });
}

export async function server(): Promise<string> {
  const { data, ...shape } = denseData(100, 20);
  const body = JSON.stringify({ data: { ...shape, data: Array.from(data, (value) => Number(value.toFixed(4))) } });
  const rows: string[][] = [];
  for (const backend of ['native', 'pure']) {
    const { url, stop } = await startExampleServer({ FLIPPA_BACKEND: backend });
    const agent = new Agent({ keepAlive: true });
    try {
      const latencies: number[] = [];
      const deadline = performance.now() + LOAD_MS;
      const client = async (): Promise<void> => {
        while (performance.now() < deadline) latencies.push(await timeOnce(() => post(url, agent, body)));
      };
      const elapsed = await timeOnce(() => Promise.all(Array.from({ length: CLIENTS }, client)));
      rows.push([
        backend,
        figure((1000 * latencies.length) / elapsed),
        figure(median(latencies)),
        figure(percentile(latencies, 0.99)),
      ]);
    } finally {
      agent.destroy();
      await stop();
    }
  }
  return markdownTable(['Backend', 'Requests per second', 'Median, ms', 'p99, ms'], rows);
}
