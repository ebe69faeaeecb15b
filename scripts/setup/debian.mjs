import { existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { root, run, say, succeeds, unlessFresh } from './shell.mjs';

const DEPS = join(root, '.deps');

export const MULTIARCH = process.arch === 'arm64' ? 'aarch64-linux-gnu' : 'x86_64-linux-gnu';

export const hasApt = () => process.platform === 'linux' && succeeds('apt-get', ['--version']);

/** @type {Set<string>} */
const updated = new Set();

/** Runs apt-get on package lists of the project's own, which needs no root. @type {(args: string[], cwd: string, architecture?: string) => void} */
const apt = (args, cwd, architecture) => {
  const state = join(DEPS, 'apt', architecture ?? 'host');
  for (const folder of [join(state, 'lists'), cwd]) mkdirSync(join(folder, 'partial'), { recursive: true });
  const options = [
    `Dir::State::lists=${join(state, 'lists')}`,
    `Dir::Cache=${state}`,
    `Dir::Cache::archives=${cwd}`,
    'Debug::NoLocking=1',
    'APT::Sandbox::User=root',
    ...(architecture ? [`APT::Architecture=${architecture}`, `APT::Architectures=${architecture}`] : []),
  ].flatMap((option) => ['-o', option]);
  if (!updated.has(state)) {
    // One unreachable source should not stop us: the download fails if its own list is missing.
    succeeds('apt-get', ['-qq', ...options, 'update']);
    updated.add(state);
  }
  run('apt-get', ['-qq', ...options, ...args], { cwd });
};

/**
 * Unpacks Debian packages into .deps/<name>, once, and returns that folder. Nothing is installed.
 * With `dependencies`, whatever they need that the machine lacks is unpacked too.
 * @type {(name: string, packages: string[], options?: { dependencies?: boolean, architecture?: string }) => string}
 */
export const unpack = (name, packages, { dependencies = true, architecture } = {}) => {
  const folder = join(DEPS, name);
  unlessFresh(join(folder, '.unpacked'), [], () => {
    if (!hasApt()) throw new Error(`Install these, or your system's equivalents: ${packages.join(', ')}.`);
    say(`unpacking ${packages.join(', ')} into .deps/${name}`);
    const archives = join(DEPS, 'apt', `archives-${name}`);
    const action = dependencies
      ? ['install', '--download-only', '--reinstall', '--no-install-recommends', '-y']
      : ['download'];
    apt([...action, ...packages], archives, architecture);
    mkdirSync(folder, { recursive: true });
    for (const file of readdirSync(archives))
      if (file.endsWith('.deb')) run('dpkg', ['-x', join(archives, file), folder]);
    rmSync(archives, { recursive: true });
  });
  return folder;
};

/** Variables that let programs unpacked into `folder` be found and run. @type {(folder: string, libraries?: string[]) => Record<string, string>} */
export const environmentFor = (folder, libraries = []) => {
  const paths = [...libraries, '.'].map((name) => join(folder, 'usr/lib', MULTIARCH, name));
  paths.push(join(folder, 'lib', MULTIARCH), join(folder, 'usr/lib'));
  return {
    PATH: [join(folder, 'usr/bin'), process.env.PATH].join(delimiter),
    LD_LIBRARY_PATH: [...paths.filter(existsSync), process.env.LD_LIBRARY_PATH].filter(Boolean).join(delimiter),
  };
};

/** An environment in which `command` runs: the present one, or one with `packages` unpacked. @type {(command: string, packages: string[]) => NodeJS.ProcessEnv} */
export const withCommand = (command, packages) =>
  succeeds(command, ['--version']) ? process.env : { ...process.env, ...environmentFor(unpack(command, packages)) };

/** The same for a linter, which only CI cannot go without. @type {(command: string) => NodeJS.ProcessEnv | undefined} */
export const withLinter = (command) => {
  try {
    return withCommand(command, [command]);
  } catch (error) {
    if (process.env.CI) throw error;
    say(`skipping ${command}, which is not installed`);
    return undefined;
  }
};
