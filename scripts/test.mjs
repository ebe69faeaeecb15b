import { buildAddon } from './setup/addon.mjs';
import { canGetChromium, findChromium } from './setup/chromium.mjs';
import { installDependencies } from './setup/dependencies.mjs';
import { checkNativeFormat } from './setup/format.mjs';
import { buildLibrary } from './setup/library.mjs';
import { binOf, main, run, runOnAllCores, say } from './setup/shell.mjs';
import { lintNative } from './setup/tidy.mjs';

/** The linters allocate so quickly that a young generation of 64 MB, four times the default, saves a fifth of their time. */
const NODE = [process.execPath, '--max-semi-space-size=64'];

await main(async () => {
  installDependencies();
  checkNativeFormat();
  buildLibrary();
  buildAddon({ strict: true });
  await lintNative();
  say('running eslint, prettier and tsc');
  await runOnAllCores([
    [...NODE, binOf('eslint'), '.'],
    [...NODE, binOf('prettier'), '--check', '--log-level=warn', '.'],
    [...NODE, binOf('typescript', 'tsc')],
    [...NODE, binOf('typescript', 'tsc'), '-p', 'lib/page'],
  ]);
  // Here, so that a slow download does not count against a test's time limit.
  if (canGetChromium()) findChromium();
  else say('skipping the tests of the page: install Chromium, or set CHROMIUM to its path');
  say('running vitest');
  run(process.execPath, [binOf('vitest'), 'run', ...process.argv.slice(2)], { stdio: 'inherit' });
});
