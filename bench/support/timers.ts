// Processes that time calls, for comparisons between kernels or builds, which the environment decides.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import type { TimedCall } from './time-call.js';

export interface Timer {
  simd: string | null;
  /** An action for measureInTurns. */
  timing(call: TimedCall): () => Promise<number>;
  stop(): void;
}

export async function startTimer(env: NodeJS.ProcessEnv): Promise<Timer> {
  const child = fork(join(__dirname, 'time-call.ts'), { env: { ...process.env, ...env } });
  const ended = once(child, 'exit').then(() => [new Error('A timing process has ended.')]);
  const reply = async <T>(): Promise<T> => {
    const [message] = (await Promise.race([once(child, 'message'), ended])) as [T | Error];
    if (message instanceof Error) throw message;
    return message;
  };
  const { simd } = await reply<{ simd: string | null }>();
  return { simd, timing: (call) => () => (child.send(call), reply<number>()), stop: () => child.disconnect() };
}
