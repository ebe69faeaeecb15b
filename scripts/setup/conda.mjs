import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { isFresh, markFresh, root, run, say, succeeds } from './shell.mjs';

/**
 * Installs conda-forge's packages into .deps/<name>, once, and returns that folder.
 * With `platform`, they are those of another system. @type {(name: string, packages: string[], platform?: string) => string}
 */
export const fromCondaForge = (name, packages, platform) => {
  const folder = join(root, '.deps', name);
  const stamp = join(folder, `.installed ${packages.join(' ')}`);
  if (isFresh(stamp, [])) return folder;
  if (!succeeds('micromamba', ['--version']))
    throw new Error(`Install micromamba, which is needed to fetch ${packages.join(', ')} from conda-forge.`);
  say(`fetching ${packages.join(', ')} into .deps/${name}`);
  rmSync(folder, { recursive: true, force: true });
  const options = ['--yes', '--quiet', '--prefix', folder, '--override-channels', '--channel', 'conda-forge'];
  // Packages ask for a version of glibc, which the solver can read only from the system that it runs on.
  const env = { CONDA_OVERRIDE_GLIBC: '2.28', ...process.env, MAMBA_ROOT_PREFIX: join(root, '.deps/conda') };
  run('micromamba', ['create', ...options, ...(platform ? ['--platform', platform] : []), ...packages], { env });
  markFresh(stamp, []);
  return folder;
};
