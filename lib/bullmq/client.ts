import { setTimeout as sleep } from 'node:timers/promises';
import type { ConnectionOptions, QueueClient } from '../../types/bullmq.js';
import type { Result } from '../../types/index.js';
import { describe, FlipPAError, invalidInput, invalidOption } from '../core/errors.js';
import { booleanOption, knownOptions } from '../core/options/check.js';
import { resolveControls } from '../core/options/settings.js';
import { onAbort } from '../core/runtime/abort.js';
import { reporterFor } from '../core/runtime/reporter.js';
import { option, text } from '../core/support/message.js';
import { knownConnectionOptions, resolveAddress } from './address.js';
import { isAnalysisId } from './job-format.js';
import { Link } from './link.js';
import { InputStore } from './store.js';
import { enqueue, readSubmission, type Submission } from './submission.js';
import { watch } from './watch.js';

/** How long a result waits for Redis to confirm that its stored copy is gone. */
const REMOVAL_MS = 100;

function checkId(id: unknown): string {
  if (isAnalysisId(id)) return id;
  throw invalidInput(`Expected the id of an analysis; got ${describe(id)}. Pass the string that submit resolves to.`);
}

/** Rejects as soon as `signal` aborts, even while Redis is silent. */
async function abortable<T>(signal: AbortSignal | undefined, start: () => Promise<T>): Promise<T> {
  signal?.throwIfAborted();
  let stopListening = (): void => {};
  const aborted = new Promise<void>((resolve) => (stopListening = onAbort(signal, resolve)));
  try {
    const outcome = await Promise.race([start(), aborted]);
    signal?.throwIfAborted();
    return outcome as T;
  } finally {
    stopListening();
  }
}

function clientOn(link: Link): QueueClient {
  const store = new InputStore(link);
  const cleanups = new Set<Promise<unknown>>();

  /** BullMQ removes no jobs of a flow while one of them runs. Their workers fail them on finding the input gone. */
  async function remove(id: string): Promise<void> {
    await Promise.all([store.release(id), link.ask(link.queue.remove(id))]);
  }

  /** Removes an analysis that nobody will ask for, without holding up the rejection. Failing that, it expires. */
  function abandon(id: string, after?: Promise<void>): void {
    const cleanup = Promise.allSettled([after])
      .then(() => remove(id))
      .catch(() => {})
      .finally(() => cleanups.delete(cleanup));
    cleanups.add(cleanup);
  }

  async function send(submission: Submission): Promise<string> {
    const id = submission.data.analysis;
    let sending: Promise<void> | undefined;
    try {
      await abortable(submission.controls.signal, () => (sending = enqueue(link, submission)));
      return id;
    } catch (error) {
      if (sending) abandon(id, sending);
      throw error;
    }
  }

  async function run(data: unknown, options: unknown): Promise<Result> {
    const submission = readSubmission(data, options);
    const { signal, onProgress } = submission.controls;
    const id = await send(submission);
    const reporter = reporterFor(onProgress);
    try {
      const result = await abortable(signal, () =>
        watch(link, id, { signal, reporter, rankOnly: submission.name === 'rank' }),
      );
      // The caller never learns the id, so the stored result would only take up memory.
      await Promise.race([remove(id).catch(() => {}), sleep(REMOVAL_MS, undefined, { ref: false })]);
      return result;
    } catch (error) {
      if (signal?.aborted || reporter?.threw(error)) abandon(id);
      else if (error instanceof FlipPAError && error.code === 'BUSY') {
        // Redis may come back with the analysis, and the caller has no other way to learn its id.
        throw new FlipPAError('BUSY', `${error.message} The id of the analysis is ${id}.`, error);
      }
      throw error;
    }
  }

  return {
    // The declared result type only narrows `Result` by what the options ask for.
    run: run as QueueClient['run'],
    async submit(data, options) {
      const submission = readSubmission(data, options);
      if (submission.controls.onProgress) {
        throw invalidOption(
          text`submit does not wait, so it takes no ${option('onProgress')}. Pass that to result or run.`,
        );
      }
      return send(submission);
    },
    async result(id: string, given?: unknown) {
      const options = knownOptions(given, ['signal', 'onProgress', 'rankOnly']);
      const { signal, onProgress } = resolveControls(options);
      const wait = { signal, reporter: reporterFor(onProgress), rankOnly: booleanOption(options, 'rankOnly') };
      checkId(id);
      return abortable(signal, () => watch(link, id, wait));
    },
    cancel: async (id) => remove(checkId(id)),
    async close() {
      await Promise.all(cleanups);
      link.close();
    },
  };
}

/**
 * Connects to the queue that `startWorker` or `flippa worker` serves.
 *
 * @example
 * const client = await connect({ redis: process.env.FLIPPA_REDIS });
 * const { rank } = await client.run(X, { trials: 1000 });
 */
export async function connect(options: ConnectionOptions): Promise<QueueClient> {
  return clientOn(await Link.open(resolveAddress(knownConnectionOptions(options))));
}
