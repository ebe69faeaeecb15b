import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { withLinter } from './debian.mjs';
import { filesUnder, isFresh, markFresh, root, runOnAllCores, say } from './shell.mjs';

const STAMP = 'build/.tidied';
const INPUTS = ['native', '.clang-tidy'];

/** A folder with the build's commands, less GCC's precompiled header, which Clang cannot read. */
function compileCommands() {
  const commands = readFileSync(join(root, 'build/compile_commands.json'), 'utf8');
  const folder = join(root, 'build/tidy');
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'compile_commands.json'), commands.replace(/-include .*?cmake_pch\.hxx(\\")?/g, ''));
  return folder;
}

/** Runs clang-tidy on the C++ sources, which must have been built. */
export async function lintNative() {
  if (isFresh(STAMP, INPUTS)) return;
  const env = withLinter('clang-tidy');
  if (!env) return;
  say('running clang-tidy');
  const sources = filesUnder('native').filter((file) => file.endsWith('.cpp'));
  // Names in one file may shadow those of another in its unit. The compiler checks each file alone.
  const options = ['--quiet', '-p', compileCommands(), '--extra-arg=-fno-caret-diagnostics', '--extra-arg=-Wno-shadow'];
  // Most of the time goes to the standard headers, so each folder is checked as one unit. The kernels have their own flags.
  const unitOf = (/** @type {string} */ file) => (basename(file) === 'kernels.cpp' ? file : dirname(file));
  const commands = [...new Set(sources.map(unitOf))].map((unit) => {
    const [first, ...others] = sources.filter((file) => unitOf(file) === unit);
    return ['clang-tidy', ...options, ...others.map((file) => `--extra-arg=-include${join(root, file)}`), first];
  });
  await runOnAllCores(commands, env);
  markFresh(STAMP, INPUTS);
}
