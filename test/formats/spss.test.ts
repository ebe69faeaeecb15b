import { describe, expect, test } from 'vitest';
import { readMatrix } from '../../lib/io/index.js';
import { readWithOrigin } from '../../lib/io/read.js';
import { annotationsOf, cellsOf, codesOf, fixture, fixturePath, inChunks, pick, refusal } from './support.js';

const NAMES = ['größe', 'a_long_variable_name', 'site', 'w'];
const CELLS = [
  [1.5, 1, 1, 1],
  [-2.25, NaN, 2, 2],
  [NaN, 1000, NaN, 1],
  [4.5, NaN, 1, 3],
  [0, 151, 2, 1],
];

/** Where the header has the number of cases. */
const CASES = 80;

describe.each(['plain.sav', 'bytecode.sav', 'zlib.zsav', 'weighted-1252.sav'])('%s', (name) => {
  test('gives the numeric columns, in which declared codes and ranges are missing', async () => {
    const { matrix, origin } = await readWithOrigin(fixturePath(name), {});
    expect([cellsOf(matrix), matrix.columnNames]).toEqual([CELLS, NAMES]);
    expect(matrix.rowNames).toEqual(['Ann', 'Zoë', 'Cy', 'Di', 'Ed']);
    expect(origin.setAside).toEqual([
      { position: 1, name: 'who', reason: 'row names' },
      { position: 5, name: 'born', reason: 'dates' },
      { position: 6, name: 'essay', reason: 'text' },
      { position: 7, name: 'blank', reason: 'empty' },
    ]);
    // The table reader's checks apply too: "site" is the name of an ID.
    expect(codesOf(matrix)).toEqual([
      'COLUMNS_SET_ASIDE',
      ...(name.startsWith('weighted') ? ['WEIGHTS_IGNORED'] : []),
      'POSSIBLE_ID',
    ]);
    expect(await readMatrix(inChunks(fixture(name), 7))).toEqual(matrix);
  });

  test('gives annotations, by their labels where every value has one', async () => {
    const matrix = await readMatrix(fixture(name), { annotationColumns: 'a_long_variable_name:essay' });
    expect(cellsOf(matrix)).toEqual(pick(CELLS, 0, 3));
    expect(annotationsOf(matrix)).toEqual({
      a_long_variable_name: Float64Array.of(1, NaN, 1000, NaN, 151),
      site: ['north', 'süd', null, 'north', 'süd'],
      born: ['1990-01-31', '1991-02-28', null, '1993-04-30', '1994-05-31'],
      essay: ['abcdefghij'.repeat(58), 'short', null, null, 'end'],
    });
  });

  test('is read without its count of cases, and refused with a wrong one', async () => {
    const withCount = (cases: number) => {
      const bytes = fixture(name);
      bytes.writeInt32LE(cases, CASES);
      return bytes;
    };
    expect(cellsOf(await readMatrix(withCount(-1)))).toEqual(CELLS);
    expect(await refusal(readMatrix(withCount(-1).subarray(0, -8)))).toMatch(/cut short/);
    expect(await refusal(readMatrix(withCount(6)))).toMatch(/ends after 5 of its 6 cases/);
    expect(await refusal(readMatrix(withCount(4)))).toMatch(/more than the 4 cases/);
  });
});

test('options pick columns and add missing codes', async () => {
  const bytes = fixture('bytecode.sav');
  const matrix = await readMatrix(bytes, { columns: '3,w', missingValues: ['1000'], labelColumn: 'who' });
  expect([cellsOf(matrix).map(([x]) => x), matrix.labels?.[1]]).toEqual([[1, NaN, NaN, NaN, 151], 'Zoë']);
  expect(await readMatrix(bytes, { annotationColumns: '1-' })).toMatchObject({
    rows: 5,
    columns: 0,
    annotations: { length: 8 },
  });
  expect(await refusal(readMatrix(bytes, { columns: 'born' }))).toMatch(/Column 5 \("born"\) holds dates/);
  expect(await refusal(readMatrix(bytes, { columns: 'born:blank' }))).toMatch(
    /no column of numbers in the file, only dates and text/,
  );
  expect(await refusal(readMatrix(bytes, { skip: 1 }))).toMatch(/`skip` does not apply/);
});

/** One variable, written field by field as the PSPP guide lists them. */
function bigEndianFile(format: number, values: number[]): Buffer {
  const header = Buffer.alloc(176, ' ');
  header.write('$FL2@(#) SPSS DATA FILE');
  const integers = (...numbers: number[]) => Buffer.from(Int32Array.from(numbers).buffer).swap32();
  const doubles = (...numbers: number[]) => Buffer.from(Float64Array.from(numbers).buffer).swap64();
  Buffer.concat([integers(2, 1, 0, 0, values.length), doubles(100)]).copy(header, 64);
  const variable = [integers(2, 0, 0, 1, format << 16, format << 16), Buffer.from('X       '), doubles(99)];
  return Buffer.concat([header, ...variable, integers(999, 0), doubles(...values)]);
}

test('a big-endian file is read', async () => {
  const matrix = await readMatrix(bigEndianFile(5, [1.5, 99, -Number.MAX_VALUE, -3]));
  expect([cellsOf(matrix).flat(), matrix.columnNames]).toEqual([[1.5, NaN, NaN, -3], ['X']]);
});

test('a quarter of a year, which is stored as seconds, is pointed out', async () => {
  const { warnings } = await readMatrix(bigEndianFile(29, [13_631_500_800, 13_639_449_600]));
  expect(warnings).toMatchObject([{ code: 'POSSIBLE_ID', message: expect.stringContaining("`exclude: 'X'`") }]);
});
