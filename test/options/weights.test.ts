import { join } from 'node:path';
import { expect, it } from 'vitest';
import { countsWithErrors, measured, skyLines } from '../../bench/calibrate/models/known-errors.js';
import { denoise, flippa, permpa, runTrials } from '../../lib/index.js';
import { readMatrix } from '../../lib/io/index.js';
import { Random } from '../../lib/simulate/random.js';
import { expectRefusal, planted, table } from '../support/matrices.js';

const X = planted(20, 8, [9]);
const weights = table(20, 8, () => 1);
const withWeight = (weight) => weights.with(2, weights[2].with(3, weight));

it.each<[object, string, string]>([
  [{ weights: withWeight(-1) }, 'INVALID_INPUT', '-1 at row 2, column 3'],
  [{ weights: withWeight(Infinity) }, 'INVALID_INPUT', 'Infinity at row 2, column 3'],
  [
    { weights: withWeight('1') },
    'INVALID_INPUT',
    '`weights` must be a matrix of numbers. Found "1" at row 2, column 3',
  ],
  [{ weights: table(20, 8, () => 0) }, 'INVALID_INPUT', 'No cell was observed'],
  [{ weights: table(8, 20, () => 1) }, 'INVALID_INPUT', '8×20, but the data are 20×8. Transpose'],
  [{ weights: true }, 'INVALID_OPTION', 'pass the matrix'],
  [{ weights, preset: 'table' }, 'INVALID_OPTION', "`preset: 'table'` does not work with `weights`"],
  [{ weights, missing: 'zero' }, 'INVALID_OPTION', "`missing: 'zero'`"],
  [{ weights, center: 'both' }, 'INVALID_OPTION', "`center: 'both'`"],
  [{ weights, deflate: false }, 'INVALID_OPTION', '`deflate: false`'],
  [{ weights, correction: 'leverage' }, 'INVALID_OPTION', "`correction: 'leverage'`"],
  [{ weights, blocks: { rows: 2 } }, 'INVALID_OPTION', 'blocks of columns'],
  [{ weights, components: 5 }, 'INVALID_OPTION', 'at most 1'],
  [{ missing: 'fit', preset: 'omics' }, 'INVALID_OPTION', "`preset: 'omics'` does not work with `missing: 'fit'`"],
  [{ missing: 'fit', preset: 'questionnaire' }, 'INVALID_OPTION', "`preset: 'questionnaire'`"],
  [{ missing: 'fit', scale: 'both' }, 'INVALID_OPTION', "`scale: 'both'`"],
])('refuses what a weighted fit cannot take, case %#', (options, code, phrase) =>
  expectRefusal(() => flippa(X, { seed: 1, trials: 9, ...options }), code, phrase),
);

it('refuses weights in PermPA and in shards', async () => {
  await expectRefusal(() => permpa(X, { weights }), 'INVALID_OPTION', 'PermPA');
  await expectRefusal(() => runTrials(X, { weights, seed: 1, start: 0, end: 1 }), 'INVALID_OPTION', '`weights` cannot');
});

it('reads the weights before it returns', async () => {
  const own = structuredClone(weights);
  const pending = flippa(X, { weights: own, seed: 1, trials: 9 });
  own.forEach((row) => row.fill(-1));
  expect((await pending).rank).toBe(1);
});

async function warningsOf(model, change = (weights: number[][]) => weights) {
  const { values, weights } = model(new Random(1, 'noise'));
  return (await flippa(values, { weights: change(weights), center: true, seed: 1, trials: 9 })).warnings;
}

it('warns of errors that were taken from the values', async () => {
  expect(await warningsOf(countsWithErrors(10, 'counts'))).toContainEqual(
    expect.objectContaining({ code: 'WEIGHTS_FOLLOW_VALUES' }),
  );
  expect(await warningsOf(countsWithErrors(10, 'means'))).toEqual([]);
});

it('names cells whose errors are far too small', async () => {
  const model = measured(skyLines);
  const isWrong = (i: number, j: number) => i % 10 === 0 && j === i / 2;
  const found = await warningsOf(model, (all) => all.map((row, i) => row.map((w, j) => (isWrong(i, j) ? 1e4 * w : w))));
  const { row, column } = found.find(({ code }) => code === 'UNDERSTATED_ERRORS')!;
  expect(isWrong(row!, column!)).toBe(true);
  expect(await warningsOf(model)).toEqual([]);
});

it('fills a gap that hides a whole line of a spectrum', async () => {
  const read = (name: string) => readMatrix(join(__dirname, `../../examples/${name}.csv`), { header: true });
  const [spectra, errors] = [await read('spectra'), await read('spectra-errors')];
  const weights = { ...errors, data: errors.data.map((error) => error ** -2) };
  const result = await flippa(spectra, { weights, center: true, seed: 1, trials: 19, vectors: true });
  expect([result.rank, result.warnings]).toEqual([4, []]);
  // Each shape's sum of squares times its amount's variance, in bench/make-examples.ts.
  [57.6, 10.2, 3.6, 2.1].forEach((variance, k) =>
    expect(Math.abs(result.eigenvalues[k] / variance - 1)).toBeLessThan(0.35),
  );
  // At 590 nm the true spectra are 13.2, with a standard deviation of 0.8.
  expect(Math.max(...denoise(result).map((row) => Math.abs(row[76] - 13.2)))).toBeLessThan(4 * 0.8);
});
