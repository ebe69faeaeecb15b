import type { Progress } from '../../types/index.js';
import type { Answers, Reply, Task } from './protocol.js';

const STOPPED = {
  text: 'The browser stopped the work, perhaps for lack of memory. Close other tabs, or try a smaller file.',
  fixes: [],
};

/** Gives one task at a time to a Web Worker. */
export class Runner {
  private readonly script: string;
  private worker: Worker | undefined;
  private abandon: (() => void) | undefined;

  constructor(source: string) {
    this.script = URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
  }

  /** A task that is running is cancelled. One that is cancelled gives nothing. */
  run<Kind extends keyof Answers>(
    task: Task & { kind: Kind },
    onProgress?: (progress: Progress) => void,
  ): Promise<Answers[Kind] | undefined> {
    this.cancel();
    const worker = (this.worker ??= new Worker(this.script));
    return new Promise((resolve) => {
      this.abandon = () => resolve(undefined);
      worker.onmessage = ({ data }: MessageEvent<Reply>) => {
        if ('progress' in data) return onProgress?.(data.progress);
        this.abandon = undefined;
        resolve(data);
      };
      worker.onerror = worker.onmessageerror = () => {
        resolve({ problem: STOPPED } as Answers[Kind]);
        this.reset();
      };
      worker.postMessage(task);
    });
  }

  cancel(): void {
    if (this.abandon) this.reset();
  }

  /** Ends the worker, and with it all that it holds of a file. Unlike a signal, this also stops a long step. */
  reset(): void {
    if (this.worker) this.worker.onmessage = this.worker.onerror = null;
    this.worker?.terminate();
    this.abandon?.();
    this.worker = this.abandon = undefined;
  }
}
