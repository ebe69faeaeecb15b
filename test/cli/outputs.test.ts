import { existsSync, linkSync, lstatSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { writeWhole } from '../../lib/cli/output/atomic.js';
import { planOutputs } from '../../lib/cli/output/targets.js';
import { denoise, flippa } from '../../lib/index.js';
import { readMatrix } from '../../lib/io/index.js';
import { screePlot } from '../../lib/plot/index.js';
import { cellsOf } from '../io/support.js';
import { cli, DATA, scratchFolder, toCsv } from './support.js';

const file = scratchFolder();
const csv = file('data.csv', toCsv());
const text = (path: string) => readFileSync(path, 'utf8');

test('each output holds what the library computes, with names', async () => {
  const paths = {
    scores: file('s.csv'),
    loadings: file('l.tsv'),
    denoised: file('d.npy'),
    plot: file('p.svg'),
    report: file('r.html'),
  };
  const { code } = await cli(
    csv,
    '--seed',
    '7',
    ...Object.entries(paths).flatMap(([kind, path]) => [`--${kind}`, path]),
  );
  const result = await flippa(DATA, { seed: 7, vectors: true });
  expect(code).toBe(0);

  const scores = await readMatrix(paths.scores);
  expect(cellsOf(scores)).toEqual(result.scores);
  expect(scores).toMatchObject({ rowNames: DATA.map((_, i) => `s${i}`), columnNames: ['PC1', 'PC2'] });
  const loadings = await readMatrix(paths.loadings, { transpose: true });
  expect([cellsOf(loadings), loadings.columnNames?.[3]]).toEqual([result.loadings, 'f3']);
  expect(cellsOf(await readMatrix(paths.denoised))).toEqual(denoise(result));
  expect(text(paths.plot)).toBe(screePlot(result));
  expect(text(paths.report)).toMatch(/data\.csv.*Try --deflate.*<h2>Loadings.*>f\d+</s);
});

test('dropped rows lose their names too, and no name is a formula', async () => {
  const content = toCsv([DATA[0].map(() => 'NA'), ...DATA])
    .replace('s1,', '"=SUM(1,2)",')
    .replace('s2,', '@x\x1b,');
  await cli(file('names.csv', content), '--missing', 'drop-rows', '--seed', '7', '--scores', file('named.csv'));
  expect(text(file('named.csv'))).toMatch(/^name,PC1,PC2\n"'=SUM\(1,2\)",.*\n'@x\\u001b,.*\ns3,/);
});

test('rank 0 writes the names alone', async () => {
  await cli(file('diagonal.csv', 'a,b\n1,0\n0,1\n'), '--loadings', file('none.csv'));
  expect(text(file('none.csv'))).toBe('""\na\nb\n');
});

test('no output replaces the input, under any name', async () => {
  symlinkSync(csv, file('soft.csv'));
  linkSync(csv, file('hard.csv'));
  for (const path of [csv, file('soft.csv'), file('hard.csv')]) {
    expect(await cli(csv, '--denoised', path)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('would replace an input'),
    });
  }
  expect(text(csv)).toBe(toCsv());
});

test.each([
  [['--plot', file('x.png')], /End the name with \.svg/],
  [['--scores', file('x.csv'), '--loadings', file('x.csv')], /also the file of --scores/],
  [['--scores', file('x.csv'), '--plot', file('absent/x.svg')], /Cannot write .*no such file or folder/],
])('a target that cannot work stops everything: %#', async (flags, message) => {
  expect((await cli(csv, ...flags)).stderr).toMatch(message);
  expect(existsSync(file('x.csv'))).toBe(false);
});

test('an output is written through a link', async () => {
  symlinkSync(file('real.svg', 'old'), file('link.svg'));
  await cli(csv, '--plot', file('link.svg'));
  expect([lstatSync(file('link.svg')).isSymbolicLink(), text(file('real.svg')).slice(0, 4)]).toEqual([true, '<svg']);
});

test('a failure while writing leaves the old files, and no new one', async () => {
  mkdirSync(file('out'));
  const targets = planOutputs({ scores: file('out/a.csv', 'old'), loadings: file('out/b.csv') }, []);
  function* failing() {
    yield 'half';
    throw new Error('no space');
  }
  await expect(writeWhole(targets, ({ kind }) => (kind === 'scores' ? 'new' : failing()))).rejects.toThrow(
    /b\.csv": no space/,
  );
  expect([readdirSync(file('out')), text(file('out/a.csv'))]).toEqual([['a.csv'], 'old']);
});

test('after --transpose, rows without names are still called rows', async () => {
  const [scores, loadings] = [file('turned-scores.csv'), file('turned-loadings.csv')];
  const bare = file('bare.csv', DATA.join('\n'));
  await cli(bare, '--seed', '1', '--transpose', '--exclude', '1', '--scores', scores, '--loadings', loadings);
  expect((await readMatrix(scores)).rowNames?.[0]).toBe('row 1 (file column 2)');
  expect((await readMatrix(loadings)).rowNames?.[2]).toBe('column 3 (file line 3)');
});
