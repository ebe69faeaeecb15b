// A single-threaded worker that lasts as long as its parent wants it.
import { startWorker } from '../../lib/bullmq/index.js';

void startWorker({ redis: process.argv[2], queue: process.argv[3], threads: 1, onError: console.error }).then(
  (worker) => {
    process.once('disconnect', () => void worker.close());
    process.send?.('ready');
  },
);
