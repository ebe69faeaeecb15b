import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FlipPAError } from '../../lib/core/errors.js';
import { type AnyNamedMatrix, readMatrix, type ReadInput, type ReadOptions } from '../../lib/io/index.js';
import { fixture, folderWith, refusal } from './support.js';

/** FUZZ_RUNS=100000 makes a long run. */
const RUNS = Number(process.env.FUZZ_RUNS ?? 100);
const SEED = 20_120_298;

const FILES: [string, ReadOptions][] = [
  ['gzip.h5ad.gz', { annotationColumns: '1-' }],
  ['lzf.h5ad.gz', { layer: 'csc' }],
  ['v0.6.h5ad.gz', { layer: 'raw', annotationColumns: '1-' }],
  ['latest.h5ad.gz', { layer: 'many attributes' }],
  ['latest.h5ad.gz', { layer: 'growing both' }],
  ['v3.h5.gz', {}],
  ['plain.sav', {}],
  ['bytecode.sav', { annotationColumns: '4-6' }],
  ['zlib.zsav', {}],
  ['uncompressed.parquet', { annotationColumns: 'seen,batch' }],
  ['snappy.parquet', {}],
  ['zstd.parquet', {}],
  ['csc.npz', {}],
  ['coo.npz', {}],
  ['labelled.npz', {}],
];

/** Changes to a few bytes, with a liking for the values that make sizes zero, huge or negative. */
function damage(bytes: Buffer): fc.Arbitrary<Buffer> {
  // Most of an HDF5 file is padding, so these aim at the filled bytes and those after them.
  const places = [...bytes.keys()].filter((at) => bytes[at] || bytes[at - 1]);
  const value = fc.oneof(fc.constantFrom(0, 1, 127, 128, 255), fc.nat(255));
  const change = fc.tuple(fc.noBias(fc.nat(places.length - 1)), value);
  return fc
    .array(change, { minLength: 1, maxLength: Math.ceil(places.length / 500) + 2, size: 'max' })
    .map((changes) => {
      const copy = Buffer.from(bytes);
      for (const [k, byte] of changes) copy[places[k]] = byte;
      return copy;
    });
}

async function expectSoundOrRefused(input: ReadInput, options: ReadOptions): Promise<void> {
  let matrix: AnyNamedMatrix;
  try {
    matrix = await readMatrix(input, { ...options, memoryLimit: 2e7 });
  } catch (error) {
    if (error instanceof FlipPAError) return;
    throw error;
  }
  const { rows, columns, rowNames, columnNames, annotations = [] } = matrix;
  expect([rowNames?.length ?? rows, columnNames?.length ?? columns]).toEqual([rows, columns]);
  for (const { values } of annotations) expect(values.length).toBe(rows);
  if (!('indptr' in matrix)) return void expect(matrix.data.length).toBe(rows * columns);
  expect([matrix.indptr.length, matrix.indptr[rows]]).toEqual([rows + 1, matrix.values.length]);
  expect(matrix.indices.every((j) => j < columns)).toBe(true);
}

const fuzz = (bytes: Buffer, check: (damaged: Buffer) => Promise<void>) =>
  fc.assert(fc.asyncProperty(damage(bytes), check), { seed: SEED, numRuns: RUNS, endOnFailure: true });

test.each(FILES)('a damaged %s gives a sound matrix or a FlipPAError (%o)', (name, options) =>
  fuzz(fixture(name), (bytes) => expectSoundOrRefused(bytes, options)),
);

test.each(['bed', 'bim', 'fam'])('a damaged .%s gives a sound matrix or a FlipPAError', (extension) => {
  const folder = folderWith(
    Object.fromEntries(['bed', 'bim', 'fam'].map((one) => [`a.${one}`, fixture(`people.${one}`)])),
  );
  return fuzz(fixture(`people.${extension}`), (bytes) => {
    writeFileSync(join(folder, `a.${extension}`), bytes);
    return expectSoundOrRefused(join(folder, 'a.bed'), { annotationColumns: '1-' });
  });
});

test.each([...new Set(FILES.map(([name]) => name))])('%s is said to be cut short, wherever it ends', async (name) => {
  const bytes = fixture(name);
  const ends = fc.sample(fc.noBias(fc.integer({ min: 64, max: bytes.length - 1 })), { seed: SEED, numRuns: RUNS / 5 });
  for (const end of [64, bytes.length - 1, ...ends]) {
    expect(await refusal(readMatrix(bytes.subarray(0, end))), `at ${end}`).toMatch(/^INVALID_INPUT.*cut short/);
  }
});
