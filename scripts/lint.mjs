import { buildAddon } from './setup/addon.mjs';
import { installDependencies } from './setup/dependencies.mjs';
import { buildKernels } from './setup/kernels.mjs';
import { lint } from './setup/lint.mjs';
import { main } from './setup/shell.mjs';

await main(async () => {
  installDependencies();
  buildKernels();
  buildAddon({ strict: true });
  await lint();
});
