// Plain JavaScript, like the rest of this folder: it runs before any dependency is installed.
import { spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = resolve(dirname(fileURLToPath(import.meta.url)), '../..');

/**
 * V8's flags for the linters and the tests, which allocate quickly and run much of their code only briefly. A young
 * generation of four times the default saves about a fifth of their time, and an optimiser that does less 5 to 10%.
 */
export const SHORT_RUN_FLAGS = ['--max-semi-space-size=64', '--no-turbo-inlining'];

/** @typedef {import('node:child_process').SpawnSyncOptions} SpawnOptions */

/** Set-up talks on standard error, which leaves standard output to the job. @param {string} message */
export const say = (message) => console.error(`[flippa] ${message}`);

/** Runs a command in the project's folder, and throws if it fails. @type {(command: string, args: string[], options?: SpawnOptions) => void} */
export const run = (command, args, options = {}) => {
  const shell = process.platform === 'win32' && command === 'npm';
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: ['ignore', 2, 2], shell, ...options });
  if (status !== 0) throw new Error(`${[command, ...args].join(' ')} failed${error ? `: ${error.message}` : ''}`);
};

/** Runs jobs in order, one per core at a time. @param {(() => Promise<unknown>)[]} jobs */
export async function onAllCores(jobs) {
  const waiting = [...jobs];
  const runNext = async () => {
    for (let job = waiting.shift(); job; job = waiting.shift()) await job();
  };
  await Promise.all(Array.from({ length: availableParallelism() }, runNext));
}

/** The same for commands. It throws if any fails. @type {(commands: string[][], env?: NodeJS.ProcessEnv) => Promise<void>} */
export const runOnAllCores = (commands, env = process.env) =>
  onAllCores(
    commands.map((words) => async () => {
      const [status] = await once(spawn(words[0], words.slice(1), { cwd: root, env, stdio: 'inherit' }), 'exit');
      if (status !== 0) throw new Error(`${words.join(' ')} failed`);
    }),
  );

/** Runs commands all at once, each to its end, and throws if any fails. @type {(commands: string[][]) => Promise<void>} */
export const sideBySide = async (commands) => {
  const ends = commands.map(([command, ...args]) =>
    once(spawn(command, args, { cwd: root, stdio: 'inherit' }), 'exit'),
  );
  if ((await Promise.all(ends)).some(([status]) => status !== 0)) throw new Error('A step failed: see above.');
};

/** @type {(command: string, args: string[], options?: SpawnOptions) => boolean} */
export const succeeds = (command, args, options = {}) => spawnSync(command, args, options).status === 0;

/** @returns {{ version: string, exports: Record<string, Record<string, { default: string }>>, bin: { flippa: string } }} */
export const readPackage = () => JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

/** The script behind a development dependency's command. @type {(name: string, command?: string) => string} */
export const binOf = (name, command = name) => {
  const folder = join(root, 'node_modules', name);
  const { bin } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  return join(folder, typeof bin === 'string' ? bin : bin[command]);
};

/** Version 7 takes a tenth of the time. Version 5 is installed too, as eslint and some tests need its API. */
export const typeScriptCompiler = () => binOf('typescript7', 'tsc');

/** All files at or under a path of the project. @type {(path: string) => string[]} */
export const filesUnder = (path) =>
  statSync(resolve(root, path)).isDirectory()
    ? readdirSync(resolve(root, path)).flatMap((name) => filesUnder(join(path, name)))
    : [path];

/** @param {string[]} inputs */
function digestOf(inputs) {
  const hash = createHash('sha256');
  for (const file of inputs.flatMap(filesUnder)) hash.update(file).update(readFileSync(resolve(root, file)));
  return hash.digest('hex');
}

/** Whether `markFresh` last saw the same inputs. @type {(stamp: string, inputs: string[]) => boolean} */
export const isFresh = (stamp, inputs) =>
  existsSync(resolve(root, stamp)) && readFileSync(resolve(root, stamp), 'utf8') === digestOf(inputs);

/** @type {(stamp: string, inputs: string[]) => void} */
export const markFresh = (stamp, inputs) => {
  mkdirSync(dirname(resolve(root, stamp)), { recursive: true });
  writeFileSync(resolve(root, stamp), digestOf(inputs));
};

/** @type {(stamp: string, inputs: string[], make: () => void) => void} */
export const unlessFresh = (stamp, inputs, make) => {
  if (isFresh(stamp, inputs)) return;
  make();
  markFresh(stamp, inputs);
};

/** Runs a script's steps, and ends with a message rather than a stack trace if one fails. @param {() => unknown} steps */
export async function main(steps) {
  try {
    await steps();
  } catch (error) {
    say(error instanceof Error ? error.message : String(error));
    process.exitCode = 1;
  }
}

/** For the addon, which the package can do without. @param {() => void} build */
export function optionally(build) {
  // npm hides what an install prints, so the loader repeats the reason from this file.
  const note = join(root, 'prebuilds/not-built.txt');
  try {
    build();
    rmSync(note, { force: true });
  } catch (error) {
    const message = error instanceof Error ? error.message : String(error);
    mkdirSync(dirname(note), { recursive: true });
    writeFileSync(note, message.split(/\.\s/)[0]);
    say(`${message}\nGoing on with the slower TypeScript backend.`);
  }
}
