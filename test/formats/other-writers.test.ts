// Files as programs other than the format's own write them, and files that only resemble data.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { type AnyNamedMatrix, readMatrix } from '../../lib/io/index.js';
import { cli } from '../cli/support.js';
import { annotationsOf, cellsOf, fixture, folderWith, refusal, table } from './support.js';

const sumOf = (matrix: AnyNamedMatrix) =>
  cellsOf(matrix)
    .flat()
    .reduce((sum, value) => sum + value);

test.each([
  ['duplicate-names.parquet', 200, 12, -84.81],
  ['user-block.h5ad.gz', 30, 12, 357],
  ['no-feature-types.h5.gz', 60, 25, 1182],
])('%s', async (name, rows, columns, sum) => {
  const matrix = await readMatrix(fixture(name));
  expect([matrix.rows, matrix.columns, sumOf(matrix)]).toEqual([rows, columns, expect.closeTo(sum, 2)]);
});

test("Parquet's lists are columns, and its durations are set aside", async () => {
  const lists = await readMatrix(fixture('lists.parquet'));
  expect([lists.rowNames, cellsOf(lists)]).toEqual([
    ['a', 'b', 'c'],
    [
      [1, 2, 3],
      [NaN, NaN, NaN],
      [4, NaN, 6.5],
    ],
  ]);
  const { columnNames, warnings } = await readMatrix(fixture('lists.parquet'), { exclude: 'vector' });
  expect([columnNames, warnings[0].message]).toEqual([['tokens'], expect.stringContaining('("took") as dates')]);
});

test("R's NA is missing in every kind of column of obs", async () => {
  const { age, site, treated } = annotationsOf(
    await readMatrix(fixture('from-r.h5ad.gz'), { annotationColumns: '1-' }),
  );
  expect([age, site, treated].map((values) => [values[0], values[1]])).toEqual([
    [40, NaN],
    ['a', null],
    [1, NaN],
  ]);
});

test('a value that SPSS labels "Don\'t know" is a likely code', async () => {
  const { warnings } = await readMatrix(fixture('dont-know.sav.gz'));
  expect(warnings).toMatchObject([{ code: 'MISSING_CODE', message: expect.stringContaining("missingValues: ['6']") }]);
});

describe('a Parquet file with one bit changed', () => {
  async function expectAnEnd(bytes: Buffer, at: number, bit: number) {
    const copy = Buffer.from(bytes);
    copy[at] ^= 1 << bit;
    const outcome = await readMatrix(copy, { memoryLimit: 2e7 }).then(
      () => 'read',
      (error) => `${error.code}: ${error.message}`,
    );
    expect(outcome).toMatch(/^(read$|INVALID_INPUT|TOO_LARGE)(?!.*NaN)/);
  }

  test('is read or refused, in differences, runs and the footer', async () => {
    const bytes = fixture('delta.parquet');
    for (let at = 4; at < bytes.length; at++) await expectAnEnd(bytes, at, at < 120 ? 7 : at % 8);
  });

  const path = resolve(__dirname, '../../../shared/formats/parquet/datapage_v2.snappy.parquet');
  test.skipIf(!existsSync(path))('does not hang in a public sample', () => expectAnEnd(readFileSync(path), 39, 2));
});

describe('PLINK', () => {
  const lines = (count: number, line: (k: number) => string) =>
    Array.from({ length: count }, (_, k) => line(k)).join('\n');
  /** Seven people, of whom the .fam lists `listed`. */
  const fileset = (listed: number) =>
    folderWith({
      'a.bed': Uint8Array.from([0x6c, 0x1b, 1, ...table(120, 2, (j, k) => (k ? 0x2f | ((j % 2) << 4) : 0xeb)).flat()]),
      'a.bim': lines(120, (j) => `1 v${j} 0 ${j} A G`),
      'a.fam': lines(listed, (i) => `f p${i} 0 0 1 -9`),
    });

  test('a .fam with a line too few or too many is refused', async () => {
    expect((await readMatrix(join(fileset(7), 'a.bed'))).rows).toBe(7);
    expect(await refusal(readMatrix(join(fileset(6), 'a.bed')))).toContain('more people than the 6');
    expect(await refusal(readMatrix(join(fileset(8), 'a.bed')))).toContain('no calls for the last of the 8');
  });

  test.each([
    ['a.bim', 'only lists the variants'],
    ['a.fam', 'only lists the people'],
  ])('%s is named', async (name, words) => {
    expect(await refusal(readMatrix(join(fileset(7), name)))).toContain(words);
  });
});

test.each([
  ['a.ped', 'f p 0 0 1 -9 A A A G C C T G\n', 'plink2 --pedmap'],
  ['a.geno', `${'0129'.repeat(8)}\n`.repeat(50), 'EIGENSTRAT'],
  ['a.fits', 'SIMPLE  =                    T', 'a FITS file'],
  [
    'upload',
    '------x\r\nContent-Disposition: form-data; name="a"\r\n\r\n1,2\r\n3,4\r\n------x--',
    'a multipart upload',
  ],
  ['a.csv', Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'), 'a picture'],
])('%s is named for what it is', async (name, content, words) => {
  expect(await refusal(readMatrix(join(folderWith({ [name]: content }), name)))).toContain(words);
});

test.each([
  [{ '.zgroup': '{}' }, 'a Zarr store'],
  [{ _SUCCESS: '', 'part-0.parquet': '', 'part-1.parquet': '' }, 'a Parquet table in parts'],
])('a folder with %j is named', async (files, words) => {
  expect(await refusal(readMatrix(folderWith(files)))).toContain(words);
});

test('no output replaces a file that was read beside the matrix', async () => {
  const folder = join(folderWith({}), 'tenx');
  mkdirSync(folder);
  const files = {
    'matrix.mtx': '%%MatrixMarket matrix coordinate integer general\n2 2 2\n1 1 1\n2 2 3\n',
    'genes.tsv': 'g1\ng2\n',
    'barcodes.tsv': 'c1\nc2\n',
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  for (const name of ['genes.tsv', 'barcodes.tsv']) {
    const { stderr } = await cli(folder, '--preset', 'none', '--scores', join(folder, name));
    expect([stderr, readFileSync(join(folder, name), 'utf8')]).toEqual([
      expect.stringContaining('would replace an input'),
      files[name],
    ]);
  }
});
