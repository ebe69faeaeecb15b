// Usage: npm run test:quick [-- FILE…]. It runs the named test files, or else the core's, on the default backend alone.
import { buildAddon } from './setup/addon.mjs';
import { installDependencies } from './setup/dependencies.mjs';
import { buildLibrary } from './setup/library.mjs';
import { binOf, main, run } from './setup/shell.mjs';

await main(() => {
  installDependencies();
  buildLibrary();
  buildAddon();
  const given = process.argv.slice(2);
  const files = given.length > 0 ? given : ['test/core', 'test/input'];
  const projects = ['default', 'isolated', 'rest'].map((name) => `--project=${name}`);
  run(process.execPath, [binOf('vitest'), 'run', ...projects, ...files], { stdio: 'inherit' });
});
