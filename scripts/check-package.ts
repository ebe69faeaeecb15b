// npm run check:package [-- PART…]: installs the package as users do, outside the checkout. Linux only.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import type { Result } from '../types/index.js';
import { launchChromium } from './support/chromium.js';
import { runParts } from './support/parts.js';

const ROOT = resolve(__dirname, '..');
const NEWEST_LTS = '26';
const scratch = mkdtempSync(join(tmpdir(), 'flippa-package-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));

/** What a command printed, on both streams. */
function run(cwd: string, line: string[], env: NodeJS.ProcessEnv = {}): string {
  // npm's own variables would point a nested npm back at this project.
  const inherited = Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local)/.test(name));
  const options = { cwd, encoding: 'utf8', env: { ...Object.fromEntries(inherited), ...env }, maxBuffer: 1e8 } as const;
  const { status, stdout, stderr } = spawnSync(line[0], line.slice(1), options);
  assert.equal(status, 0, `${line.join(' ')} failed:\n${stdout}${stderr}`);
  return stdout + stderr;
}

function projectWith(name: string, installed: string[], env?: NodeJS.ProcessEnv): string {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{}');
  run(folder, ['npm', 'install', '--no-audit', '--no-fund', ...installed], env);
  return folder;
}

let packed: { tarball: string; project: string } | undefined;

function installedTarball(): { tarball: string; project: string } {
  if (packed) return packed;
  run(ROOT, ['npm', 'pack', '--pack-destination', scratch]);
  const tarball = join(
    scratch,
    readdirSync(scratch).find((name) => name.endsWith('.tgz'))!,
  );
  return (packed = { tarball, project: projectWith('tarball', ['--ignore-scripts', tarball]) });
}

function expectDemo(project: string, pattern: RegExp): string {
  const output = run(project, ['npx', '--no-install', 'flippa', 'demo']);
  assert.match(output, /FlipPA rank +1 /);
  assert.match(output, pattern);
  return output
    .split('\n')
    .filter((line) => /backend/.test(line))
    .join('\n\n');
}

function tarball(): string {
  const { tarball: path, project } = installedTarball();
  for (const tool of ['publint', 'attw']) run(ROOT, ['npx', '--no-install', tool, path]);
  return `${(statSync(path).size / 1e6).toFixed(1)} MB; publint and attw pass.\n\n${expectDemo(project, /native backend/)}`;
}

function notices(): string {
  const names = readdirSync(join(installedTarball().project, 'node_modules/flippa/prebuilds/licenses')).join(', ');
  for (const library of [/openblas/, /lapack/, /gcc/]) assert.match(names, library);
  return `Notices: ${names}.`;
}

function nodes(): string {
  const { project } = installedTarball();
  const lines = ['20', NEWEST_LTS].map((major) => {
    const carrier = `node-linux-${process.arch}`;
    const node = join(
      projectWith(`node-${major}`, ['--ignore-scripts', `${carrier}@${major}`]),
      'node_modules',
      carrier,
      'bin/node',
    );
    assert.match(run(project, [node, 'node_modules/.bin/flippa', 'demo']), /FlipPA rank +1 [^]*native backend/);
    const script = "import('flippa').then((api) => console.log(api.FlipPAError === require('flippa').FlipPAError))";
    assert.equal(run(project, [node, '-e', script]), 'true\n');
    return `Node ${run(project, [node, '--version']).trim()} runs it natively.`;
  });
  return lines.join('\n\n');
}

async function browser(): Promise<string> {
  const { project } = installedTarball();
  const script = `import { flippa } from 'flippa';
    import { planted } from 'flippa/simulate';
    const { matrix } = planted({ rows: 150, columns: 90, strengths: [6, 3], seed: 1 });
    globalThis.answer = flippa(matrix, { seed: 1, center: true }).then(JSON.stringify);`;
  const inNode = run(project, [process.execPath, '--input-type=module', '-e', `${script} console.log(await answer);`]);
  const [bundle] = buildSync({
    stdin: { contents: script, resolveDir: project },
    bundle: true,
    minify: true,
    write: false,
  }).outputFiles;
  const chromium = await launchChromium();
  try {
    const page = await chromium.newPage({ offline: true });
    await page.addScriptTag({ content: bundle.text });
    const [own, expected] = [await page.evaluate<string>('answer'), inNode].map((text) => JSON.parse(text) as Result);
    assert.deepEqual([own.backend, own.rank, own.pValues], ['pure', expected.rank, expected.pValues]);
    own.nullValues.forEach(([value], t) => assert.ok(Math.abs(value / expected.nullValues[t][0] - 1) < 1e-6));
    return `A ${Math.round(bundle.text.length / 1000)} kB bundle gives Node's rank, ${own.rank}, in Chromium ${chromium.version()}.`;
  } finally {
    await chromium.close();
  }
}

/** The page that was installed with the package finds the example's rank. */
async function expectPage(project: string): Promise<string> {
  const path = join(project, 'node_modules/flippa/dist/flippa.html');
  const chromium = await launchChromium();
  try {
    const tab = await chromium.newPage({ offline: true });
    await tab.goto(pathToFileURL(path).href);
    for (const name of ['Try the example', 'Count the components']) await tab.getByRole('button', { name }).click();
    await tab.getByRole('heading', { name: '3 components' }).waitFor();
    return `The page takes ${Math.round(statSync(path).size / 1000)} kB, and runs its example from disk.`;
  } finally {
    await chromium.close();
  }
}

const page = (): Promise<string> => expectPage(installedTarball().project);

/** An addon that was built against the system's shared OpenBLAS, in each of Debian's three flavours. */
async function sharedBlas(): Promise<string> {
  const { compileAddon, debianBlas } = await import('./setup/addon.mjs');
  const { environmentFor, MULTIARCH, unpack } = await import('./setup/debian.mjs');
  const flavours = ['pthread', 'openmp', 'serial'];
  const libraries = unpack(
    'openblas-shared',
    flavours.map((flavour) => `libopenblas0-${flavour}`),
  );
  const library = join(libraries, 'usr/lib', MULTIARCH, 'openblas-pthread/libopenblas.so.0');
  compileAddon('build-shared', { FLIPPA_BLAS_ROOT: debianBlas(), OPENBLAS_LIBRARY: library, CMAKE_SKIP_RPATH: 'ON' });
  const copy = join(scratch, 'shared');
  for (const path of ['package.json', 'dist', 'test/process'])
    cpSync(join(ROOT, path), join(copy, path), { recursive: true });
  cpSync(join(ROOT, 'build-shared/Release/flippa.node'), join(copy, 'build/Release/flippa.node'));
  symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'));
  for (const flavour of flavours) {
    const env = environmentFor(libraries, [`openblas-${flavour}`]);
    run(
      copy,
      [process.execPath, 'node_modules/vitest/vitest.mjs', 'run', 'test/process/threads', '--testTimeout=60000'],
      env,
    );
  }
  return `The tests of starting threads pass with a shared OpenBLAS: ${flavours.join(', ')}.`;
}

/** `npm start` with Ubuntu 22.04's compiler, in a copy whose lines end as on Windows. */
async function oldCompiler(): Promise<string> {
  const { fromCondaForge } = await import('./setup/conda.mjs');
  const gcc = fromCondaForge('gcc-11', ['gxx_impl_linux-64=11', 'sysroot_linux-64=2.28']);
  const copy = join(scratch, 'crlf');
  for (const path of run(ROOT, ['git', 'ls-files', '-z']).split('\0').filter(Boolean)) {
    const text = readFileSync(join(ROOT, path), 'latin1');
    mkdirSync(dirname(join(copy, path)), { recursive: true });
    writeFileSync(join(copy, path), text.includes('\0') ? text : text.replace(/\r?\n/g, '\r\n'), 'latin1');
  }
  symlinkSync(join(ROOT, '.deps'), join(copy, '.deps'));
  assert.match(run(copy, ['npm', 'start'], { CXX: join(gcc, 'bin/x86_64-conda-linux-gnu-g++') }), /native backend/);
  for (const script of ['known-answers', 'routes']) run(copy, [process.execPath, `test/process/${script}.cjs`]);
  return 'GCC 11 builds it from files with CRLF line ends, and it passes the known answers and the routes.';
}

/** These install the last commit, not the working tree. */
async function git(): Promise<string> {
  const project = projectWith('git', [`git+file://${ROOT}`]);
  return `${expectDemo(project, /native backend/)}\n\n${await expectPage(project)}`;
}

const gitWithoutCompiler = (): string =>
  expectDemo(projectWith('no-compiler', [`git+file://${ROOT}`], { CXX: 'absent' }), /no C\+\+ compiler/);

runParts(
  {
    tarball,
    notices,
    nodes,
    browser,
    page,
    'shared-blas': sharedBlas,
    'old-compiler': oldCompiler,
    git,
    'no-compiler': gitWithoutCompiler,
  },
  () => undefined,
);
