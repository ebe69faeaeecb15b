import { type ChildProcess, fork } from 'node:child_process';
import { join } from 'node:path';
import type { Outcome, Run } from './point.js';

/** Measures the runs in child processes, each taking the next as soon as it is free. */
export async function measureAll(
  queue: Iterator<Run, void>,
  workers: number,
  record: (run: Run, outcome: Outcome) => void,
): Promise<void> {
  const serve = (child: ChildProcess) =>
    new Promise<void>((resolve, reject) => {
      let current: Run | undefined;
      const sendNext = () => {
        current = queue.next().value ?? undefined;
        if (current) child.send(current);
        else resolve();
      };
      child.on('message', (outcome: Outcome) => {
        record(current!, outcome);
        sendNext();
      });
      child.on('error', reject);
      child.on('exit', (code, signal) =>
        reject(new Error(`A worker ended with ${signal ?? `code ${code}`} on ${JSON.stringify(current)}.`)),
      );
      sendNext();
    });

  const children = Array.from({ length: workers }, () =>
    fork(join(__dirname, 'worker.ts'), { cwd: __dirname, execArgv: ['--import', 'tsx'] }),
  );
  try {
    await Promise.all(children.map(serve));
  } finally {
    for (const child of children) child.kill();
  }
}
