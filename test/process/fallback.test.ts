import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';

const root = resolve(__dirname, '../..');
const copy = mkdtempSync(join(tmpdir(), 'flippa-'));
for (const name of ['package.json', 'dist']) cpSync(join(root, name), join(copy, name), { recursive: true });
symlinkSync(join(root, 'node_modules'), join(copy, 'node_modules'), 'junction');
afterAll(() => rmSync(copy, { recursive: true }));

const PROGRAM = `
  const { backendInfo, flippa, flippaSync } = require('flippa');
  const ones = Array(30).fill(Array(20).fill(1));
  const results = [flippaSync(ones), flippaSync(ones)];
  flippa(ones, { backend: 'native' }).catch((error) => error).then(({ code }) =>
    console.log(JSON.stringify({ ...backendInfo(), ranks: results.map(({ rank }) => rank), code })));`;

function runWith(binary: Buffer | undefined, env = {}, prelude = '') {
  const folder = join(copy, 'prebuilds', `${process.platform}-${process.arch}`);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  if (binary) writeFileSync(join(folder, 'flippa.node'), binary);
  const { stdout, stderr } = spawnSync(process.execPath, ['-e', prelude + PROGRAM], {
    cwd: copy,
    encoding: 'utf8',
    env: { ...process.env, ...env },
  });
  return { ...JSON.parse(stdout), warnings: stderr.match(/Warning: .*/g) ?? [] };
}

const binary = readFileSync(join(root, 'build/Release/flippa.node'));
const forAnotherCpu = Buffer.from(binary);
forAnotherCpu.writeUInt16LE(process.arch === 'x64' ? 183 : 62, 18);

it('loads a prebuilt binary', () => {
  expect(runWith(binary)).toMatchObject({ backend: 'native', reason: null, ranks: [1, 1], warnings: [] });
});

describe.skipIf(process.platform !== 'linux')('falls back, and warns once with the reason', () => {
  it.each([
    ['with no binary', undefined, {}, 'No native build was found'],
    ['with an empty one', Buffer.alloc(0), {}, 'too short'],
    ['with one cut short', binary.subarray(0, binary.length >> 1), {}, 'cut short'],
    ['with one for another CPU', forAnotherCpu, {}, 'built for another CPU'],
    ['with kernels that do not exist', binary, { FLIPPA_SIMD: 'mmx' }, 'FLIPPA_SIMD'],
  ])('%s', (_, file, env, phrase) => {
    const reason = expect.stringContaining(phrase);
    expect(runWith(file, env)).toMatchObject({
      backend: 'pure',
      reason,
      ranks: [1, 1],
      code: 'NATIVE_UNAVAILABLE',
      warnings: [reason],
    });
  });
});

describe('a binary that fails its check against known answers is not used', () => {
  /** Changes what the addon's datasets do when they are given cells. */
  const tampering = (write: string) => `
    const { dlopen } = process;
    process.dlopen = (module, ...rest) => {
      dlopen(module, ...rest);
      const addon = module.exports;
      const dense = (...sizes) => {
        const dataset = addon.dense(...sizes);
        const write = dataset.write.bind(dataset);
        return Object.defineProperty(dataset, 'write', { value: ${write} });
      };
      module.exports = new Proxy({}, { get: (_, key) => (key === 'dense' ? dense : addon[key]?.bind(addon)) });
    };
    require('flippa').configure({ threads: 3 });`;

  it.each([
    [
      'if it is 0.01% off',
      '(cells, ...at) => write(cells.map((x) => x * 1.0001), ...at)',
      /gave 406\.92.* for 406\.88/,
    ],
    ['if it throws', '() => { throw new Error("Out of order.\\r\\nMore"); }', /known answers \(Out of order\)\./],
  ])('%s', (_, write, pattern) => {
    const reason = expect.stringMatching(pattern);
    expect(runWith(binary, {}, tampering(write))).toMatchObject({
      backend: 'pure',
      threads: 3,
      reason,
      ranks: [1, 1],
      code: 'NATIVE_UNAVAILABLE',
      warnings: [reason],
    });
  });
});

it('does not warn when the pure backend was asked for', () => {
  expect(runWith(binary, { FLIPPA_BACKEND: 'pure' })).toMatchObject({
    backend: 'pure',
    code: 'NATIVE_UNAVAILABLE',
    warnings: [],
  });
});

it('repeats why the install could not build a binary', () => {
  mkdirSync(join(copy, 'prebuilds'), { recursive: true });
  writeFileSync(join(copy, 'prebuilds/not-built.txt'), 'There is no C++ compiler (c++)');
  expect(runWith(undefined).reason).toContain('There is no C++ compiler');
  expect(runWith(binary).reason).toBeNull();
});
