import '@tensorflow/tfjs-backend-cpu';
import { createRequire } from 'node:module';
import * as tf from '@tensorflow/tfjs-core';
import * as flechette from '@uwdata/flechette';
import * as arrow from 'apache-arrow';
import * as arquero from 'arquero';
import { autoType, csvParse, dsvFormat } from 'd3-dsv';
import { Matrix } from 'ml-matrix';
import Papa from 'papaparse';
import { describe, expect, it } from 'vitest';
import { toDense, toSource } from '../../lib/core/input/source.js';
import { fromTable } from '../../lib/core/input/tables/index.js';
import { readMatrix } from '../../lib/io/index.js';

const { DataFrame } = createRequire(__filename)('danfojs');

function read(data: unknown) {
  const { matrix, warnings, ...names } = fromTable(data)!;
  const { data: cells, rows, columns } = toDense(toSource(matrix));
  return {
    ...names,
    values: Array.from({ length: rows }, (_, i) => [...cells.subarray(i * columns, (i + 1) * columns)]),
    codes: warnings.map(({ code }) => code),
    said: warnings.map(({ message }) => message).join('\n'),
  };
}

const refusal = (words: string, place = {}) =>
  expect.objectContaining({ code: 'INVALID_INPUT', message: expect.stringContaining(words), ...place });

const CSV = 'name,height,site,weight\nann,1.5,north,60\nbo,-2.25,north,\ncy,3,south,72\n';
const ROWS = [
  { name: 'ann', height: 1.5, site: 'north', weight: 60 },
  { name: 'bo', height: -2.25, site: 'north', weight: null },
  { name: 'cy', height: 3, site: 'south', weight: 72 },
];

it.each<[string, () => unknown]>([
  ['row objects', () => ROWS],
  ['d3', () => csvParse(CSV)],
  ['d3 with autoType', () => csvParse(CSV, autoType)],
  ['Papa Parse', () => Papa.parse(CSV, { header: true }).data],
  ['Papa Parse with dynamicTyping', () => Papa.parse(CSV, { header: true, dynamicTyping: true }).data],
  ['Arquero', () => arquero.from(ROWS)],
  ['Apache Arrow', () => arrow.tableFromJSON(ROWS)],
  ['an Arrow record batch', () => arrow.tableFromJSON(ROWS).batches[0]],
  ["Arrow's rows", () => arrow.tableFromJSON(ROWS).toArray()],
  ['Flechette', () => flechette.tableFromIPC(arrow.tableToIPC(arrow.tableFromJSON(ROWS)))],
  ['Danfo', () => new DataFrame(ROWS)],
])('reads a table from %s', (_, make) => {
  expect(read(make())).toEqual({
    values: [
      [1.5, 60],
      [-2.25, NaN],
      [3, 72],
    ],
    rowNames: ['ann', 'bo', 'cy'],
    columnNames: ['height', 'weight'],
    codes: ['COLUMNS_SET_ASIDE'],
    said: 'Set aside column 0 "name" (counting from 0) as row names; column 2 "site" (counting from 0) as text.',
  });
});

it('leaves matrices, and what is no table, to others', () => {
  const flat = { data: [1, 2], rows: 1, columns: 2 };
  const others = [
    [[1]],
    [new Float32Array(2)],
    [Buffer.from('a')],
    [],
    [1],
    [null],
    [new Date()],
    [new Map()],
    null,
    'a',
  ];
  for (const data of [...others, [{ 0: 1, length: 1 }], flat, { data: [1], shape: [1, 1] }, new Matrix([[1]])])
    expect(fromTable(data)).toBeUndefined();
});

describe('decides on columns as for a file', () => {
  const csvOf = (cells: string[], name = 'x') =>
    `a,${name}\n${cells.map((cell, i) => `${i % 2}.5,"${cell}"`).join('\n')}\n`;
  const counting = ['101', '102', '103', '104', '105'];

  it.each([
    ['missing cells', csvOf(['1', 'NA', '', ' 2 ', 'null', '#N/A']), []],
    ['decorated numbers', csvOf(['12%', '$3', '(2.5)', '1,234.5', '1e3']), []],
    ['hexadecimal codes', csvOf(['0x1F', '0x20', '0x1F', '0x20']), ['COLUMNS_SET_ASIDE']],
    ['dates', csvOf(['2024-01-31', '2024-02-01', '2024-02-02']), ['COLUMNS_SET_ASIDE']],
    ['an empty column', csvOf(['', '', '']), ['COLUMNS_SET_ASIDE']],
    ['mostly text', csvOf(['low', 'high', '3', 'low']), ['MIXED_COLUMN', 'COLUMNS_SET_ASIDE']],
    ['an ID', csvOf(counting, 'patient_id'), ['POSSIBLE_ID']],
    ['answers with labels', csvOf(['1 - Never', '2', '3', '5 - Always', '2']), ['LABELLED_NUMBERS']],
    ['a missing code', csvOf(['1', '3', '999', '2', '4', '2']), ['MISSING_CODE']],
    ['correlations', 'a,b,c\n1,0.2,0.3\n0.2,1,0.4\n0.3,0.4,1', ['LOOKS_LIKE_CORRELATIONS']],
    ['addresses', csvOf(['10.1.2.3', '10.1.2.4', '192.168.100.200']), ['COLUMNS_SET_ASIDE']],
    ["a program's own columns", 'Geneid,Length,s1,s2\ng1,900,1,5\ng2,70,3,2', ['COLUMNS_SET_ASIDE']],
    ['lists', csvOf(['[1, 2.5, 3]', '', '[4 5 6]']), ['COLUMNS_SET_ASIDE']],
    ["R's row names", '"",a,b\n1,0.5,2\n2,0.25,7\n3,4,1\n', ['COLUMNS_SET_ASIDE']],
  ])('%s', async (_, csv, codes) => {
    const file = await readMatrix(Buffer.from(csv), { header: true });
    const table = read(csvParse(csv));
    expect(table.values.flat()).toEqual([...toDense(toSource(file)).data]);
    expect([table.columnNames, table.rowNames ?? null]).toEqual([file.columnNames, file.rowNames]);
    expect([table.codes, file.warnings.map(({ code }) => code)]).toEqual([codes, codes]);
  });

  it.each([
    ['text among numbers', ['1', '2', 'abc', '4'], 2],
    ['a lone mistyped number', ['', '1.2.', ''], 1],
  ])('refuses %s', async (_, cells, row) => {
    await expect(readMatrix(Buffer.from(csvOf(cells)))).rejects.toMatchObject({ code: 'INVALID_INPUT' });
    const words = `"${cells[row]}" at row ${row}, column 1 "x" (counting from 0), where a number belongs`;
    expect(() => fromTable(csvParse(csvOf(cells)))).toThrow(refusal(words, { row, column: 1 }));
  });

  it.each(['a;b\n1,234;2,500\n7,125;3,750', 'a;b\n0,5;2\n1,5;3'])('refuses what may be decimal commas: %j', (csv) => {
    expect(() => fromTable(dsvFormat(';').parse(csv))).toThrow(refusal('decimal mark', { row: 0, column: 0 }));
  });
});

describe('row objects', () => {
  it("reads what SQL drivers give: strings, bigints, decimals' classes, null, dates and bytes", () => {
    const decimal = (digits: string) => ({ toString: () => digits });
    const row = (total, count, price) =>
      Object.assign(Object.create(null), {
        total,
        count,
        price,
        seen: new Date(0),
        ok: true,
        blob: Buffer.from('7'),
        tags: [1],
      });
    const { values, said } = read([row('12.50', 7n, decimal('0.1')), row(null, -(2n ** 53n), decimal('-3'))]);
    expect(values).toEqual([
      [12.5, 7, 0.1],
      [NaN, -(2 ** 53), -3],
    ]);
    expect(said).toMatch(/"seen".* as dates; .*"ok".* as true or false; .*"blob", 6 "tags".* as objects/);
  });

  it('reads embeddings as columns, and refuses one of another length', () => {
    const rows = Array.from({ length: 12 }, (_, i) => ({
      text: `t${i}`,
      tokens: 9 * i,
      vector: Float32Array.of(i, 0.5),
    }));
    expect(read(rows)).toMatchObject({ columnNames: ['vector_1', 'vector_2'], values: rows.map((_, i) => [i, 0.5]) });
    expect(() => fromTable([...rows, { vector: [1] }])).toThrow(refusal('a list of 2 numbers', { row: 12, column: 2 }));
  });

  it('names the columns without a value, or keeps those that it is told to', () => {
    expect(read([{ a: 1, b: null }])).toMatchObject({ columnNames: ['a'], emptyColumns: ['b'] });
    expect(fromTable([{ a: 1, b: null }], { keep: ['b'] })).toMatchObject({ columnNames: ['a', 'b'] });
  });

  it("reads an ORM's models through toJSON", () => {
    const model = (cells) => ({ version: 1, cells, toJSON: () => cells });
    expect(read([model({ a: 1.5 }), model({ a: 2 })])).toMatchObject({ values: [[1.5], [2]], codes: [] });
  });

  it('matches cells by key, and takes an absent key for a missing cell', () => {
    const rows = [{ a: 1, b: 2 }, { b: 4, a: 3, constructor: 5 }, {}, JSON.parse('{"__proto__": 6}')];
    expect(read(rows)).toMatchObject({
      columnNames: ['a', 'b', 'constructor', '__proto__'],
      values: [
        [1, 2, NaN, NaN],
        [3, 4, 5, NaN],
        [NaN, NaN, NaN, NaN],
        [NaN, NaN, NaN, 6],
      ],
    });
  });

  it("keeps d3's order of columns that are named by integers", () => {
    const table = read(csvParse('country,2020,2019\nPeru,1.5,2\nChad,3,4.5'));
    expect(table).toMatchObject({ rowNames: ['Peru', 'Chad'], columnNames: ['2020', '2019'] });
    expect(table.values).toEqual([
      [1.5, 2],
      [3, 4.5],
    ]);
  });

  it.each([
    ['a row of another form', [{ a: 1 }, [2]], refusal('an array of 1 as row 1', { row: 1 })],
    ['a hole', Object.assign(Array(2), [{ a: 1 }]), refusal('undefined as row 1', { row: 1 })],
    [
      'a line with too many cells',
      Papa.parse('a,b\n1,2\n3,4,5', { header: true }).data,
      refusal('more cells', { row: 1 }),
    ],
    ['a date among numbers', [{ a: 1 }, { a: new Date(0) }], refusal('class Date', { row: 1, column: 0 })],
    ['no numbers', [{ a: true }, { a: false }], refusal('no column of numbers')],
    ['no keys', [{}], refusal('empty')],
    ['no rows', arquero.table({ a: [] }), refusal('empty')],
  ])('refuses %s', (_, data, error) => expect(() => fromTable(data)).toThrow(error));
});

it("follows Arquero's filter and order", () => {
  const table = arquero
    .table({ a: [3, 1, 2], b: [0.5, 6, 7] })
    .filter('d.a > 1')
    .orderby('a');
  expect(read(table).values).toEqual([
    [2, 7],
    [3, 0.5],
  ]);
});

describe("Arrow's types", () => {
  const [start, end] = [new Date('2024-01-31'), new Date('2024-02-01')];
  const bytes = flechette.tableToIPC(
    flechette.tableFromArrays(
      {
        price: [-1.25, null, 30.5],
        big: [5n, null, -9n],
        small: [1, null, 7],
        day: [start, null, end],
        stamp: [start, end, end],
        clock: [1, 5, 2],
      },
      {
        types: {
          price: flechette.decimal(10, 2),
          big: flechette.int64(),
          small: flechette.int8(),
          day: flechette.dateDay(),
          stamp: flechette.timestamp(),
          clock: flechette.timeSecond(),
        },
        maxBatchRows: 2,
      },
    ),
    {},
  )!;

  it.each<[string, () => unknown]>([
    ['Apache Arrow', () => arrow.tableFromIPC(bytes)],
    ['Flechette', () => flechette.tableFromIPC(bytes)],
    ['Flechette with big integers', () => flechette.tableFromIPC(bytes, { useBigInt: true, useDecimalInt: true })],
    ['Arquero', () => arquero.fromArrow(bytes)],
    ['Arquero over Apache Arrow', () => arquero.fromArrow(arrow.tableFromIPC(bytes))],
  ])('in %s: scales decimals, keeps nulls and sets times aside', (_, make) => {
    const { values, said } = read(make());
    expect(values).toEqual([
      [-1.25, 5, 1],
      [NaN, NaN, NaN],
      [30.5, -9, 7],
    ]);
    expect(said).toBe('Set aside columns 3 "day", 4 "stamp", 5 "clock" (counting from 0) as dates.');
  });

  it('reads negative decimals of every width, and sets durations aside', () => {
    const { decimal64, decimal128, decimal256, duration } = flechette;
    const types = { a: decimal64(10, 2), b: decimal128(20, 2), c: decimal256(50, 2), d: duration() };
    const cells = [-1.25, 2.5];
    const table = flechette.tableFromArrays({ a: cells, b: cells, c: cells, d: [5n, 7n] }, { types });
    expect(read(arrow.tableFromIPC(flechette.tableToIPC(table, {})!)).values).toEqual(cells.map((x) => [x, x, x]));
  });

  it("reads half precision, a slice, and pandas' index", () => {
    const half = arrow.vectorFromArray([9, 1.5, -0.25], new arrow.Float16());
    const table = new arrow.Table({ half, __index_level_0__: arrow.vectorFromArray([4n, 8n, 15n]) }).slice(1);
    expect(read(table)).toMatchObject({ values: [[1.5], [-0.25]], rowNames: ['8', '15'] });
  });

  it('names the column that its library cannot read', () => {
    const table = flechette.tableFromIPC(arrow.tableToIPC(arrow.tableFromArrays({ key: BigInt64Array.of(2n ** 60n) })));
    expect(() => fromTable(table)).toThrow(refusal('Could not read column 0 "key"', { column: 0 }));
  });
});

it("takes Danfo's index for row names, even where columns hide its getters", () => {
  const frame = new DataFrame(
    [
      [1, 2.5, 3],
      [4, 5, 6.5],
    ],
    { columns: ['values', 'shape', 'x'], index: ['p', 'q'] },
  );
  expect(read(frame)).toMatchObject({
    values: [
      [1, 2.5, 3],
      [4, 5, 6.5],
    ],
    rowNames: ['p', 'q'],
    codes: [],
  });
  expect(read(frame.x).values).toEqual([[3], [6.5]]);
});

describe('tensors', () => {
  tf.enableProdMode(); // Silences its advice to install a native backend.

  it('reads floats, integers and booleans', () => {
    expect(
      read(
        tf.transpose(
          tf.tensor([
            [1.5, 2, 3],
            [4, 5, NaN],
          ]),
        ),
      ).values,
    ).toEqual([
      [1.5, 4],
      [2, 5],
      [3, NaN],
    ]);
    expect(read(tf.tensor([[1, -2]], undefined, 'int32')).values).toEqual([[1, -2]]);
    expect(read(tf.tensor([[true, false]]))).toEqual({ values: [[1, 0]], codes: [], said: '' });
  });

  it('refuses other shapes and types, and one that was disposed', () => {
    const disposed = tf.ones([2, 2]);
    disposed.dispose();
    expect(() => fromTable(disposed)).toThrow(refusal('disposed'));
    expect(() => fromTable(tf.ones([2, 3, 4]))).toThrow(refusal('[2, 3, 4]'));
    expect(() => fromTable(tf.tensor([['1']]))).toThrow(refusal('"string"'));
    expect(() => fromTable(tf.complex([[1]], [[2]]))).toThrow(refusal('"complex64"'));
  });
});
