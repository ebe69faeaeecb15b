import { type Command, Option } from 'commander';
import type { JobReport, WorkerOptions } from '../../../types/bullmq.js';
import { formatBytes, invalidOption, messageOf } from '../../core/errors.js';
import { toBytes, toNumber } from '../flags/parse.js';

const STOP_SIGNALS = ['SIGTERM', 'SIGINT'] as const;

const log = (message: string): void => console.error(`flippa worker: ${message}`);

function logJob({ id, name, size, milliseconds, outcome }: JobReport): void {
  const matrix = size ? `, ${size.rows}×${size.columns}, ${formatBytes(size.bytes)}` : '';
  log(`job ${id} (${name}${matrix}): ${outcome} after ${milliseconds} ms`);
}

async function loadAdapter(): Promise<typeof import('../../bullmq/index.js')> {
  try {
    return await import('../../bullmq/index.js');
  } catch (error) {
    if (!/^Cannot find (module|package) '(bullmq|ioredis)/.test(messageOf(error))) throw error;
    throw invalidOption(
      'The worker needs BullMQ and its Redis client. Run "npm install bullmq ioredis" beside flippa.',
    );
  }
}

/** Resolves at the first signal. A second finds no handler, and so ends the process at once. */
function stopSignal(): Promise<string> {
  return new Promise((resolve) => {
    const stop = (signal: string): void => {
      for (const name of STOP_SIGNALS) process.off(name, stop);
      resolve(signal);
    };
    for (const name of STOP_SIGNALS) process.on(name, stop);
  });
}

async function serve(flags: WorkerOptions): Promise<void> {
  const { startWorker } = await loadAdapter();
  // Before the worker can take a job, so that no signal cuts one short.
  const stopped = stopSignal();
  const worker = await startWorker({ ...flags, onError: (error) => log(error.message), onJob: logJob });
  log('ready');
  log(`${await stopped}: stopping after the job in hand`);
  await worker.close();
}

export function addWorkerCommand(program: Command): void {
  program
    .command('worker')
    .description('run analyses from a BullMQ queue until SIGTERM or SIGINT')
    .addOption(new Option('--redis <url>', 'redis://[user:password@]host[:port][/database]').env('FLIPPA_REDIS'))
    .option('--queue <name>', 'the queue to serve (default: flippa)')
    .option('--threads <count>', 'the most threads a job may use (default: all)', toNumber)
    .option('--cache-limit <size>', 'matrices kept between jobs (default: 1GB)', toBytes)
    .option('--stall-timeout <ms>', 'silence after which this worker loses its job (default: 30000)', toNumber)
    .option('--timeout <ms>', 'how long Redis may take to answer (default: 10000)', toNumber)
    .action(serve);
}
