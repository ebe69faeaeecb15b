// The flags that take a user from the rank to the result that they came for.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fastHint, type Plan } from '../../lib/cli/plan.js';
import { flippa, type Options, rotate } from '../../lib/index.js';
import { measurements, table, turned } from './data.js';
import { cli, cliJson, DATA, scratchFolder, toCsv } from './support.js';

const file = scratchFolder();
const example = (name: string) => join(__dirname, '../../examples', name);
const text = (path: string) => readFileSync(path, 'utf8');
const cellsIn = (path: string, delimiter = ',') =>
  text(path)
    .trimEnd()
    .split('\n')
    .map((line) => line.split(delimiter));

const X = measurements();
const measured = [file('measured.csv', table(X)), '--preset', 'questionnaire', '--seed', '1'];
const survey = [example('questionnaire.csv'), '--exclude', 'id', '--missing-values', '99', '--seed', '1'];

test("a scaled table shows eigenvalues, as R's eigen(cor(wine)) gives them, and a rule that adds up", async () => {
  const { stdout } = await cli(example('wine.csv'), '--preset', 'table', '--seed', '1');
  expect(stdout).toMatch(/eigenvalue +cutoff.*\n 1 +4\.706 .*\n 2 +2\.497 .*\n 3 +1\.446 /);
  const [level, times, lowest] = /eigenvalue of at least ([\d.]+), or ([\d.]+) times the lowest cutoff \(([\d.]+)\)/
    .exec(stdout)!
    .slice(1)
    .map(Number);
  expect(level).toBeCloseTo(times * lowest, 2);
  expect([level > 1.446, level < 2.497, stdout.includes(`then none at ${lowest}`)]).toEqual([true, true, true]);
  expect(stdout).not.toMatch(/upper-edge|deflated|projection/);
});

test("answers analysed as a table get the questionnaire preset's count too, and measurements do not", async () => {
  expect((await cli(...survey, '--preset', 'table')).stdout).toMatch(/--preset questionnaire .* keeps 3 components/);
  expect(await cliJson(...survey, '--preset', 'table', '--rank-only')).toMatchObject({ questionnaireRank: 3 });
  expect(await cliJson(...measured, '--preset', 'table')).not.toHaveProperty('questionnaireRank');
});

test('--rotate writes the rotated scores, and the loadings sorted by component', async () => {
  const paths = ['--scores', file('s.csv'), '--loadings', file('l.csv'), '--report', file('r.html')];
  const { stdout } = await cli(...measured, '--rotate', 'promax', ...paths);
  const rotation = rotate(await flippa(X, { preset: 'questionnaire', seed: 1, vectors: true }), { method: 'promax' });
  const [heading, ...rows] = cellsIn(file('l.csv'));
  expect(heading).toEqual(['""', 'RC1', 'RC2', 'RC3']);
  const columns = rows.map(([name]) => Number(name.slice(1)));
  expect(rows.map((row) => row.slice(1).map(Number))).toEqual(columns.map((j) => turned(rotation.loadings)[j]));
  // Column j measures factor j mod 3.
  for (const k of [0, 1, 2]) {
    expect(new Set(columns.slice(5 * k, 5 * k + 5).map((j) => j % 3)).size).toBe(1);
    const own = rows.slice(5 * k, 5 * k + 5).map((row) => Number(row[k + 1]));
    expect(own).toEqual(own.toSorted((a, b) => b - a));
  }
  expect(cellsIn(file('s.csv'))[1]).toEqual(['s0', ...rotation.scores[0].map(String)]);
  expect(stdout).toMatch(new RegExp(`RC3 +h²\\n${rows[0][0]} +${Number(rows[0][1]).toFixed(2)} `));
  expect(stdout).toContain('l.csv (rotated by promax (the pattern matrix), on the scale of correlations)');
  expect(text(file('r.html'))).toMatch(/class="small".*Correlation with RC1.*rotated by promax, with power 4/s);
  expect((await cliJson(...measured, '--rotate', 'promax')).rotation).toEqual(rotation);
});

test('--components sets how many come out, and every output says that it was a choice', async () => {
  const { stdout } = await cli(...measured, '--components', '5', '--scores', file('5.csv'), '--report', file('5.html'));
  expect(stdout).toMatch(/^Rank 3\n.*By choice, .* the first 5 components, 2 of them within the noise/s);
  expect(cellsIn(file('5.csv'))[0]).toEqual(['name', 'PC1', 'PC2', 'PC3', 'PC4', 'PC5']);
  expect(text(file('5.html'))).toMatch(/<h3>Component 5.*This kept 3 .*By choice, .* the first 5 components/s);
  const clear = await cliJson(example('wine.csv'), '--preset', 'table', '--seed', '1', '--components', 'clear');
  expect([clear.rank, clear.loadings.length]).toEqual([3, 2]);
});

test('a merge takes --components, --rotate and --color-by', async () => {
  const common = [file('data.csv', toCsv()), '--seed', '1'];
  const shard = file('shard.json', (await cli(...common, '--shard', '1/1')).stdout);
  const flags = ['--components', '12', '--rotate', 'varimax', '--color-by', 'group'];
  const [merged, whole] = [await cliJson('merge', common[0], shard, ...flags), await cliJson(...common, ...flags)];
  expect([merged.rotation.loadings.length, merged.rotation]).toEqual([12, whole.rotation]);
});

test('--max-rank says "at least" only if it stopped the count, and the methods tell of --fast', async () => {
  const { stdout } = await cli(
    ...measured,
    '--preset',
    'table',
    '--max-rank',
    '2',
    '--fast',
    '--report',
    file('cap.html'),
  );
  expect(stdout).toMatch(/^Rank at least 2\nAt least 2 components rise/);
  expect(stdout).not.toContain('then none');
  expect(text(file('cap.html'))).toMatch(/<h1>At least 2 .*fast option was used.*the rank is at least 2/s);
  expect((await cli(...measured, '--max-rank', '2', '--rank-only')).stdout).toMatch(/^Rank at least 2\n/);
  expect((await cli(...measured, '--max-rank', '3')).stdout).toMatch(/^Rank 3\n3 components/);
});

test('a long run is told of --fast, where that would help', () => {
  const hint = (options: Options, rows = 30_000, method = 'flippa') =>
    fastHint({ method, options, input: { matrix: { rows, columns: 4000 } } } as Plan);
  expect(hint({ preset: 'counts' })).toContain('--fast');
  const useless = [{ fast: true }, { solver: 'gram' }, { comparison: 'pairwise' }] as const;
  expect([hint({}, 300), hint({}, 30_000, 'permpa'), ...useless.map((own) => hint(own))].filter(Boolean)).toEqual([]);
});

test('scores keep a numeric ID that was left out, and the rows that were dropped are named', async () => {
  const rows = DATA.map((row, i) => [1000 + 7 * i, ...row.map((value) => (i === 1 || i === 4 ? '' : value))]);
  const path = file('ids.csv', [['subject', ...DATA[0].map((_, j) => `f${j}`)], ...rows].join('\n'));
  const outputs = ['--scores', file('ids-out.csv'), '--report', file('ids.html')];
  const { stdout } = await cli(path, '--exclude', 'subject', '--missing', 'drop-rows', '--seed', '1', ...outputs);
  expect(turned(cellsIn(file('ids-out.csv')) as never)[0].slice(0, 4)).toEqual(['subject', '1000', '1014', '1021']);
  expect(stdout).toMatch(/Left out: lines 3\b.*, 6\b/);
  expect(text(file('ids.html'))).toContain('Rows left out</dt><dd>1007, 1028<');
});

describe('.eigenvec', () => {
  test('has the FID and IID of a PLINK file', async () => {
    const { scores } = await cliJson(example('genotypes.bed'), '--seed', '1', '--scores', file('pcs.eigenvec'));
    const [heading, ...rows] = cellsIn(file('pcs.eigenvec'), '\t');
    expect(heading).toEqual(['#FID', 'IID', 'PC1', 'PC2']);
    expect(rows).toEqual(
      cellsIn(example('genotypes.fam'), ' ').map((ids, i) => [...ids.slice(0, 2), ...scores[i].map(String)]),
    );
  });

  test("has another file's row names as IIDs, unless PLINK would split them", async () => {
    await cli(...measured, '--scores', file('named.eigenvec'));
    expect(text(file('named.eigenvec'))).toMatch(/^#IID\tPC1\tPC2\tPC3\ns0\t/);
    const spaced = await cli(file('spaced.csv', toCsv().replace('s3,', 'Ann Lee,')), '--scores', file('x.eigenvec'));
    expect([spaced.code, spaced.stderr]).toEqual([
      1,
      expect.stringContaining('without spaces for each row; got "Ann Lee"'),
    ]);
  });
});

describe('--color-by', () => {
  const site = (i: number) => (i < 100 ? 'north' : 'south');
  const joined = file(
    'joined.csv',
    table(
      X.map((row, i) => [site(i), i % 7, ...row]),
      undefined,
      (j) => ['site', 'age'][j] ?? `f${j}`,
    ),
  );
  const samples = file(
    'samples.csv',
    ['sample,site,age', ...X.map((_, i) => `s${i},${site(i)},${i % 7}`).reverse()].join('\n'),
  );

  test.each<[string, string[], string[]]>([
    ['a column', [joined, '--exclude', 'age', '--color-by', 'site'], []],
    ['a column beside a covariate', [joined, '--covariates', 'age', '--color-by', 'site'], ['age']],
    ['a covariate', [joined, '--covariates', 'site,age', '--color-by', 'site'], ['site', 'age']],
    [
      'the file of covariates',
      [measured[0], '--covariates', samples, '--covariate-columns', 'age', '--color-by', 'site'],
      ['age'],
    ],
    ['a file of its own', [measured[0], '--color-by', `${samples}:site`], []],
  ])('%s', async (_, args, covariateNames) => {
    const output = await cliJson(...args, '--preset', 'table', '--seed', '1', '--report', file('c.html'));
    expect(output).toMatchObject({ columns: 15, covariateNames });
    const page = text(file('c.html'));
    expect(page).toMatch(/>site:<.*>north \(100\)<.*>south \(50\)</s);
    // The last row is drawn last, in the colour of the key's second entry.
    const [lastPoint, , south] = Array.from(page.matchAll(/<circle [^>]*fill="(#\w+)"\/>/g), (m) => m[1]).slice(-3);
    expect(lastPoint).toBe(south);
  });

  test.each([
    [[joined, '--color-by', 'sight'], /--color-by names column "sight"/],
    [[joined, '--covariates', 'aeg', '--color-by', 'site'], /--covariates names column "aeg"/],
    [[joined, '--color-by', 'site,age'], /--color-by takes one column/],
    [[joined, '--color-by', `${samples}:sight`], /as FILE:name. Its columns are "sample", "site", "age"/],
    [[joined, '--transpose', '--color-by', 'site'], /second file, as FILE:name/],
    [[joined, '--color-by', `${samples}:site`, '--scores', samples], /would replace an input/],
  ])('refuses what it cannot use: %#', async (args, message) => {
    expect(await cli(...args)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
  });
});
