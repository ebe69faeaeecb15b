import { describe, expect, test } from 'vitest';
import { readWithOrigin } from '../../lib/io/read.js';
import { cellsOf, codesOf, npyFile, read, refusal } from './support.js';

const NAMED = '# note\nname,a,b\nann,1,2\nbo,3,oops\n"Cy, Jr",5,6\ndi,7,8\n';
const NUMBERED = 'id,a,b\n007,1.5,2\n3,3,4\n12,5,6\n';
const SPARSE = '%%MatrixMarket matrix coordinate real general\n3 2 3\n1 1 4\n2 2 0.5\n3 1 8\n';
const originOf = async (text: string, options = {}) => (await readWithOrigin(Buffer.from(text), options)).origin;

describe('excludeRows', () => {
  test.each([
    ['bo', ['ann', 'Cy, Jr', 'di']],
    ['4,di', ['ann', 'Cy, Jr']],
    [
      ['#4', 'Cy, Jr'],
      ['ann', 'di'],
    ],
    ['4-', ['ann']],
  ])('%s leaves rows out before their cells are judged', async (excludeRows, left) => {
    expect((await read(NAMED, { excludeRows })).rowNames).toEqual(left);
    expect((await read(NAMED, { excludeRows, transpose: true })).columnNames).toEqual(left);
  });

  test('takes a number for an ID where the rows have such IDs', async () => {
    expect(cellsOf(await read(NUMBERED, { exclude: 'id', excludeRows: '12,#2' }))).toEqual([[3, 4]]);
  });

  test('works on formats without lines, and messages keep the numbers of the file', async () => {
    const { matrix, origin } = await readWithOrigin(Buffer.from(SPARSE), { excludeRows: '1-2' });
    expect([cellsOf(matrix as never), origin.row(0)]).toEqual([[[8, 0]], 'row 3']);
  });

  test.each([
    ['bo,anne', 'names "anne", which is no row of the data. Did you mean "ann"?'],
    ['bo,2', 'the number of a line of data'],
    ['3-6', 'No row is left'],
  ])('%s is refused', async (excludeRows, words) => {
    expect(await refusal(read(NAMED, { excludeRows }))).toContain(words);
  });
});

describe('log', () => {
  test('takes base 2, and counts the zeros that become missing', async () => {
    const matrix = await read(SPARSE, { log: true });
    expect(cellsOf(matrix).flat()).toEqual([2, NaN, NaN, -1, 3, NaN]);
    expect(matrix.warnings).toMatchObject([
      { code: 'ZEROS_MISSING', message: expect.stringContaining('3 cells of 6') },
    ]);
  });

  test('names a negative cell', async () => {
    expect(await refusal(read('a,b\n1,2\n3,-4\n', { log: true }))).toContain('-4 at line 3, column 2 ("b")');
  });
});

test("the rows' IDs are kept as they are written, with their headings", async () => {
  expect((await originOf(NUMBERED, { exclude: 'id' })).rowIds).toEqual([{ name: 'id', values: ['007', '3', '12'] }]);
  expect((await originOf(NUMBERED)).rowIds).toBeUndefined();
  expect((await originOf(NUMBERED, { exclude: 'b' })).rowIds).toBeUndefined();
  expect((await originOf('FID IID PAT MAT SEX PHENOTYPE v1_A\nf a 0 0 1 -9 2\nf b 0 0 2 -9 1\n')).rowIds).toEqual([
    { name: 'FID', values: ['f', 'f'] },
    { name: 'IID', values: ['a', 'b'] },
  ]);
});

test('an ArrayBuffer is read', async () => {
  const bytes = npyFile("'descr': '|u1', 'fortran_order': False, 'shape': (1, 2)", Uint8Array.of(3, 4));
  expect(cellsOf(await read(new Uint8Array(bytes).buffer as never))).toEqual([[3, 4]]);
});

describe('embeddings', () => {
  const LISTS = 'text,tokens,vector\na,7,"[1, 2, 3]"\nb,9,"[4, 5, 6]"\n';
  const JSON_ROWS = '[{"text":"a","vector":[1,2,3]},{"text":"b","vector":[4,5,6]}]';
  const BIOM = '{"rows":[{"id":"a"},{"id":"b"}],"columns":[{"id":"x"},{"id":"y"},{"id":"z"}],"matrix_type":';

  test.each([
    ['lists in a cell', LISTS],
    ['lists without quotes', LISTS.replaceAll('"', '')],
    ['lists between semicolons', LISTS.replaceAll('"', '').replace(/,(?! )/g, ';')],
    ['lists in JSON', JSON_ROWS],
    ['word2vec', '2 3\na 1 2 3 \nb 4 5 6 \n'],
    ['dense BIOM', `${BIOM}"dense","data":[[1,2,3],[4,5,6]]}`],
    ['sparse BIOM', `${BIOM}"sparse","data":[[1,2,6],[0,0,1],[0,1,2],[0,2,3],[1,0,4],[1,1,5]]}`],
  ])('%s are rows of numbers', async (_, text) => {
    const matrix = await read(text);
    expect([matrix.rowNames, matrix.columns, cellsOf(matrix).flat()]).toEqual([['a', 'b'], 3, [1, 2, 3, 4, 5, 6]]);
  });

  test.each([
    [{ exclude: 'vector' }, ['tokens']],
    [{ exclude: 'vector_2' }, ['vector_1', 'vector_3']],
    [{ columns: 'tokens' }, ['tokens']],
    [{ columns: 'tokens,vector' }, ['tokens', 'vector_1', 'vector_2', 'vector_3']],
  ])('%j chooses among them', async (options, names) => {
    expect((await read(LISTS, options)).columnNames).toEqual(names);
  });
});

test('an answer labelled "Don\'t know" is a code, and the last of 4, 6 and 8 is not', async () => {
  const rows = (cell: (i: number) => string | number) =>
    `a,b\n${Array.from({ length: 40 }, (_, i) => `${cell(i)},${(i % 7) / 4}`).join('\n')}`;
  const { warnings } = await read(rows((i) => ['1 - Never', 2, 3, '4 - Always', "5 - Don't know"][i % 5]));
  expect(warnings.at(-1)).toMatchObject({
    code: 'MISSING_CODE',
    message: expect.stringContaining('5 (8 cells, labelled'),
  });
  expect(codesOf(await read(rows((i) => 4 + 2 * (i % 3))))).toEqual([]);
});
