import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';

/** Starts examples/server.mjs on a free loopback port. */
export async function startExampleServer(
  env: Record<string, string>,
): Promise<{ url: string; stop(): Promise<unknown> }> {
  const child = spawn(process.execPath, [resolve(__dirname, '../../examples/server.mjs'), '0'], {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  const [line] = (await Promise.race([once(child.stdout, 'data'), exited])) as unknown[];
  if (!Buffer.isBuffer(line)) throw new Error('The example server did not start.');
  return { url: line.toString().trim(), stop: () => (child.kill(), exited) };
}
