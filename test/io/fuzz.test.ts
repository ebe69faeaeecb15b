import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FlipPAError } from '../../lib/core/errors.js';
import { readMatrix } from '../../lib/io/index.js';
import { cellsOf, fixture, inChunks, jsonFixture, read } from './support.js';

const RUNS = { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 300) };

const SEEDS: Record<string, Buffer[]> = {
  'text and JSON': jsonFixture<string>('texts.json').map(([, text]) => Buffer.from(text)),
  npy: jsonFixture<{ file: string }>('npy.json').map(([, { file }]) => Buffer.from(file, 'base64')),
  'Matrix Market': [
    'coordinate real symmetric\n3 3 2\n2 1 1.5\n3 3 4\n',
    'array real skew-symmetric\n3 3\n1\n2\n3\n',
  ].map((text) => Buffer.from(`%%MatrixMarket matrix ${text}`)),
  'known layouts': jsonFixture('cases/expected.json')
    .filter(([name]) => /^f(02-l|03|04-p|06|07|08|09|10|11)/.test(name))
    .map(([name]) => fixture(`cases/${name}`))
    .map((file) => file.subarray(0, file.lastIndexOf('\n', 3000) + 1)),
  archives: [fixture('lab.xlsx'), gzipSync('a,b\n1,2\n3,4\n')],
};

const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('0129,;.\t \n\r"#-[]{}()e')));
const edits = fc.array(
  fc.record({ at: fc.nat(), remove: fc.nat(3), insert: fc.array(byte, { maxLength: 3 }), inPlace: fc.boolean() }),
  {
    minLength: 1,
    maxLength: 5,
  },
);

test.each(Object.entries(SEEDS))('damaged %s files give a sound matrix or a FlipPAError', async (_, seeds) => {
  const property = fc.asyncProperty(fc.constantFrom(...seeds), edits, async (seed, changes) => {
    const bytes = [...seed];
    for (const { at, remove, insert, inPlace } of changes)
      bytes.splice(at % bytes.length, inPlace ? insert.length : remove, ...insert);
    const outcome = await read(Buffer.from(bytes), { memoryLimit: 1e7 }).catch((error: unknown) => {
      if (!(error instanceof FlipPAError)) throw error;
      expect(error.message).not.toMatch(/\bundefined\b/);
    });
    if (!outcome) return;
    expect(cellsOf(outcome)).toHaveLength(outcome.rowNames?.length ?? outcome.rows);
    expect(outcome.columns).toBe(outcome.columnNames?.length ?? outcome.columns);
  });
  await fc.assert(property, RUNS);
});

test('any table survives any dialect and any chunking', async () => {
  const value = fc.oneof(
    fc.integer({ min: -99, max: 99 }),
    fc.double({ noNaN: true, noDefaultInfinity: true }).map((x) => x + 0),
  );
  const dialect = fc.record({
    marks: fc.constantFrom(',.', ';.', ';,', '\t.', '\t,', ' .', '|.'),
    end: fc.constantFrom('\n', '\r\n', '\r'),
    quote: fc.constantFrom('', '"'),
    named: fc.boolean(),
    chunk: fc.integer({ min: 1, max: 64 }),
  });
  const table = fc
    .integer({ min: 2, max: 6 })
    .chain((width) =>
      fc.array(fc.array(value, { minLength: width, maxLength: width }), { minLength: 1, maxLength: 12 }),
    );
  const property = fc.asyncProperty(
    table,
    dialect,
    async (cells, { marks: [delimiter, decimal], end, quote, named, chunk }) => {
      const lines = [
        cells[0].map((_, j) => `é${j}`),
        ...cells.map((row) => row.map((x) => String(x).replace('.', decimal))),
      ];
      const text = lines.map((line, i) =>
        [...(named ? [`r${i}`] : []), ...line].map((cell) => quote + cell + quote).join(delimiter),
      );
      expect(cellsOf(await readMatrix(inChunks(Buffer.from(text.join(end)), chunk)))).toEqual(cells);
    },
  );
  await fc.assert(property, RUNS);
});
