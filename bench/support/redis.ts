import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export interface RedisServer {
  url: string;
  port: number;
  /** Kills the server, as a crash would, and keeps its files. */
  kill(): Promise<void>;
  /** Starts it again, on the same port and files. */
  revive(): Promise<void>;
  /** Kills the server and deletes its files. */
  stop(): Promise<void>;
}

const STALE_LOCK_MS = 90_000;

/** An environment in which redis-server runs. The lock keeps parallel test files from unpacking it at once. */
async function redisEnvironment(): Promise<NodeJS.ProcessEnv> {
  const { withCommand } = await import('../../scripts/setup/debian.mjs');
  const folder = resolve(__dirname, '../../.deps');
  const lock = join(folder, 'redis-server.lock');
  mkdirSync(folder, { recursive: true });
  for (;;) {
    try {
      mkdirSync(lock);
      break;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
      if (Date.now() - (statSync(lock, { throwIfNoEntry: false })?.mtimeMs ?? Infinity) > STALE_LOCK_MS) break;
      await sleep(50);
    }
  }
  try {
    return withCommand('redis-server', ['redis-server', 'redis-tools']);
  } finally {
    rmSync(lock, { recursive: true, force: true });
  }
}

/** A loopback port that was open a moment ago, and is now closed. */
export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

function untilReady(child: ChildProcess): Promise<void> {
  return new Promise((ready, fail) => {
    let log = '';
    child.stdout?.on('data', (text) => (log += text).includes('Ready to accept connections') && ready());
    child.on('error', fail).on('close', () => fail(new Error(`redis-server did not start:\n${log}`)));
  });
}

/**
 * Starts a private Redis on a free loopback port. With `persist`, it writes every change to disk before it answers.
 * With `dump`, it starts from a copy of that RDB file.
 */
export async function startRedis({ password = '', persist = false, dump = '' } = {}): Promise<RedisServer> {
  const env = await redisEnvironment();
  const port = await freePort();
  const dir = mkdtempSync(join(tmpdir(), 'flippa-redis-'));
  if (dump) copyFileSync(dump, join(dir, 'dump.rdb'));
  const appendonly = persist ? 'yes' : 'no';
  const settings = { bind: '127.0.0.1', port, dir, save: '', requirepass: password, appendonly, appendfsync: 'always' };
  const args = Object.entries(settings).flatMap(([name, value]) => [`--${name}`, String(value)]);

  let child: ChildProcess;
  const killNow = (): boolean => child.kill('SIGKILL');
  const revive = (): Promise<void> =>
    untilReady((child = spawn('redis-server', args, { env, stdio: ['ignore', 'pipe', 'inherit'] })));
  const kill = async (): Promise<void> => void (killNow() && (await once(child, 'exit')));
  const stop = async (): Promise<void> => {
    process.off('exit', killNow);
    await kill();
    rmSync(dir, { recursive: true, force: true });
  };
  process.on('exit', killNow);
  await revive().catch(async (error) => {
    await stop();
    throw error;
  });
  return {
    url: `redis://${password && `:${encodeURIComponent(password)}@`}127.0.0.1:${port}`,
    port,
    kill,
    revive,
    stop,
  };
}
