// Checks an installed tarball. It has no dependencies, so the release's runners need nothing but Node.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, cpSync, mkdirSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { scenariosFor } from '../../test/process/scenario-list.cjs';
import { root, run } from '../setup/shell.mjs';

/**
 * A way to run JavaScript on some system. `skip` matches the checks that its emulator or runtime cannot do.
 * @typedef {{ platform: string, command: string[], env?: NodeJS.ProcessEnv, skip?: RegExp, emulated?: boolean }} Host
 * @typedef {{ name: string, args: string[], status?: number, wrapper?: string[], prints?: RegExp }} Check
 */

const TABLE = 'données de mesure/résumé ü.csv';
const TIME_LIMIT_MS = 30 * 60_000;

const scratch = mkdtempSync(join(tmpdir(), 'flippa é '));
// Windows may not yet have let go of a library.
process.on('exit', () => rmSync(scratch, { recursive: true, maxRetries: 5 }));

/** Installs a tarball in a temporary project, and returns the package's folder, with the checks copied in. @param {string} tarball */
export function install(tarball) {
  writeFileSync(join(scratch, 'package.json'), '{}');
  cpSync(tarball, join(scratch, 'flippa.tgz'));
  // npm's own variables would point a nested npm back at this project.
  const inherited = Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local)/.test(name));
  const options = ['--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];
  run('npm', ['install', ...options, './flippa.tgz'], { cwd: scratch, env: Object.fromEntries(inherited) });
  const folder = join(scratch, 'node_modules/flippa');
  for (const path of ['test/process', 'test/support'])
    cpSync(join(root, path), join(folder, path), { recursive: true });

  // The outer product of two ramps, whose rank is 1.
  const rows = Array.from({ length: 60 }, (_, i) => Array.from({ length: 30 }, (_, j) => (100 + i) * (50 + j)));
  mkdirSync(join(folder, TABLE, '..'));
  writeFileSync(join(folder, TABLE), rows.map((row) => `${row.join(',')}\r\n`).join(''));
  return folder;
}

/** Each asserts that the backend is native. @param {Host} host @returns {Check[]} */
export const checksFor = ({ platform, skip }) =>
  [
    { name: 'routes', args: ['test/process/routes.cjs'] },
    { name: 'known answers', args: ['test/process/known-answers.cjs'] },
    {
      name: 'command line',
      args: ['dist/lib/cli/main.js', TABLE, '--seed=1', '--json'],
      prints: /^(?=[^]*"rank": ?1\b)(?=[^]*"backend": ?"native")/,
    },
    ...scenariosFor(platform).map((scenario) => ({
      ...scenario,
      args: ['--expose-gc', 'test/process/scenarios.cjs', scenario.name],
    })),
  ].filter(({ name }) => !skip?.test(name));

let runs = 0;

/** Returns what the check printed, or throws if it failed. @type {(folder: string, host: Host, check: Check) => Promise<string>} */
export const runCheck = async (folder, host, { name, args, status = 0, wrapper = [], prints }) => {
  // A file, since Node cannot write to a pipe under Wine.
  const log = join(scratch, `${runs++}.log`);
  const file = openSync(log, 'a');
  const [command, ...words] = [...wrapper, ...host.command, ...args];
  const env = { ...process.env, FLIPPA_BACKEND: '', ...host.env };
  const child = spawn(command, words, { cwd: folder, env, stdio: ['ignore', file, file], timeout: TIME_LIMIT_MS });
  const [code, signal] = await once(child, 'exit').finally(() => closeSync(file));
  const output = readFileSync(log, 'utf8');
  if (code === status && (prints?.test(output) ?? true)) return output;
  throw new Error(`"${name}" failed, with ${signal ?? `status ${code}`}:\n${output}`);
};
