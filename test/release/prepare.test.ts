import { spawnSync } from 'node:child_process';
import { appendFileSync, cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';

const root = resolve(__dirname, '../..');
const copy = mkdtempSync(join(tmpdir(), 'flippa-'));
for (const name of ['CMakeLists.txt', 'scripts', 'native'])
  cpSync(join(root, name), join(copy, name), { recursive: true });
afterAll(() => rmSync(copy, { recursive: true }));

/** Runs statements that can use the scripts' modules, and returns what they said. */
function said(statements: string, env: NodeJS.ProcessEnv): string {
  const imports = ['addon', 'format', 'prebuild', 'shell'].map(
    (name) => `import * as ${name} from './scripts/setup/${name}.mjs';`,
  );
  const program = `${imports.join('')} await shell.main(() => { ${statements} });`;
  const options = { cwd: copy, env: { ...process.env, ...env }, encoding: 'utf8' } as const;
  const { status, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', program], options);
  return `${stderr}${status === 0 ? 'succeeded' : 'failed'}`;
}

it('packs the binaries that were built, unless their sources have changed since', () => {
  const paths = [`${process.platform}-${process.arch}/flippa`, 'sunos-x64/flippa'].flatMap((stem) =>
    ['', '.glibc', '.musl'].map((tag) => join(copy, 'prebuilds', `${stem}${tag}.node`)),
  );
  for (const path of paths) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, 'tested');
  }
  said(`for (const path of ${JSON.stringify(paths)}) shell.markFresh(path + '.sources', addon.ADDON_SOURCES);`, {});

  // With no compiler, any attempt at a build says so.
  const prepare = () => said('prebuild.removeStalePrebuilds(); prebuild.prebuildForHost();', { CXX: 'absent' });
  expect([prepare(), paths.every(existsSync)]).toEqual(['succeeded', true]);
  appendFileSync(join(copy, 'CMakeLists.txt'), '# A change.\n');
  expect(prepare()).toMatch(/built from other sources[^]*no C\+\+ compiler/);
  expect(paths.some(existsSync)).toBe(false);
});

describe.skipIf(process.platform === 'win32')('the tools', () => {
  it.each([
    ['#define __GNUC__ 10', 'is GCC 10, and the addon needs GCC 11'],
    ['#define __GNUC__ 4\n#define __clang_major__ 9', 'is Clang 9, and the addon needs Clang 14'],
  ])('a compiler that is too old is named before the build: %j', (macros, message) => {
    const CXX = join(copy, 'old-compiler');
    writeFileSync(CXX, `#!/bin/sh\necho '${macros}'\n`, { mode: 0o755 });
    expect(said("addon.compileAddon('build');", { CXX })).toContain(message);
    expect(existsSync(join(copy, 'build'))).toBe(false);
  });

  it.each([
    ['', /skipping clang-format[^]*succeeded$/],
    ['true', /clang-format[^]*failed$/],
  ])('a missing clang-format stops the checks only in CI: CI=%s', (CI, pattern) =>
    expect(said('format.checkNativeFormat();', { CI, PATH: copy })).toMatch(pattern),
  );
});
