import { execFileSync } from 'node:child_process';
import { resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { intensities as assay, withRelatedRows } from '../../bench/calibrate/models/intensities.js';
import { drawTable } from '../../bench/calibrate/models/model.js';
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

const draws = new Random(8, 'counts');
const LEVELS = Array.from({ length: 400 }, () => Math.exp(3 + 1.5 * draws.normal()));
/** Pure Poisson noise in six samples. */
const BULK = [1, 2, 0.7, 1.3, 0.9, 1.6].map((depth) => LEVELS.map((level) => draws.poisson(depth * level)));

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

test.each([
  [
    'questionnaire',
    'answers with an age and a code',
    ratings(100, 12).map((row, i) => [20 + (i % 50), ...row.map((x, j) => ((i + j) % 19 ? x : 99))]),
  ],
  ['questionnaire', 'many skewed answers with an ID', ratings(100, 24).map((row, i) => [1000 + i, ...row])],
  [
    'questionnaire',
    'many answers with an ID and a code',
    ratings(100, 24).map((row, i) => [i + 20, ...row.map((x, j) => ((i + j) % 19 ? x : 99))]),
  ],
  ['counts', 'sparse counts', cellCounts().map((row) => row.map((x) => x >> 2))],
  ['counts', 'six samples', BULK],
  ['counts', 'six samples as columns', turned(BULK)],
  ['counts', 'estimated counts', BULK.map((row) => row.map((x, j) => (j % 3 ? 1.013 * x : x)))],
  ['table', 'small whole measurements', MEASUREMENTS.slice(0, 8).map((row) => [...row, ...row].map(Math.round))],
])('%s is suggested for %s', async (preset, _, data) => {
  expect(suggestPreset(await read(table(data)))).toBe(preset);
});

describe('features in the rows', () => {
  const data = measurements(60);
  const suspect = async (text: string, preset?: string) => suspectTransposed(await read(text), preset)?.isStrong;

  test.each<[string, (i: number) => string]>([
    ['probes', (i) => `${1000 + i}_s_at`],
    ['symbols', (i) => ['A1BG', 'ACTB', 'ZNF12'][i] ?? `ABC${i}`],
    [
      'sequence variants',
      (i) =>
        i
          .toString(4)
          .padStart(120, '0')
          .replace(/\d/g, (digit) => 'ACGT'[digit]),
    ],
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

const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
const csv = (name: string, ...args: Parameters<typeof table>) => file(`${name}.csv`, table(...args));
const FAST = ['--trials', '19'];

/** Answers from 1 to 5, of three factors. */
const ANSWERS = MEASUREMENTS.map((row) =>
  row.map((value, j) => Math.max(1, Math.min(5, Math.round(value / (j === 7 ? 1000 : 1 + (j % 4)) - 7)))),
);

describe('flags that do not suit the data', () => {
  const wine = resolve(__dirname, '../../examples/wine.csv');

  test.each([
    ['genotypes', wine, 'table'],
    ['omics', wine, 'table'],
    ['counts', wine, 'table'],
    ['omics', counts, 'counts'],
    ['table', counts, 'counts'],
    ['counts', csv('answers', ANSWERS), 'questionnaire'],
    ['counts', csv('alleles', genotypes(30, 240)), 'genotypes'],
  ])('%#: a misfit of %s is said under the rank, with the preset that fits', async (given, path, fitting) => {
    const [top] = (await cli(path, '--preset', given, '--seed', '1', ...FAST)).stdout.split('\n\n');
    expect(top).toMatch(new RegExp(`--preset ${fitting} [^]*The ${given} preset is for`));
  });

  test.each([
    [['--trials', '4'], '20%'],
    [['--quantile', '0.5'], '50%'],
    [['--trials', '9'], undefined],
    [['--alpha', '0.2'], undefined],
  ])('the error level of %s', async (flags, level) => {
    const { warnings, advice } = await cliJson(mixed, '--preset', 'table', ...flags);
    expect(warnings.find(({ code }) => code === 'HIGH_ERROR_LEVEL')?.message.match(/\d+%/)[0]).toBe(level);
    expect(advice?.command ?? '').not.toContain(flags[0]);
  });

  test('intensities are logged', async () => {
    const path = csv(
      'unlogged',
      intensities().map((row) => row.map((value) => 4 ** value)),
    );
    expect(await follow(path, ...FAST)).toMatchObject({
      rank: 2,
      commands: [expect.stringContaining('--log --preset omics')],
    });
  });

  test('noise in six samples of counts, as columns, ends at rank 0', async () => {
    expect(await follow(csv('bulk', turned(BULK)))).toMatchObject({ rank: 0, rows: 6 });
  });

  test('gaps in a pattern are fitted, and a few scattered ones are not', async () => {
    const gapped = (isGap: (i: number, j: number) => boolean) =>
      csv(
        'gaps',
        MEASUREMENTS.map((row, i) => row.map((x, j) => (isGap(i, j) ? 'NA' : x))),
      );
    const booklets = await follow(
      gapped((i, j) => Math.floor(j / 3) === i % 5),
      '--preset',
      'table',
      ...FAST,
    );
    expect(booklets).toMatchObject({ rank: 3, commands: [expect.stringContaining('--missing fit')] });
    expect(
      (
        await follow(
          gapped((i, j) => (i * i + 7 * j) % 13 === 0),
          '--preset',
          'table',
          ...FAST,
        )
      ).commands,
    ).toEqual([]);
  });

  test('rankings are centred both ways', async () => {
    const random = new Random(9, 'noise');
    const ranks = Array.from({ length: 120 }, () => Array.from({ length: 6 }, () => random.normal())).map((row) =>
      row.map((own) => row.filter((other) => other <= own).length),
    );
    const { rank, commands } = await follow(csv('ranks', ranks), '--preset', 'table');
    expect([rank, commands]).toEqual([0, [expect.stringContaining('--center both --no-scale')]]);
  });
});

describe('numbers that are no data', () => {
  test('descriptions of the features do not become samples', async () => {
    const rows = turned(intensities()).map((row, i) => [
      1 + ((7 * i) % 30),
      100.5 + ((37 * i) % 900),
      ...row,
      1e6 * (i + 0.5),
    ]);
    const result = await follow(csv('described', rows), '--preset', 'omics', '--transpose', ...FAST);
    expect(result).toMatchObject({ rank: 2, rows: 24, commands: [expect.stringContaining('--exclude f0,f1,f26')] });
  });

  test.each([-1, 9, 3])('a fourth genotype, %i', async (code) => {
    const calls = genotypes(40, 240).map((row, i) => row.map((x, j) => ((i * j + i) % 23 ? x : code)));
    const { commands } = await follow(csv('calls', calls), '--preset', 'genotypes');
    expect(commands[0]).toMatch(new RegExp(`--missing-values[ =]${code}$`));
  });

  test('a code is missing only in the columns that the warning names', async () => {
    const rows = ANSWERS.map((row, i) => [60 + ((7 * i) % 50), ...row.map((x, j) => ((7 * i + j) % 37 ? x : 99))]);
    const { advice } = await cliJson(csv('weights', rows), '--preset', 'table', ...FAST);
    expect(advice.command).toMatch(/--missing-in f1:f15=99$/);
    const { data } = await readMatrix(file('weights.csv') as 'a.csv', { missingIn: 'f1:f15=99' });
    expect([...data]).toEqual(
      rows.flatMap(([weight, ...items]) => [weight, ...items.map((x) => (x === 99 ? NaN : x))]),
    );
  });

  test("a form's status among the items, and a setting among counts", async () => {
    const survey = csv(
      'status',
      ANSWERS.map((row, i) => [...row, i % 7 ? 2 : 0]),
    );
    expect(await follow(survey, '--preset', 'questionnaire', ...FAST)).toMatchObject({ rank: 3, columns: 15 });
    const shared = csv(
      'setting',
      cellCounts().map((row) => [0.03, 90, ...row]),
    );
    expect(await follow(shared)).toMatchObject({
      clearRank: 2,
      commands: [expect.stringContaining('--exclude f0,f1')],
    });
  });

  test.each([
    ['names', (i: number, j: number) => `p${i},q${j}`],
    ['numbers', (i: number, j: number) => `${i},${j}`],
  ])('a long table with %s for keys gets no rank in silence', async (_, keys) => {
    const lines = ANSWERS.slice(0, 20).flatMap((row, i) => row.map((value, j) => `${keys(i, j)},${value}`));
    const { warnings, advice } = await cliJson(file('long.csv', ['who,what,value', ...lines].join('\n')), ...FAST);
    expect(warnings.find(({ code }) => code === 'FEW_COLUMNS').message).toContain('long form');
    expect(advice?.command).toBeFalsy();
  });

  test.each([
    ['', [], '--exclude-rows s50,s40'],
    [' as columns', ['--transpose'], '--exclude f50,f40'],
  ])('relatives%s are paired, and one of each pair is left out', async (_, flags, flag) => {
    const X = drawTable(
      assay(
        60,
        300,
        [],
        withRelatedRows(
          [
            [4, 50],
            [31, 40],
          ],
          0.9,
        ),
      ),
      1,
    );
    const path = csv('relatives', flags.length > 0 ? turned(X) : X);
    const { warnings } = await cliJson(path, '--preset', 'omics', '--seed', '1', ...flags, ...FAST);
    expect(warnings.at(-1).message).toMatch(
      /together: [^;]*"[sf]4"[^;]* with [^;]*"[sf]50"[^;]*; [^;]*"[sf]31"[^;]* with [^;]*"[sf]40"/,
    );
    const { rank, rows, commands } = await follow(path, '--preset', 'omics', ...flags, ...FAST);
    expect([rank, rows, commands]).toEqual([0, 58, [expect.stringContaining(flag)]]);
  });

  test('under --transpose, a copied feature is left out as a row', async () => {
    const path = csv('turned-copy', turned(MEASUREMENTS.map((row) => [...row, row[2]])));
    const { commands } = await follow(path, '--preset', 'table', '--transpose', ...FAST);
    expect(commands).toEqual([expect.stringContaining('--exclude-rows s15')]);
  });

  test('variants in rows are told by their frequencies', async () => {
    const random = new Random(3, 'counts');
    const calls = Array.from({ length: 300 }, (_, i) =>
      Array.from({ length: 30 }, () => [0, 1].filter(() => random.uniform() < 0.1 + (i % 9) / 10).length),
    );
    expect(codesOf(await cliJson(csv('variants', calls), '--preset', 'genotypes'))).toContain('POSSIBLE_TRANSPOSE');
  });
});
