import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { resolveAddress } from '../../lib/bullmq/address.js';
import { connect } from '../../lib/bullmq/index.js';
import { bytesOf } from '../../lib/bullmq/layout.js';
import { Link } from '../../lib/bullmq/link.js';
import { planRanges } from '../../lib/bullmq/plan.js';
import { InputStore } from '../../lib/bullmq/store.js';
import { readSubmission } from '../../lib/bullmq/submission.js';
import { formatBytes } from '../../lib/core/errors.js';
import {
  backendInfo,
  type DenseMatrix,
  flippa,
  type MatrixInput,
  mergeTrials,
  type Options,
  runTrials,
  type Shard,
} from '../../lib/index.js';
import { markdownTable } from '../../scripts/support/markdown.js';
import { startRedis } from '../support/redis.js';
import { cellCounts, denseData, nameOf, type Shape } from '../support/data.js';
import { figure, median, timeInTurns, timeRuns } from '../support/measure.js';

const [ROWS, COLUMNS, TRIALS] = [5000, 1081, 1000];
const OPTIONS = { seed: 1, trials: TRIALS };
const TIMED_TRIALS = 128;

const COUNTS_SHAPE: Shape = [6000, 1500];
const COUNTS_OPTIONS = { seed: 1, preset: 'counts' } as const;

/** Loopback has no wire, so the estimate assumes one: 10 Gbit/s, in bytes per second. */
const NETWORK = 1.25e9;

/** In seconds, but for `bytes`. */
interface Costs {
  bytes: number;
  upload: number;
  download: number;
  redisCpu: number;
  setup: number;
  trial: number;
  merge: number;
}

type ComputeCosts = Pick<Costs, 'setup' | 'trial' | 'merge'>;

const seconds = async (action: () => Promise<unknown>, least = 3): Promise<number> =>
  median(await timeRuns(action, { least, budgetMs: 0 })) / 1000;

const show = (time: number): string => (time < 1 ? `${figure(1000 * time)} ms` : `${figure(time)} s`);

const withSpeedup = (time: number, alone: number): string => `${show(time)} (${(alone / time).toFixed(1)}×)`;

interface Case {
  name: string;
  matrix: MatrixInput;
  options: Options;
}

const WORKER_COUNTS = [1, 2, 4];

/** Each case with each number of workers, and in this process, in turns. Each number has a queue of its own. */
async function compareWorkers(redis: string, cases: Case[]): Promise<string> {
  const clients = await Promise.all(WORKER_COUNTS.map((count) => connect({ redis, queue: `workers-${count}` })));
  const workers = WORKER_COUNTS.flatMap((count) =>
    Array.from({ length: count }, () =>
      fork(join(__dirname, '../support/queue-worker.ts'), [redis, `workers-${count}`]),
    ),
  );
  try {
    const messages = await Promise.all(
      workers.map((child) => Promise.race([once(child, 'message'), once(child, 'exit')])),
    );
    if (messages.some(([message]) => message !== 'ready')) throw new Error('A worker did not start.');
    const columns: number[][] = [];
    for (const { matrix, options } of cases) {
      const verdicts = new Set<string>();
      const runs = [...clients.map(({ run }) => run), flippa].map((run) => async () => {
        const { rank, pValues } = await run(matrix, options);
        if (verdicts.add(`${rank} ${pValues}`).size > 1) throw new Error('The results differ.');
      });
      columns.push((await timeInTurns(runs)).map((ms) => ms / 1000));
    }
    const { threads } = backendInfo();
    const names = WORKER_COUNTS.map((count) => `${count} single-threaded worker${count > 1 ? 's' : ''}`);
    const table = markdownTable(
      ['Run', ...cases.map(({ name }) => name)],
      [...names, `One process, \`threads: ${threads}\``].map((name, k) => [
        name,
        ...columns.map((times) => withSpeedup(times[k], times[0])),
      ]),
    );
    return `${table}\n\nAll of them, and Redis, shared ${threads} cores.`;
  } finally {
    await Promise.all(clients.map((client) => client.close()));
    const running = workers.filter((child) => child.connected);
    await Promise.all(running.map((child) => (child.disconnect(), once(child, 'exit'))));
  }
}

async function transferCosts(redis: string, matrix: DenseMatrix): Promise<Omit<Costs, keyof ComputeCosts>> {
  const link = await Link.open(resolveAddress({ redis }));
  const store = new InputStore(link);
  const { analysis, layout } = readSubmission(matrix, OPTIONS).data;
  const cpuUsed = async (): Promise<number> =>
    [...(await link.redis.info()).matchAll(/^used_cpu_(?:sys|user):([\d.]+)/gm)].reduce(
      (sum, match) => sum + Number(match[1]),
      0,
    );
  try {
    const upload = await seconds(() => store.save(analysis, readSubmission(matrix, OPTIONS).arrays));
    const downloads = 10;
    const before = await cpuUsed();
    const download = await seconds(() => store.load(analysis, layout), downloads);
    return { bytes: bytesOf(layout), upload, download, redisCpu: ((await cpuUsed()) - before) / downloads };
  } finally {
    link.close();
  }
}

async function computeCosts(matrix: DenseMatrix): Promise<ComputeCosts> {
  const setup = await seconds(() => runTrials(matrix, { ...OPTIONS, start: 0, end: 0 }));
  const trials = 96;
  let shard: Shard;
  const all = await seconds(
    async () => (shard = await runTrials(matrix, { ...OPTIONS, trials, start: 0, end: trials })),
    1,
  );
  return { setup, trial: (all - setup) / trials, merge: await seconds(() => mergeTrials(matrix, [shard])) };
}

/** How long Redis needs to send one copy of the matrix. */
const perCopy = ({ bytes, redisCpu }: Costs): number => Math.max(redisCpu, bytes / NETWORK);

function estimate(costs: Costs, trials: number, machines: number): number {
  const shards = planRanges(ROWS * COLUMNS, trials, machines).length;
  const used = Math.min(machines, shards);
  const wire = costs.bytes / NETWORK;
  const fetching = Math.max(costs.download + wire, used * perCopy(costs));
  return costs.upload + wire + fetching + (shards * costs.setup + trials * costs.trial) / used + costs.merge;
}

function describeEstimate(costs: Costs): string {
  const { threads } = backendInfo();
  const measured = markdownTable(
    ['Measured cost', 'Symbol', 'Value'],
    [
      ['The matrix in Redis', 'B', formatBytes(costs.bytes)],
      ['Copy and upload it', 'u', show(costs.upload)],
      ['Download it to one worker', 'd', show(costs.download)],
      ["Redis's processor time for one download", 'r', show(costs.redisCpu)],
      ['Set up one shard', 's', show(costs.setup)],
      [`One trial, with \`threads: ${threads}\``, 'c', show(costs.trial)],
      ['Merge', 'g', show(costs.merge)],
    ],
  );
  const rows = [TRIALS, 100 * TRIALS].map((trials) => {
    const alone = estimate(costs, trials, 1);
    return [
      trials.toLocaleString('en'),
      show(alone),
      ...[10, 100].map((machines) => withSpeedup(estimate(costs, trials, machines), alone)),
      `about ${Math.round(Math.sqrt((trials * costs.trial) / perCopy(costs)))} machines`,
    ];
  });
  const bound = costs.redisCpu > costs.bytes / NETWORK ? 'processor' : 'network link';
  return [
    measured,
    `**An estimate, not a measurement**, for machines like this one and ${NETWORK / 1.25e8} Gbit/s links:`,
    markdownTable(['Trials', '1 machine', '10 machines', '100 machines', 'Redis becomes the limit at'], rows),
    `Redis is then bound by its ${bound}, and sends one copy of the matrix every ${show(perCopy(costs))}.`,
  ].join('\n\n');
}

export async function queue(): Promise<string> {
  const matrix = denseData(ROWS, COLUMNS);
  const counts = cellCounts(...COUNTS_SHAPE);
  const redis = await startRedis();
  try {
    const workers = await compareWorkers(redis.url, [
      {
        name: `${nameOf([ROWS, COLUMNS])}, ${TIMED_TRIALS} trials`,
        matrix,
        options: { seed: 1, trials: TIMED_TRIALS },
      },
      { name: `${nameOf(COUNTS_SHAPE)}, \`preset: 'counts'\``, matrix: counts, options: COUNTS_OPTIONS },
    ]);
    const costs = { ...(await transferCosts(redis.url, matrix)), ...(await computeCosts(matrix)) };
    return [workers, describeEstimate(costs)].join('\n\n');
  } finally {
    await redis.stop();
  }
}
