import { describe, expect, test } from 'vitest';
import { cellsOf, CLEAN, codesOf, read, refusal, zipFile } from './support.js';

const relationship = (kind: string, target: string) =>
  `<Relationships><Relationship Id="r1" Type="http://example.org/${kind}" Target="${target}"/></Relationships>`;
const formula = (value: number) => `<c><f>A1-B1</f><v>${value}</v></c>`;
const numbers = (row: number[]) => row.map((value) => `<c><v>${value}</v></c>`).join('');

/** The parts of a workbook that holds CLEAN, each row followed by `extra`. */
function parts({
  extra = (() => '') as (row: number) => string,
  footer = '',
  settings = '',
  before = '',
  after = '',
} = {}) {
  const rows = CLEAN.map((row, i) => `<row>${numbers(row)}${extra(i)}</row>`).join('');
  return {
    '_rels/.rels': relationship('officeDocument', '/books/main.xml'),
    'books/main.xml': `<workbook><sheets><sheet name="Données" r:id="r1"/></sheets>${settings}</workbook>`,
    'books/_rels/main.xml.rels': relationship('worksheet', '../sheets/./one.xml'),
    'sheets/one.xml': `<worksheet>${before}<sheetData>${rows}${footer}</sheetData>${after}</worksheet>`,
  };
}

test.each([
  ['UTF-8', (xml: string) => Buffer.from(`\uFEFF${xml}`)],
  ['UTF-16', (xml: string) => Buffer.from(xml, 'utf16le')],
  ['big-endian UTF-16', (xml: string) => Buffer.from(`\uFEFF${xml}`, 'utf16le').swap16()],
])('parts in %s are found wherever they are', async (_, encode) => {
  const encoded = Object.fromEntries(Object.entries(parts()).map(([path, xml]) => [path, encode(xml)]));
  expect(cellsOf(await read(zipFile(encoded), { sheet: 'Données' }))).toEqual(CLEAN);
});

test('a long list of cells is read, but an endless one before the data is refused', async () => {
  const listing = (cells: number) => `<selection sqref="${'A1 '.repeat(cells)}"/>`;
  expect(cellsOf(await read(zipFile(parts({ before: listing(50_000), after: listing(2e6) }))))).toEqual(CLEAN);
  expect(await refusal(read(zipFile(parts({ before: listing(2e6) }))))).toContain('a tag of over');
});

test('another kind of document is no workbook', async () => {
  const letter = { '_rels/.rels': relationship('officeDocument', 'word/document.xml'), 'word/document.xml': '<a/>' };
  expect(await refusal(read(zipFile(letter)))).toContain('not an .xlsx workbook');
});

describe('formulas whose saved value is 0', () => {
  const stale = '<calcPr calcId="124519" fullCalcOnLoad="true"/>';
  const extra = () => formula(0);

  test.each([stale, ''])('are refused under the settings %j, unless they are left out', async (settings) => {
    const book = zipFile(parts({ extra, settings }));
    expect(await refusal(read(book))).toMatch(/formula in column 4 .*`exclude: '4'`/);
    expect(cellsOf(await read(book, { exclude: '4' }))).toEqual(CLEAN);
  });

  test('get a warning where other formulas have values', async () => {
    const book = zipFile(parts({ extra: (i) => formula(0) + formula(i % 2), settings: stale }));
    expect(codesOf(await read(book))).toContain('UNCALCULATED_FORMULAS');
  });

  test('are zeros in a calculated workbook, and do not matter below the table', async () => {
    const calculated = await read(zipFile(parts({ extra, settings: '<calcPr calcId="191029"/>' })));
    expect([cellsOf(calculated), codesOf(calculated)]).toEqual([CLEAN.map((row) => [...row, 0]), []]);
    const totals = zipFile(parts({ footer: `<row>${formula(0).repeat(3)}</row>`, settings: stale }));
    expect(cellsOf(await read(totals, { skipFooter: 1 }))).toEqual(CLEAN);
  });
});

test('hidden rows and columns are read, with a warning whose options leave them out', async () => {
  const workbook = parts({
    before: '<cols><col min="2" max="2" hidden="1"/></cols>',
    footer: `<row hidden="1">${numbers([9, 8, 7])}</row>`,
  });
  const { rows, warnings } = await read(zipFile(workbook));
  expect([rows, ...warnings.map(({ message }) => /`.*`/.exec(message)?.[0])]).toEqual([
    5,
    "`exclude: '2'`",
    "`excludeRows: '#5'`",
  ]);
  expect(codesOf(await read(zipFile(workbook), { exclude: '2', excludeRows: '#5' }))).toEqual([]);
});

test('options that name columns pass over a cover sheet', async () => {
  const workbook = {
    ...parts(),
    'books/main.xml':
      '<workbook><sheets><sheet name="Cover" r:id="r0"/><sheet name="Data" r:id="r1"/></sheets></workbook>',
    'books/_rels/main.xml.rels': relationship('worksheet', '/sheets/one.xml').replace(
      '<Relationship ',
      '<Relationship Id="r0" Type="a/worksheet" Target="/cover.xml"/>$&',
    ),
    'cover.xml': `<worksheet><sheetData>${'<row><c t="str"><v>About</v></c></row>'.repeat(3)}</sheetData></worksheet>`,
  };
  expect(cellsOf(await read(zipFile(workbook), { exclude: '3' }))).toEqual(CLEAN.map((row) => row.slice(0, 2)));
});
