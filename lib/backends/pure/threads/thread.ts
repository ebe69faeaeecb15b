import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Job } from '../jobs.js';
import { jobServer } from './job-server.js';
import { type Ending, type Order, type Report, sendError } from './thread-messages.js';

/** An idle thread collects no garbage, so it ends after this long. Starting another takes some tens of milliseconds. */
const IDLE_MS = 2000;

/**
 * One worker thread, started when it is needed. It keeps the process alive only while it has jobs. Where none can start,
 * as in a bundle that lacks the script or under Node's permission model, the jobs run on the calling thread.
 */
export class Thread {
  private readonly jobs = new Map<number, { job: Job; end: (ending: Ending) => void }>();
  private readonly cancelled = new Set<number>();
  private worker?: Worker;
  private serveHere?: (order: Order) => void;
  private idleTimer?: NodeJS.Timeout;
  private lastId = 0;

  get load(): number {
    return this.jobs.size;
  }

  /** Starts a job, and returns what cancels it. `end` is called later, also after a cancellation. */
  run(job: Job, end: (ending: Ending) => void): () => void {
    const id = ++this.lastId;
    clearTimeout(this.idleTimer);
    if (!this.serveHere) this.worker ??= this.start();
    this.send({ id, job });
    this.jobs.set(id, { job, end });
    this.worker?.ref();
    return () => {
      if (!this.jobs.has(id)) return;
      this.cancelled.add(id);
      this.send({ id });
    };
  }

  private send(order: Order): void {
    if (this.serveHere) this.serveHere(order);
    else this.worker?.postMessage(order);
  }

  private start(): Worker | undefined {
    let worker: Worker;
    try {
      // The process's own flags, such as --eval or --input-type, are not meant for this script.
      worker = new Worker(join(__dirname, 'flippa-thread.js'), { execArgv: [] });
    } catch {
      return void this.doWithoutWorker();
    }
    let ready = false;
    let cause: unknown = 'it stopped without a reason.';
    worker.on('message', (report: Report) => (report === 'ready' ? (ready = true) : this.receive(report)));
    worker.on('error', (error) => (cause = error));
    worker.on('exit', () => {
      if (this.worker !== worker) return;
      this.worker = undefined;
      if (!ready) this.doWithoutWorker();
      else for (const id of [...this.jobs.keys()]) this.receive({ id, error: sendError(cause) });
    });
    worker.unref();
    return worker;
  }

  private doWithoutWorker(): void {
    this.serveHere = jobServer((report) => report !== 'ready' && this.receive(report));
    for (const [id, { job }] of this.jobs) this.serveHere({ id, job });
    for (const id of this.cancelled) this.serveHere({ id });
  }

  private receive(report: Exclude<Report, 'ready'>): void {
    const entry = this.jobs.get(report.id);
    this.jobs.delete(report.id);
    this.cancelled.delete(report.id);
    if (this.jobs.size === 0 && this.worker) {
      this.worker.unref();
      this.idleTimer = setTimeout(() => this.stop(), IDLE_MS).unref();
    }
    entry?.end(report);
  }

  private stop(): void {
    void this.worker?.terminate();
    this.worker = undefined;
  }
}
