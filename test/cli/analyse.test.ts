import { describe, expect, test } from 'vitest';
import { describeRun } from '../../lib/cli/output/summary.js';
import { OPTION_NAMES } from '../../lib/core/options/settings.js';
import { blockFlippa, flippa, type Options, permpa, type Result } from '../../lib/index.js';
import { READ_OPTIONS } from '../../lib/io/options.js';
import { toFlag } from '../../lib/present/advice/command.js';
import { hasShared, sharedPath } from '../support/shared.js';
import { cli, cliJson, DATA, resultOf, scratchFolder, toCsv } from './support.js';

const file = scratchFolder();
const csv = file('data.csv', toCsv());
const words = (text: string) => text.split(' ');
const changed = (name: string, change: (value: number, i: number, j: number) => number | string) =>
  file(name, toCsv(DATA.map((row, i) => row.map((value, j) => change(value, i, j)))));

function expectSame(output: Result, expected: Result): void {
  expect(resultOf(output)).toEqual(resultOf(expected));
  expect(output.warnings.map(({ code }) => code)).toEqual([
    'COLUMNS_SET_ASIDE',
    ...expected.warnings.map(({ code }) => code),
  ]);
}

describe('flags give the result of the same options', () => {
  test.each<[string, Options]>([
    [
      '--trials 30 --quantile 0.9 --threshold 0.5 --leading all',
      { trials: 30, quantile: 0.9, threshold: 0.5, leading: Infinity },
    ],
    ['--alpha 0.05 --comparison pairwise --solver svd', { alpha: 0.05, comparison: 'pairwise', solver: 'svd' }],
    ['--center --scale --deflate --missing mean', { center: true, scale: true, deflate: true, missing: 'mean' }],
    ['--center both --vectors --backend pure', { center: 'both', vectors: true, backend: 'pure' }],
    [
      '--preset table --no-deflate --no-scale --trials 20',
      { preset: 'table', deflate: false, scale: false, trials: 20 },
    ],
    ['--center profile --scale both --min-non-zeros 2', { center: 'profile', scale: 'both', minNonZeros: 2 }],
    ['--center --correction projection --preset none', { center: true, correction: 'projection' }],
    ['--preset omics --block-columns 2', { preset: 'omics', blocks: { columns: 2 } }],
  ])('%s', async (flags, options) => {
    expectSame(await cliJson(csv, '--seed', '7', ...words(flags)), await flippa(DATA, { seed: 7, ...options }));
  });

  test('--center and --scale before the file do not swallow it', async () => {
    expect((await cliJson('--center', csv)).settings.center).toBe('columns');
    expect((await cliJson('--scale', csv)).settings.scale).toBe(true);
  });

  test('--rank-only gives the rank of the full run, and no chart', async () => {
    const flags = words('--seed 7 --preset table');
    const { stdout } = await cli(csv, ...flags, '--rank-only');
    expect(stdout).toMatch(new RegExp(`^Rank ${(await cliJson(csv, ...flags)).rank}\\n`));
    expect(stdout).not.toContain('█');
  });

  test("--json has the reader's warnings and the provenance", async () => {
    expect(await cliJson(csv, '--columns', 'name:f2', '--center')).toMatchObject({
      version: expect.stringMatching(/^\d+\.\d+/),
      file: csv,
      columnsUsed: ['f0', 'f1', 'f2'],
      columnsSetAside: expect.arrayContaining([{ position: 2, name: 'group', reason: 'text' }]),
      warnings: expect.arrayContaining([expect.objectContaining({ code: 'COLUMNS_SET_ASIDE' })]),
    });
  });

  test('--method, --columns, --exclude and --transpose', async () => {
    const data = [0, 1, 3].map((j) => DATA.map((row) => row[j]));
    const flags = words('--seed 7 --method permpa --columns f0:f3 --exclude 5 --transpose');
    expectSame(await cliJson(csv, ...flags), await permpa(data, { seed: 7 }));
  });

  test('blocks by size, by a column, by a list and by a file', async () => {
    const blocksOf = async (...flags: string[]) => (await cliJson(csv, ...flags)).settings.blocks;
    const pairs = DATA.map((_, i) => i >> 1);
    const labels = DATA.map((row, i) => row.map((_, j) => (7 * i + j) % 50));
    const sized = await cliJson(csv, ...words('--seed 7 --block-rows 2 --block-columns 3'));
    expectSame(sized, await blockFlippa(DATA, { seed: 7, blocks: { rows: 2, columns: 3 } }));
    expect(await blocksOf('--block-by', 'group')).toEqual({ rows: pairs, columns: 1 });
    expect(await blocksOf('--block-by', 'group', '--transpose')).toEqual({ rows: 1, columns: pairs });
    expect(await blocksOf(...words('--columns 3-5 --block-columns 9,4,9'))).toEqual({ rows: 1, columns: [9, 4, 9] });
    expect(await blocksOf('--block-labels', file('labels.json', JSON.stringify(labels)))).toEqual({ labels });
  });

  test("the data's shape decides whether --block-labels has a header", async () => {
    // The first row looks like years.
    const labels = DATA.map((row, i) => row.map((_, j) => (i === 0 ? 2000 + j : (7 * i + j) % 50)));
    for (const header of [[], [DATA[0].map((_, j) => `f${j}`)], [DATA[0].map((_, j) => (5 * j) % 24)]]) {
      const path = file('labels.csv', [...header, ...labels].join('\n'));
      expect((await cliJson(csv, '--block-labels', path)).settings.blocks).toEqual({ labels });
    }
    const { code, stderr } = await cli(csv, '--block-labels', file('short.csv', labels.slice(2).join('\n')));
    expect([code, stderr]).toEqual([2, expect.stringContaining('--block-labels')]);
  });

  test.each([
    ['--missing-values=-999,-99,ND', [0, 1, 2]],
    ['--missing-values -999 --missing-values ND', [0, 2]],
  ])('%s', async (flags, droppedRows) => {
    const coded = changed('coded.csv', (value, i, j) => (j === 0 ? ([-999, -99, 'ND'][i] ?? value) : value));
    expect(await cliJson(coded, '--missing', 'drop-rows', ...words(flags))).toMatchObject({ droppedRows });
  });

  test('with --decimal comma, a missing value may have one', async () => {
    const german = file('german.csv', 'a;b\n-99,9;2\n9;3,5\n-99;1\n4;7\n');
    const flags = words('--decimal comma --missing-values=-99,9 --missing drop-rows');
    expect(await cliJson(german, ...flags)).toMatchObject({ droppedRows: [0] });
  });

  test('every option that a message may name is a flag in the help', async () => {
    const { code, stdout } = await cli('--help-all');
    const names = [...OPTION_NAMES, ...READ_OPTIONS].filter(
      (name) => !['signal', 'onProgress', 'blocks'].includes(name),
    );
    const flags = names.map((name) => toFlag(name));
    expect(flags.filter((flag) => !stdout.includes(`  ${flag} `))).toEqual([]);
    expect([code, stdout.includes('Examples:')]).toEqual([0, true]);
  });

  test('--help fits one screen, with three examples, and names only flags that exist', async () => {
    const [{ code, stdout }, all] = [await cli('--help'), await cli('--help-all')];
    const lines = stdout.trimEnd().split('\n');
    expect([code, lines.length < 24, lines.filter((line) => line.length > 80)]).toEqual([0, true, []]);
    expect(lines.filter((line) => line.startsWith('  flippa '))).toHaveLength(3);
    expect(stdout.match(/--[a-z-]+/g)!.filter((flag) => !all.stdout.includes(` ${flag} `))).toEqual([]);
  });
});

describe('the summary', () => {
  test('has the rank, the chart, what was read, what ran, the seed and the warnings', async () => {
    const { code, stdout, stderr } = await cli(csv, '--seed', '7');
    expect([code, stderr]).toEqual([0, '']);
    expect(stdout).toMatch(/^Rank 2\n/);
    expect(stdout.match(/█│█/g)).toHaveLength(2);
    expect(stdout).toContain('40 rows × 24 columns (comma-separated, header on line 2)');
    expect(stdout).toContain('column 2 ("group") as text');
    expect(stdout).toMatch(/Ran +(native|pure TypeScript) backend, .* solver\nSeed +7\n/);
    expect(stdout).toMatch(/Warning: .*Try --deflate\./);
  });

  test('names the native path', () => {
    const info = { backend: 'native', simd: 'avx2', blas: '', threads: 4, reason: null } as const;
    expect(describeRun({ backend: 'native', solver: 'lanczos' }, info)).toBe(
      'native backend, threaded (4 threads), vectorised (AVX2), lanczos solver',
    );
  });

  test.skipIf(!hasShared)('NCI60 has rank 6, or 10 pairwise', async () => {
    const args = [sharedPath('data/NCI60data.npy'), '--seed', '1'];
    expect((await cli(...args)).stdout).toMatch(/^Rank 6\n/);
    expect((await cli(...args, '--comparison', 'pairwise')).stdout).toMatch(/^Rank 10\n/);
  });
});

describe("messages use the file's own places", () => {
  const gap = changed('gap.csv', (value, i, j) => (i === 5 && j === 3 ? 'NA' : value));

  test.each([[[]], [['--transpose']], [['--exclude', 'f0,f1']]])('a missing cell, with %j', async (flags) => {
    const { code, stdout, stderr } = await cli(gap, ...flags);
    expect([code, stdout]).toEqual([1, '']);
    expect(stderr).toContain(
      'Error: Found a missing value at line 8 ("s5"), column 6 ("f3"). Fill it in, or use --missing mean with --center, ' +
        '--missing zero or --missing drop-rows.\n',
    );
  });

  test('warnings about columns', async () => {
    const constant = changed('constant.csv', (value, _, j) => (j === 1 || j === 4 ? 1 : value));
    expect((await cli(constant)).stdout).toContain('each of columns 4 ("f1"), 7 ("f4"). Leave');
    const loud = changed('loud.csv', (value, i) => (i === 2 ? 1000 * value : value));
    expect((await cli(loud, '--transpose', '--json')).stderr).toContain('is in line 5 ("s2"), which');
  });

  test("a user's text is neither obeyed nor reworded", async () => {
    const name = '\x1b[2J\x9b`seed` column 0 (counting from 0)';
    const { stdout } = await cli(file('odd\x1b[1m.csv', toCsv().replace('group', name)));
    expect(stdout).toContain('"\\u001b[2J\\u009b`seed` column 0 (counting from 0)"');
    expect(stdout.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
  });
});

test.each([
  ['--quantile 95', /--quantile must be from 0 to 1/],
  ['--trials many', /--trials.*Give a number/],
  ['--trails 5', /unknown option '--trails' \(Did you mean --trials\?\)/],
  ['--alpha 0.01 --trials 9', /--alpha 0.01 needs at least 99 trials/],
  ['--missing mean', /Add --center, or use --missing zero/],
  ['--deflate --comparison pairwise', /--deflate does not work with --comparison pairwise/],
  ['--method block-flippa', /needs --block-rows or --block-columns.*--block-by/],
  ['--method permpa --block-rows 2', /is for --method block-flippa/],
  ['--block-by grup', /--block-by names column "grup".*"group"/],
  ['--block-by group --block-rows 2', /Give one/],
  ['--block-by group --center --missing fit', /--block-by does not work with --missing fit.*Leave out --missing fit/],
  ['--threads 0', /--threads must be/],
  ['--memory-limit lots', /such as 500MB/],
  ['--center row', /'row' is invalid. Allowed choices are columns, rows, both/],
  ['--leading 0', /--leading must be an integer of at least 1, or all; got 0/],
  ['--missing-values=-99,9', /could be one number or a list/],
  ['--preset counts --scale', /--scale does not work with --preset counts/],
  ['--scale row', /Allowed choices are columns, both/],
  ['--rank-only --plot x.svg', /cannot be used with/],
  ['second.csv', /too many arguments/],
])('%s is a usage error that names flags', async (flags, message) => {
  const { code, stdout, stderr } = await cli(csv, ...words(flags));
  expect([code, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/`|\n\s+at /);
});

test.each([
  ['comapre data.csv', /"comapre" is neither a file nor a command. The commands are .*compare/],
  ['demo --center', /unknown option '--center'/],
  ['worker --cache-limit lots', /such as 500MB/],
  ['worker --threads two', /--threads.*Give a number/],
])('flippa %s is a usage error', async (args, message) => {
  expect(await cli(...words(args))).toEqual({ code: 2, stdout: '', stderr: expect.stringMatching(message) });
});

test('a fault in the file names the file', async () => {
  const { code, stderr } = await cli(changed('typo.csv', (value, i, j) => (i + j === 0 ? '1..5' : value)));
  expect(code).toBe(1);
  expect(stderr).toMatch(/typo\.csv": Found "1\.\.5" at line 3, column 3 \("f0"\).*--exclude f0\.\n$/);
});
