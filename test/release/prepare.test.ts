import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, expect, it } from 'vitest';

const root = resolve(__dirname, '../..');
const copy = mkdtempSync(join(tmpdir(), 'flippa-'));
afterAll(() => rmSync(copy, { recursive: true }));

it('packs the binaries that a release has tested, and builds none', () => {
  const files = ['package.json', 'LICENSE', 'CMakeLists.txt', ...['', '.build'].map((kind) => `tsconfig${kind}.json`)];
  for (const name of [...files, 'scripts', 'dist', 'lib', 'types', 'native', 'examples'])
    cpSync(join(root, name), join(copy, name), { recursive: true, preserveTimestamps: true });
  symlinkSync(join(root, 'node_modules'), join(copy, 'node_modules'), 'junction');
  const binary = join(copy, 'prebuilds', `${process.platform}-${process.arch}`, 'flippa.node');
  mkdirSync(join(binary, '..'), { recursive: true });
  writeFileSync(binary, 'tested');

  // With no compiler, any attempt at a build says so.
  const env = { ...process.env, CXX: 'absent', FLIPPA_KEEP_PREBUILDS: '1' };
  const { status, stderr } = spawnSync(process.execPath, ['scripts/prepare.mjs'], { cwd: copy, env, encoding: 'utf8' });
  expect([status, readFileSync(binary, 'utf8')], stderr).toEqual([0, 'tested']);
  expect(stderr).not.toMatch(/binary|compiler/);
});
