import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { runInNewContext } from 'node:vm';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { beforeAll, expect, test } from 'vitest';
import { readMatrix } from '../../lib/io/index.js';
import type { readPortable } from '../../lib/io/portable.js';
import { cellsOf, fixture } from './support.js';

const root = resolve(__dirname, '../..');
const CSV = Buffer.from('name,größe,b\nAnn,1.5,2\nZoë,-3,4\nCy,0.5,\n');

let read: typeof readPortable;

// For the browser, esbuild fails on any import from Node. The bundle then runs without Buffer, process or require.
beforeAll(async () => {
  const { outputFiles } = await build({
    entryPoints: [join(root, 'lib/io/portable.ts')],
    bundle: true,
    platform: 'browser',
    globalName: 'readers',
    write: false,
  });
  const globals = { TextDecoder, TextEncoder, DecompressionStream, URL, Uint8Array, ArrayBuffer };
  read = runInNewContext(`${outputFiles[0].text}; readers.readPortable`, globals);
});

test.each([
  ['CSV', CSV],
  ['gzipped CSV', gzipSync(CSV)],
  ['xlsx', readFileSync(join(root, 'test/io/fixtures/lab.xlsx'))],
  ['sav', fixture('weighted-1252.sav')],
  ['zsav', fixture('zlib.zsav')],
  ['npz', fixture('csr.npz')],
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
  ['an h5ad file', fixture('gzip.h5ad.gz'), /HDF5, which flippa reads only in Node/],
  ['a Parquet file', fixture('gzip.parquet'), /parquet, which flippa reads only in Node/],
])('the bundle refuses %s', async (_, bytes, message) => {
  await expect(read(new Blob([bytes]))).rejects.toMatchObject({
    code: 'INVALID_INPUT',
    message: expect.stringMatching(message),
  });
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
