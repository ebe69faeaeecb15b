import { checkNativeFormat } from './format.mjs';
import { binOf, runOnAllCores, say } from './shell.mjs';
import { lintNative } from './tidy.mjs';

/** The linters allocate so quickly that a young generation of 64 MB, four times the default, saves a fifth of their time. */
const NODE = [process.execPath, '--max-semi-space-size=64'];

/** Checks the format, the style and the types of a built tree. */
export async function lint() {
  checkNativeFormat();
  await lintNative();
  say('running eslint, prettier and tsc');
  await runOnAllCores([
    [...NODE, binOf('eslint'), '.'],
    [...NODE, binOf('prettier'), '--check', '--log-level=warn', '.'],
    [...NODE, binOf('typescript', 'tsc')],
    [...NODE, binOf('typescript', 'tsc'), '-p', 'lib/page'],
  ]);
}
