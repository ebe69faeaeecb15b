import { constants, setPriority } from 'node:os';
import { checkNativeFormat } from './format.mjs';
import { binOf, runOnAllCores, say, SHORT_RUN_FLAGS, typeScriptCompiler } from './shell.mjs';
import { lintNative } from './tidy.mjs';

const NODE = [process.execPath, ...SHORT_RUN_FLAGS];

/** @param {string} project */
const tsc = (project) => [process.execPath, typeScriptCompiler(), '-p', project];

/** Checks the format, the style and the types of a built tree. */
export async function lint({ inBackground = false } = {}) {
  if (inBackground) setPriority(constants.priority.PRIORITY_LOW);
  say('running eslint, prettier and tsc');
  // The longest first. eslint has no cache, as its own would miss a change in the types that a file imports.
  await runOnAllCores([
    [...NODE, binOf('eslint'), '.'],
    [...NODE, binOf('prettier'), '--check', '--cache', '--cache-location=.cache/prettier', '--log-level=warn', '.'],
    tsc('.'),
    tsc('lib/page'),
  ]);
  checkNativeFormat();
  await lintNative();
}
