import { buildAddon } from './setup/addon.mjs';
import { canGetChromium, findChromium } from './setup/chromium.mjs';
import { installDependencies } from './setup/dependencies.mjs';
import { buildLibrary } from './setup/library.mjs';
import { lint } from './setup/lint.mjs';
import { binOf, main, run, say } from './setup/shell.mjs';

await main(async () => {
  installDependencies();
  buildLibrary();
  buildAddon({ strict: true });
  await lint();
  // Here, so that a slow download does not count against a test's time limit.
  if (canGetChromium()) findChromium();
  else say('skipping the tests of the page: install Chromium, or set CHROMIUM to its path');
  say('running vitest');
  run(process.execPath, [binOf('vitest'), 'run', ...process.argv.slice(2)], { stdio: 'inherit' });
});
