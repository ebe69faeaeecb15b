import { chmodSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { buildKernels } from './kernels.mjs';
import { binOf, root, run, say, unlessFresh } from './shell.mjs';

/** `import` gets a thin wrapper around the CommonJS build, so that both share one pool and one FlipPAError. @param {string} entry */
function wrapForImport(entry) {
  const names = Object.keys(createRequire(import.meta.url)(entry));
  const from = `./${basename(entry)}`;
  writeFileSync(entry.replace(/js$/, 'mjs'), `export { ${names.join(', ')} } from '${from}';\n`);
  writeFileSync(entry.replace(/js$/, 'd.mts'), `export * from '${from}';\n`);
}

/** Bundlers get ES modules in which the portable runtime takes the place of Node's. @param {string} tsc */
function buildForBrowsers(tsc) {
  run(process.execPath, [tsc, '-p', 'tsconfig.browser.json']);
  const folder = join(root, 'dist/browser');
  writeFileSync(join(folder, 'package.json'), '{ "type": "module", "sideEffects": false }\n');
  writeFileSync(join(folder, 'lib/backends/node.js'), "export { runtime } from './portable.js';\n");
  for (const unused of ['types', 'lib/backends/native', 'lib/backends/machine.js', 'lib/backends/pure/threads']) {
    rmSync(join(folder, unused), { recursive: true });
  }
}

export function buildLibrary() {
  buildKernels();
  const inputs = [
    'lib',
    'types',
    'package.json',
    'tsconfig.build.json',
    'tsconfig.browser.json',
    'scripts/setup/library.mjs',
  ];
  unlessFresh('dist/.built', inputs, () => {
    say('compiling TypeScript');
    rmSync(join(root, 'dist'), { recursive: true, force: true });
    const tsc = binOf('typescript', 'tsc');
    run(process.execPath, [tsc, '-p', 'tsconfig.build.json', '--noCheck']); // `npm test` checks the types.
    buildForBrowsers(tsc);
    /** @type {{ exports: Record<string, { require?: { default: string } }>, bin: { flippa: string } }} */
    const { exports, bin } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
    for (const entry of Object.values(exports)) {
      if (entry.require && existsSync(join(root, entry.require.default)))
        wrapForImport(join(root, entry.require.default));
    }
    if (existsSync(join(root, bin.flippa))) chmodSync(join(root, bin.flippa), 0o755);
  });
}
