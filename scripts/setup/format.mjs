import { withCommand, withLinter } from './debian.mjs';
import { filesUnder, run, succeeds } from './shell.mjs';

const sources = () => ['native', 'test'].flatMap(filesUnder).filter((file) => /\.(cpp|hpp|h)$/.test(file));

export const formatNative = () =>
  run('clang-format', ['-i', ...sources()], { env: withCommand('clang-format', ['clang-format']) });

export function checkNativeFormat() {
  const env = withLinter('clang-format');
  if (env && !succeeds('clang-format', ['--dry-run', '--Werror', ...sources()], { env, stdio: 'inherit' }))
    throw new Error('The C++ sources are not formatted. Run `npm run format`.');
}
