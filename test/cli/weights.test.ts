import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { toNpy } from '../../lib/cli/output/npy.js';
import { flippa } from '../../lib/index.js';
import { zipFile } from '../io/support.js';
import { table, turned } from './data.js';
import { cli, cliJson, DATA, resultOf, scratchFolder } from './support.js';

type Cells = (number | string)[][];

const file = scratchFolder();
const ERRORS = DATA.map((row, i) => row.map((_, j) => 2 ** (((3 * i + 5 * j) % 4) - 1)));
const WEIGHTS = ERRORS.map((row) => row.map((error) => error ** -2));
const COMMON = ['--center', '--seed', '1', '--trials', '10'];
const data = file('data.csv', table(DATA));
const npy = (rows: number[][]) => Buffer.concat([...toNpy({ rows, rowNames: [], columnNames: rows[0].map(String) })]);
const withCell = (cells: Cells, value: number | string): Cells =>
  cells.map((row, i) => row.map((own, j) => (i === 2 && j === 4 ? value : own)));
const reversed = table(
  ERRORS.map((row) => row.toReversed()).reverse(),
  (i) => `s${39 - i}`,
  (j) => `f${23 - j}`,
);
const sideways = (cells: number[][]) =>
  table(
    turned(cells),
    (j) => `f${j}`,
    (i) => `s${i}`,
  );
const widened = file('wide.csv', table(DATA.map((row, i) => [...row, i % 5])));
const both = file('both.npz', zipFile({ 'flux.npy': npy(DATA), 'sigma.npy': npy(ERRORS) }));
const expected = flippa(DATA, { center: true, seed: 1, trials: 10, weights: WEIGHTS });

test.each<[string, string[], string[]?]>([
  ['weights', [data, '--weights', file('w.csv', table(WEIGHTS))]],
  ['errors in another order', [data, '--errors', file('reversed.csv', reversed)]],
  ['errors without names, in another format', [data, '--header', '--errors', file('e.npy', npy(ERRORS))]],
  [
    'errors under other names',
    [
      data,
      '--errors',
      file(
        'o.csv',
        table(ERRORS, undefined, (j) => `e${j}`),
      ),
    ],
    ['WEIGHTS_IN_ORDER'],
  ],
  ['errors without a column that is left out', [widened, '--exclude', 'f24', '--errors', file('e.csv', table(ERRORS))]],
  ['errors in an array of an .npz', [data, '--errors', `${both}:sigma`]],
  ['transposed errors', [file('t.csv', sideways(DATA)), '--transpose', '--errors', file('te.csv', sideways(ERRORS))]],
])("%s give the library's result", async (_, args, codes = []) => {
  const output = await cliJson(...args, ...COMMON);
  expect(resultOf(output)).toEqual(resultOf(await expected));
  expect(output.warnings.map(({ code }) => code).filter((code) => /^WEIGHTS_(IN|MISS)/.test(code))).toEqual(codes);
});

test('a cell without an error is not observed, and a missing cell may have an error of 0', async () => {
  const unknown = await cliJson(data, '--errors', file('gap.csv', table(withCell(ERRORS, ''))), ...COMMON);
  const absent = [
    file('absent.csv', table(withCell(DATA, ''))),
    '--errors',
    file('zero.csv', table(withCell(ERRORS, 0))),
  ];
  expect(resultOf(unknown)).toEqual(resultOf(await cliJson(...absent, ...COMMON)));
  expect(unknown.warnings[0]).toEqual({
    code: 'WEIGHTS_MISSING',
    message: expect.stringContaining('line 4 ("s2"), column 6'),
  });
});

test.each<[string, string, RegExp, string[]?]>([
  [
    '--errors',
    table(withCell(ERRORS, 0)),
    /bad\.csv": Found 0 at line 4 \("s2"\), column 6 \("f4"\)\. .*infinite weight/,
  ],
  ['--errors', table(withCell(ERRORS, -1)), /Found -1 at line 4 .*cannot be negative/],
  ['--weights', table(withCell(WEIGHTS, -1)), /Found -1 at line 4 .*0 or more/],
  ['--weights', table(WEIGHTS.slice(0, -1)), /lacks 1 of the data's 40 rows: "s39"/],
  ['--weights', WEIGHTS.slice(1).join('\n'), /is 39×24, and the data are 40×24/],
  ['--errors', table(ERRORS), /--preset table .* --errors/, ['--preset', 'table']],
  ['--errors', table(ERRORS), /--log would change the data and not their errors/, ['--log', '--columns', 'f0']],
  ['--errors', table(ERRORS), /would replace an input/, ['--denoised', file('bad.csv')]],
])('%s refuses what it cannot use: %#', async (flag, content, message, flags = []) => {
  const path = flags.includes('--log') ? file('positive.csv', table(ERRORS)) : data;
  const { code, stderr } = await cli(path, flag, file('bad.csv', content), ...flags);
  expect([code > 0, stderr]).toEqual([true, expect.stringMatching(message)]);
});

test('the array of errors is never guessed', async () => {
  expect((await cli(data, '--errors', both)).stderr).toMatch(/both\.npz".* FILE:name/);
});

test('--missing fit goes with the table preset, and the outputs say what was done', async () => {
  const gaps = file(
    'gaps.csv',
    table(DATA.map((row, i) => row.map((value, j) => ((i + j) % 9 && j !== 3 ? value : '')))),
  );
  const flags = ['--preset', 'table', '--missing', 'fit', '--rotate', 'varimax', '--report', file('r.html')];
  const { stdout } = await cli(gaps, ...COMMON, ...flags);
  expect(stdout).toMatch(/^Rank 2\n.* value +cutoff.*missing values given no weight/s);
  expect(readFileSync(file('r.html'), 'utf8')).toContain('to the observed cells by weighted least squares');
  expect(stdout).not.toMatch(/NaN|undefined/);
});
