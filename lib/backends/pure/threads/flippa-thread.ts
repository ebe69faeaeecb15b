// What a worker thread runs. The name is one that a bundled program is unlikely to have beside it by chance.
import { parentPort } from 'node:worker_threads';
import { countTowardsCollection } from '../cells/memory.js';
import { buffersOfJob } from '../jobs.js';
import { jobServer } from './job-server.js';
import type { Order, Report } from './thread-messages.js';

const report = (message: Report): void => parentPort?.postMessage(message);
const serve = jobServer(report);

report('ready');
parentPort?.on('message', (order: Order) => {
  if (order.job) buffersOfJob(order.job).forEach(countTowardsCollection);
  serve(order);
});
