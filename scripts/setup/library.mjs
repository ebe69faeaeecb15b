import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join, relative } from 'node:path';
import { buildKernels } from './kernels.mjs';
import { readPackage, root, run, say, typeScriptCompiler, unlessFresh } from './shell.mjs';

const require = createRequire(import.meta.url);

/** `import` gets a thin wrapper around the CommonJS build, so that both share one pool and one FlipPAError. @param {string} entry */
function wrapForImport(entry) {
  const names = Object.keys(require(entry));
  const from = `./${basename(entry)}`;
  writeFileSync(entry.replace(/js$/, 'mjs'), `export { ${names.join(', ')} } from '${from}';\n`);
  writeFileSync(entry.replace(/js$/, 'd.mts'), `export * from '${from}';\n`);
}

/** `npm run lint` checks the types. */
function buildForNode() {
  rmSync(join(root, 'dist'), { recursive: true, force: true });
  run(process.execPath, [typeScriptCompiler(), '-p', 'tsconfig.build.json', '--noCheck']);
}

/** Bundlers get ES modules in which the portable runtime takes the place of Node's. @param {string[]} entries */
function buildForBrowsers(entries) {
  /** @type {typeof import('esbuild')} */
  const { buildSync } = require('esbuild');
  const outdir = join(root, 'dist/browser');
  const options = /** @type {const} */ ({ absWorkingDir: root, outbase: '.', outdir, format: 'esm', target: 'es2022' });
  // This bundle serves only to list the modules that the entries reach.
  const { metafile } = buildSync({
    ...options,
    entryPoints: [
      ...entries.map((entry) => relative('dist/browser', entry).replace(/js$/, 'ts')),
      'lib/backends/portable.ts',
    ],
    external: ['*/backends/node.js'],
    packages: 'external',
    bundle: true,
    metafile: true,
    write: false,
  });
  buildSync({ ...options, entryPoints: Object.keys(metafile.inputs) });
  writeFileSync(join(outdir, 'package.json'), '{ "type": "module", "sideEffects": false }\n');
  writeFileSync(join(outdir, 'lib/backends/node.js'), "export { runtime } from './portable.js';\n");
}

export function buildLibrary() {
  buildKernels();
  const inputs = ['lib', 'types', 'package.json', 'tsconfig.build.json', 'scripts/setup/library.mjs'];
  unlessFresh('dist/.built', inputs, () => {
    say('compiling TypeScript');
    const { exports, bin } = readPackage();
    const entriesFor = (/** @type {string} */ condition) =>
      Object.values(exports).flatMap((entry) => entry[condition]?.default ?? []);
    buildForNode();
    buildForBrowsers(entriesFor('browser'));
    for (const entry of entriesFor('require')) wrapForImport(join(root, entry));
    chmodSync(join(root, bin.flippa), 0o755);
  });
}
