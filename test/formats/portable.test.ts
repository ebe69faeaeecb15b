import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { runInNewContext } from 'node:vm';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { beforeAll, expect, test } from 'vitest';
import { readMatrix } from '../../lib/io/index.js';
import type * as portable from '../../lib/io/portable.js';
import { cellsOf, fixture, fixturePath } from './support.js';

const root = resolve(__dirname, '../..');
const CSV = Buffer.from('name,größe,b\nAnn,1.5,2\nZoë,-3,4\nCy,0.5,\n');

let read: typeof portable.readPortable;
let listSheets: typeof portable.listSheets;

// For the browser, esbuild fails on any import from Node. The bundle then runs without Buffer, process or require.
beforeAll(async () => {
  const { outputFiles } = await build({
    entryPoints: [join(root, 'lib/io/portable.ts')],
    bundle: true,
    platform: 'browser',
    globalName: 'readers',
    write: false,
  });
  const globals = { TextDecoder, TextEncoder, DecompressionStream, URL, Uint8Array, ArrayBuffer, atob };
  ({ readPortable: read, listSheets } = runInNewContext(`${outputFiles[0].text}; readers`, globals));
});

test.each([
  ['CSV', CSV],
  ['gzipped CSV', gzipSync(CSV)],
  ['xlsx', readFileSync(join(root, 'test/io/fixtures/lab.xlsx'))],
  ['sav', fixture('weighted-1252.sav')],
  ['zsav', fixture('zlib.zsav')],
  ['npz', fixture('csr.npz')],
  ['h5ad', fixture('gzip.h5ad.gz')],
  ['10x', fixture('v3.h5.gz')],
  ...['gzip', 'brotli', 'zstd'].map((codec) => [`Parquet in ${codec}`, fixture(`${codec}.parquet`)] as const),
])('the bundle for browsers reads %s as Node does, from bytes or a Blob', async (_, bytes) => {
  const expected = await readMatrix(bytes);
  for (const input of [new Uint8Array(bytes), new Blob([bytes])]) {
    const { matrix } = await read(input);
    expect(cellsOf(matrix)).toEqual(cellsOf(expected));
    expect([matrix.rowNames, matrix.columnNames, matrix.warnings]).toEqual([
      expected.rowNames,
      expected.columnNames,
      expected.warnings,
    ]);
  }
});

test.each([
  ['a cut gzip file', gzipSync(CSV).subarray(0, 30), /gzip file is damaged or cut short/],
  ['a cut SPSS file', fixture('zlib.zsav').subarray(0, -30), /SPSS file is damaged or cut short/],
])('the bundle refuses %s', async (_, bytes, message) => {
  await expect(read(new Blob([bytes]))).rejects.toMatchObject({
    code: 'INVALID_INPUT',
    message: expect.stringMatching(message),
  });
});

test('the bundle reads a .bed that comes with its .bim and .fam, and refuses files that do not go together', async () => {
  const [fam, bed, bim] = ['fam', 'bed', 'bim'].map((end) => new File([fixture(`people.${end}`)], `people.${end}`));
  const { matrix, origin } = await read([fam, bed, bim]);
  expect(cellsOf(matrix)).toEqual(cellsOf(await readMatrix(fixturePath('people.bed'))));
  expect(origin.rowIds?.map(({ name }) => name)).toEqual(['FID', 'IID']);
  await expect(read([bed, bim])).rejects.toThrow('needs the file "people.fam"');
  await expect(read([fam, bim])).rejects.toThrow('but in the .bed');
  await expect(read([bed, new File([CSV], 'a.csv')])).rejects.toThrow('"people.bed", "a.csv". Choose one.');
});

test("the bundle lists a workbook's sheets, and says which it read", async () => {
  const workbook = new Blob([readFileSync(join(root, 'test/io/fixtures/lab.xlsx'))]);
  const sheets = await listSheets(workbook);
  expect(sheets.map(({ name }) => name)).toContain((await read(workbook)).origin.sheet);
  expect(await listSheets(new Blob([CSV]))).toEqual([]);
});

test("importing flippa/io loads no format's parser or library", async () => {
  const entry = 'lib/io/index.ts';
  const options = { absWorkingDir: root, bundle: true, platform: 'node', packages: 'external', write: false } as const;
  const { metafile } = await build({ ...options, entryPoints: [entry], metafile: true });
  const loaded = new Set([entry]);
  for (const path of loaded) {
    for (const next of metafile.inputs[path]?.imports ?? []) if (next.kind !== 'dynamic-import') loaded.add(next.path);
  }
  expect(loaded).toContain('lib/io/bytes/sniff.ts');
  expect([...loaded].filter((path) => /parquet|hdf5|single-cell|spss|plink|npz|xlsx/.test(path))).toEqual([]);
});
