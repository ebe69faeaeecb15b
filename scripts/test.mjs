// Usage: npm test [-- ARGUMENTS OF VITEST]. Steps that do not need each other run side by side.
import { binOf, main, say, sideBySide } from './setup/shell.mjs';

/** A command that calls a function of scripts/setup. @type {(module: string, name: string, argument?: unknown) => string[]} */
const step = (module, name, argument) => [
  ...[process.execPath, '--input-type=module', '-e'],
  `import { main } from './scripts/setup/shell.mjs'; import { ${name} } from './scripts/setup/${module}.mjs';
  await main(() => ${name}(${JSON.stringify(argument) ?? ''}));`,
];

await main(async () => {
  await sideBySide([step('dependencies', 'installDependencies'), step('addon', 'hostTools')]);
  await sideBySide([
    step('addon', 'buildAddon', { strict: true }),
    step('library', 'buildLibrary'),
    step('test-tools', 'fetchTestTools'),
  ]);
  say('running vitest, and the linters beside it');
  // The linters yield to the tests, some of which have time limits.
  await sideBySide([
    [process.execPath, binOf('vitest'), 'run', ...process.argv.slice(2)],
    step('lint', 'lint', { inBackground: true }),
  ]);
});
