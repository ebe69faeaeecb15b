// Usage: npm run prebuilds [-- TARGET…]. It builds the binaries that the package ships, or those named.
import { installDependencies } from './setup/dependencies.mjs';
import { chooseTargets, prebuild } from './setup/prebuild.mjs';
import { main } from './setup/shell.mjs';

await main(() => {
  const targets = chooseTargets(process.argv.slice(2));
  installDependencies();
  for (const target of targets) prebuild(target);
});
