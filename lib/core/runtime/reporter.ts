import type { Progress } from '../../../types/index.js';

/** Calls a user's `onProgress`. An async one is not waited for, but its rejection counts as a throw at the next check. */
export class Reporter {
  private completed = -1;
  private round?: number;
  private failure?: { error: unknown };

  constructor(private readonly onProgress: (progress: Progress) => unknown) {}

  /** Passes on progress that has risen or begun a round, then checks for failure. */
  report(progress: Progress): void {
    if (progress.completed > this.completed || progress.round !== this.round) {
      this.completed = progress.completed;
      this.round = progress.round;
      const fail = (error: unknown): void => void (this.failure ??= { error });
      try {
        const returned = this.onProgress(progress) as Partial<PromiseLike<unknown>> | undefined;
        if (typeof returned?.then === 'function') void returned.then(undefined, fail);
      } catch (error) {
        fail(error);
      }
    }
    if (this.failure) throw this.failure.error;
  }

  threw(error: unknown): boolean {
    return this.failure !== undefined && this.failure.error === error;
  }
}

export const reporterFor = (onProgress?: (progress: Progress) => unknown): Reporter | undefined =>
  onProgress && new Reporter(onProgress);
