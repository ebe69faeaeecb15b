// npm runs this before it packs the package, and when it installs it from git.
import { buildLibrary } from './setup/library.mjs';
import { installDependencies } from './setup/dependencies.mjs';
import { buildPage } from './setup/page.mjs';
import { prebuildForHost, removeStalePrebuilds } from './setup/prebuild.mjs';
import { main, optionally, root } from './setup/shell.mjs';
import { existsSync } from 'node:fs';
import { join } from 'node:path';

await main(async () => {
  // npm may be in the middle of installing them, in which case they are there.
  if (!existsSync(join(root, 'node_modules/typescript'))) installDependencies();
  buildLibrary();
  await buildPage();
  removeStalePrebuilds();
  optionally(prebuildForHost);
});
