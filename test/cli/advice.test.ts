import { execFileSync } from 'node:child_process';
import { resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { commandFor } from '../../lib/present/advice/command.js';
import { suspectTransposed } from '../../lib/present/advice/orientation.js';
import { suggestPreset } from '../../lib/present/advice/preset.js';
import { readMatrix } from '../../lib/io/index.js';
import { Random } from '../../lib/simulate/random.js';
import { cellCounts, genotypes, intensities, measurements, ratings, table, turned } from './data.js';
import { cli, cliJson, scratchFolder } from './support.js';

const file = scratchFolder();
const read = (text: string) => readMatrix(new TextEncoder().encode(text));

/** The arguments that a shell would give flippa. */
const argumentsOf = (command: string): string[] =>
  execFileSync('sh', ['-c', `flippa() { printf '%s\\0' "$@"; }; ${command}`], { encoding: 'utf8' })
    .split('\0')
    .slice(0, -1);

/** Runs a command and then each one that is advised, until there is none. */
async function follow(...args: string[]) {
  const commands: string[] = [];
  let result = await cliJson(...args, '--seed', '1');
  while (result.advice?.command) {
    commands.push(result.advice.command.replace(/^npx /, ''));
    if (commands.length > 3) throw new Error(`The advice does not settle: ${commands.join('; ')}`);
    result = await cliJson(...argumentsOf(commands.at(-1)!));
  }
  return { ...result, commands };
}

const MEASUREMENTS = measurements();
const mixed = file("Ann's table.csv", table(MEASUREMENTS));
const counts = file('counts.csv', table(cellCounts()));

describe('the advice stands under the rank, and leads to the planted components', () => {
  test.each([
    ['table', 3, mixed],
    ['counts', 2, counts],
    ['omics', 2, file('omics.csv', table(intensities()))],
    ['genotypes', 1, file('genotypes.csv', table(genotypes()))],
  ])('%s', async (preset, rank, path) => {
    const lines = (await cli(path, '--seed', '1')).stdout.split('\n');
    const command = lines.slice(0, 6).find((line) => line.endsWith(`--seed 1 --preset ${preset}`))!;
    expect(await cliJson(...argumentsOf(command.replace('npx ', '')))).toMatchObject({ clearRank: rank, advice: null });
  });

  test.each([
    [mixed, '--center', 3],
    [mixed, '--center --scale --comparison pairwise', 3],
    [mixed, '--center rows --threshold 100', 3],
    [mixed, '--preset table --no-center', 3],
    [counts, '--center --scale --missing mean', 2],
  ])('%#: from other flags', async (path, flags, rank) => {
    expect(await follow(path, ...flags.split(' '))).toMatchObject({ clearRank: rank, advice: null });
  });

  test('with --rank-only', async () => {
    expect((await follow(mixed, '--rank-only')).commands).toEqual([
      expect.stringMatching(/--rank-only.*--preset table$/),
    ]);
  });

  test.each(['--method permpa', '--block-rows 2', '--block-rows 2 --center rows'])(
    '%s takes no preset',
    async (flags) => {
      const { commands, advice } = await follow(mixed, ...flags.split(' '));
      expect([commands[0].includes('--preset'), advice]).toEqual([false, null]);
    },
  );

  test('genes in the rows', async () => {
    const genes = file(
      'genes.csv',
      table(turned(intensities()), (i) => `ENSG${`${i}`.padStart(11, '0')}`),
    );
    const { rank, commands } = await follow(genes);
    expect([rank, commands]).toEqual([2, [expect.stringContaining('--transpose --preset omics')]]);
  });

  test('wavelengths in a column of numbers', async () => {
    const rows = turned(intensities()).map((row, i) => [400 + 2.5 * i, ...row]);
    const spectra = file(
      'spectra.csv',
      [['wavelength', ...rows[0].slice(1).map((_, j) => `s${j}`)], ...rows].join('\n'),
    );
    expect(await follow(spectra)).toMatchObject({ rows: 24, columns: 300 });
  });

  test('an ID, a copied column and a missing code', async () => {
    const answers = MEASUREMENTS.map((row) =>
      row.map((value, j) => Math.max(1, Math.min(7, Math.round(value / (j === 7 ? 1000 : 1 + (j % 4)) - 6)))),
    );
    const rows = answers.map((row, i) => [i + 1, ...row.map((value, j) => ((7 * i + j) % 37 === 0 ? 99 : value))]);
    const coded = file('coded.csv', [['id', ...answers[0].map((_, j) => `q${j}`)], ...rows].join('\n'));
    expect(await follow(coded)).toMatchObject({ clearRank: 3, columns: 15, advice: null });
    const copied = file(
      'copied.csv',
      table(
        MEASUREMENTS.map((row) => [...row, row[2]]),
        undefined,
        (j) => `"item ${j}, cm"`,
      ),
    );
    expect(await follow(copied)).toMatchObject({ clearRank: 3, columns: 15, advice: null });
  });

  test.each(['rows', 'columns'])('noise that neighbouring %s share', async (side) => {
    const random = new Random(6, 'noise');
    const series = Array.from({ length: 40 }, () => {
      let value = random.normal();
      return Array.from({ length: 900 }, () => (value = 0.8 * value + 0.6 * random.normal()));
    });
    const path = file(`shared-${side}.csv`, table(side === 'rows' ? turned(series) : series));
    const { rank, commands } = await follow(path, '--preset', 'table');
    expect([rank, commands[0]]).toEqual([0, expect.stringContaining(`--block-${side} `)]);
  });

  test('the wine table', async () => {
    const wine = resolve(__dirname, '../../examples/wine.csv');
    expect((await cli(wine)).stdout.split('\n').slice(0, 6).join('\n')).toContain('--preset table');
    expect([3, 4]).toContain((await follow(wine)).rank);
  });
});

test('a command survives the shell', () => {
  const names = ["it's", '$HOME', 'a b', '`date`', '-5', 'größe', '#3', ''];
  expect(
    argumentsOf(
      commandFor('-my file.csv', { exclude: names, deflate: false, blockRows: ['a', 'b'], leading: Infinity }),
    ),
  ).toEqual([
    './-my file.csv',
    ...names.flatMap((name) => (name === '-5' ? ['--exclude=-5'] : ['--exclude', name])),
    ...['--no-deflate', '--block-rows', 'a,b', '--leading', 'all'],
  ]);
});

test.each([
  ['a long questionnaire', ratings(200, 250)],
  [
    'whole numbers in mixed units',
    MEASUREMENTS.map((row) => [...row, ...row].map((value, j) => Math.round(value + j))),
  ],
  ['counts with a gap', cellCounts().map((row, i) => (i === 3 ? ['NA', ...row.slice(1)] : row))],
  ['intensities that are not logarithms', intensities().map((row) => row.map((value) => 2 ** value))],
])('%s get the table preset', async (_, data) => {
  expect(suggestPreset(await read(table(data)))).toBe('table');
});

describe('features in the rows', () => {
  const data = measurements(60);
  const suspect = async (text: string, preset?: string) => suspectTransposed(await read(text), preset)?.isStrong;

  test.each<[string, (i: number) => string]>([
    ['probes', (i) => `${1000 + i}_s_at`],
    ['symbols', (i) => ['A1BG', 'ACTB', 'ZNF12'][i] ?? `ABC${i}`],
    ['wavelengths', (i) => `${850 + 2 * i} nm`],
  ])('%s are recognised', async (_, name) => {
    expect(await suspect(table(data, name))).toBe(true);
    expect(await suspect(table(turned(data), undefined, name))).toBeUndefined();
  });

  test.each<[string, (i: number) => string]>([
    ['patients', (i) => `P${`${i}`.padStart(5, '0')}`],
    ['serial numbers', (i) => `X${1001 + i}`],
    ['years', (i) => `X${1900 + 2 * i}`],
  ])('%s are not taken for features', async (_, name) => {
    expect(await suspect(table(data, name))).toBeUndefined();
  });

  test('a tall shape counts only for data that look like an assay', async () => {
    const random = new Random(7, 'noise');
    const assay = table(turned(intensities(12, 2000)));
    expect([await suspect(assay), await suspect(assay, 'omics')]).toEqual([false, true]);
    const noise = Array.from({ length: 2000 }, () => Array.from({ length: 8 }, () => random.normal()));
    for (const sound of [noise, ratings(2000, 20), measurements(2000)])
      expect(await suspect(table(sound))).toBeUndefined();
  });
});

test('never advises leaving out most of the columns', async () => {
  const random = new Random(1);
  const floored = Array.from({ length: 300 }, () => Array.from({ length: 20 }, () => Math.max(0, random.normal())));
  const { warnings, advice } = await cliJson(file('floored.csv', table(floored)), '--preset', 'table', '--seed', '1');
  expect(warnings.map(({ code }) => code)).toContain('CENSORED_COLUMNS');
  expect(advice?.command ?? '').not.toContain('--exclude');
});
