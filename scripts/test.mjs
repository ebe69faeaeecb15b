// Usage: npm test [-- ARGUMENTS OF VITEST]. Steps that do not need each other run side by side.
import { binOf, main, say, sideBySide } from './setup/shell.mjs';

/** A command that calls a function of scripts/setup. @type {(module: string, name: string, argument?: unknown) => string[]} */
const step = (module, name, argument) => [
  ...[process.execPath, '--input-type=module', '-e'],
  `import { main } from './scripts/setup/shell.mjs'; import { ${name} } from './scripts/setup/${module}.mjs';
  await main(() => ${name}(${JSON.stringify(argument) ?? ''}));`,
];

await main(async () => {
  // Debian's packages are fetched one after the other, beside npm's and then beside the build.
  const hostTools = sideBySide([step('addon', 'hostTools')]);
  const dependencies = sideBySide([step('dependencies', 'installDependencies')]);
  await Promise.all([
    hostTools.then(() => sideBySide([step('test-tools', 'fetchTestTools')])),
    Promise.all([hostTools, dependencies]).then(() =>
      sideBySide([step('addon', 'buildAddon', { strict: true }), step('library', 'buildLibrary')]),
    ),
  ]);
  say('running vitest, and the linters beside it');
  // The linters yield to the tests, some of which have time limits.
  await sideBySide([
    [process.execPath, binOf('vitest'), 'run', ...process.argv.slice(2)],
    step('lint', 'lint', { inBackground: true }),
  ]);
});
