import { canGetChromium, findChromium } from './chromium.mjs';
import { withLinter } from './debian.mjs';
import { say } from './shell.mjs';

/** Ahead of the tests, so that a slow download does not count against a test's time limit. */
export function fetchTestTools() {
  for (const linter of ['clang-format', 'clang-tidy']) withLinter(linter);
  if (canGetChromium()) findChromium();
  else say('skipping the tests of the page: install Chromium, or set CHROMIUM to its path');
}
