import { appendFileSync, existsSync, mkdirSync, readFileSync, truncateSync } from 'node:fs';
import { dirname } from 'node:path';
import { keyOf, type Outcome, type Run } from './point.js';

/** Finished runs, kept in a file with one line of JSON for each. */
export class Checkpoints {
  private readonly outcomes = new Map<string, Outcome>();

  constructor(private readonly path: string) {
    mkdirSync(dirname(path), { recursive: true });
    if (!existsSync(path)) return;
    const bytes = readFileSync(path);
    // An interruption may have cut the last line short.
    const end = bytes.lastIndexOf('\n') + 1;
    if (end < bytes.length) truncateSync(path, end);
    for (const line of bytes.toString('utf8', 0, end).split('\n').slice(0, -1)) {
      this.outcomes.set(...(JSON.parse(line) as [string, Outcome]));
    }
  }

  get(run: Run): Outcome | undefined {
    return this.outcomes.get(keyOf(run));
  }

  add(run: Run, outcome: Outcome): void {
    const key = keyOf(run);
    this.outcomes.set(key, outcome);
    appendFileSync(this.path, `${JSON.stringify([key, outcome])}\n`);
  }

  /** The runs still to do, each once. */
  missing(runs: readonly Run[]): Run[] {
    return [...new Map(runs.map((run) => [keyOf(run), run])).values()].filter((run) => !this.get(run));
  }
}
