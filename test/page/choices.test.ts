import { existsSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { invalidInput } from '../../lib/core/errors.js';
import { option, text } from '../../lib/core/support/message.js';
import { readPortable } from '../../lib/io/portable.js';
import {
  type Choices,
  fieldOptions,
  NO_CHOICES,
  optionsOf,
  readingOptions,
  withAdvice,
  withField,
  withPreset,
} from '../../lib/page/choices.js';
import { exampleFile } from '../../lib/page/example.js';
import { withProgress, type Work } from '../../lib/page/state.js';
import { untickedIn, withTicks } from '../../lib/page/ticks.js';
import { noteOf, problemOf } from '../../lib/page/worker/notes.js';
import { previewOf } from '../../lib/page/worker/preview.js';
import { flippa } from '../../lib/pure.js';
import { planted } from '../../lib/simulate/index.js';
import { textOf } from '../io/support.js';

/** Names that look like positions, ranges, lists or each other. */
const NAMES = ['name', 'a', 'b', 'a', '2', '4-6', 'note', 'a:b', 'x', 'y', 'x,y', '#3'];
const NUMERIC = [2, 3, 4, 5, 6, 8, 9, 10, 11, 12];

/** Each cell's whole part is its column's position. */
const FILE = Buffer.from(
  textOf([
    NAMES.map((name) => `"${name}"`),
    ...[1, 2, 3].map((i) => NAMES.map((_, j) => (NUMERIC.includes(j + 1) ? j + 1 + i / 10 : `row ${i}`))),
  ]),
);

const HEADED = withField(NO_CHOICES, 'header', 'true');

async function look(choices: Choices, file = FILE) {
  const options = readingOptions(fieldOptions(choices));
  return previewOf(await readPortable(file, { ...options, transpose: false }), { options, unticked: choices.unticked });
}

async function untick(choices: Choices, positions: number[], file = FILE): Promise<Choices> {
  const preview = await look(choices, file);
  const columns = preview.numeric.filter(({ position }) => positions.includes(position));
  return { ...choices, unticked: withTicks(preview, choices.unticked, columns, false) };
}

test('whatever is unticked, the preview and the run have exactly the other columns, and all stay listed', () =>
  fc.assert(
    fc.asyncProperty(fc.subarray(NUMERIC, { maxLength: 9 }), fc.boolean(), async (unticked, transpose) => {
      const choices = await untick(withField(HEADED, 'transpose', transpose ? 'true' : ''), unticked);
      const preview = await look(choices);
      const expected = NUMERIC.filter((position) => !unticked.includes(position));
      const first = transpose ? preview.corner.cells.map(([cell]) => cell) : preview.corner.cells[0];
      expect(first.map(Math.floor)).toEqual(expected.slice(0, transpose ? 4 : 8));
      expect(preview.numeric).toEqual(NUMERIC.map((position) => ({ position, name: NAMES[position - 1] })));

      const { matrix } = await readPortable(FILE, readingOptions(optionsOf(choices, { preview })));
      expect([...new Set(Array.from('data' in matrix ? matrix.data : [], Math.floor))]).toEqual(expected);
    }),
    {
      numRuns: 30,
      examples: [
        [[3, 4, 5], false],
        [[4, 5, 6], false],
        [[9, 10], false],
        [[2], false],
      ],
    },
  ));

test('advice to leave out a column unticks it', async () => {
  const preview = await look(HEADED);
  const choices = withAdvice(await untick(HEADED, [3]), preview, { exclude: ['y', '#8'] });
  expect(choices.fields.exclude).toBeUndefined();
  expect(optionsOf(choices, { preview }).exclude).toEqual(['b,8,y']);
});

test('an advised option lapses when another kind of data is suggested', async () => {
  const preview = { ...(await look(HEADED)), suggestedPreset: 'counts' as const };
  const choices = withAdvice(HEADED, preview, { missing: 'zero', missingValues: ['99'] });
  expect(optionsOf(choices, { preview })).toMatchObject({ preset: 'counts', missing: 'zero' });
  const { preset, missing, missingValues } = optionsOf(choices, { preview: { ...preview, suggestedPreset: 'table' } });
  expect([preset, missing, missingValues]).toEqual(['table', undefined, ['99']]);
});

test('advice on reading goes with its sheet, and logarithms with their kind of data, but what was typed stays', () => {
  const typed = withField(withField(NO_CHOICES, 'missingValues', '-9'), 'skip', '2');
  const choices = withAdvice(typed, undefined, { missingValues: ['99'], missingIn: 'a=9', log: true, preset: 'omics' });
  const codes = { skip: 2, missingValues: ['-9', '99'], missingIn: ['a=9'] };
  expect(fieldOptions(choices)).toEqual({ ...codes, log: true });
  expect(fieldOptions(withPreset(choices, 'counts'))).toEqual(codes);
  expect(fieldOptions(withField(choices, 'sheet', 'Lab'))).toEqual({ sheet: 'Lab', skip: 2, missingValues: ['-9'] });
  const edited = withField(choices, 'missingValues', '98');
  expect(fieldOptions(withField(edited, 'sheet', 'Lab')).missingValues).toEqual(['98']);
});

test('an error offers no option that is in force', () => {
  const error = invalidInput(text`${option('preset', 'counts')} fails. Use ${option('preset', 'table')}.`);
  expect(problemOf(error, { preset: 'counts' }).fixes.map(({ changes }) => changes)).toEqual([{ preset: 'table' }]);
});

test('a tick follows its column by name, or by position where there is no name', async () => {
  const table = (header: string) => Buffer.from(`${header}\n1.5,2,7\n4,5.5,1\n3,1,2.5\n`);
  const choices = await untick(HEADED, [2], table('10,20,30'));
  const positions = async (own: Choices, header: string) =>
    Array.from(untickedIn(await look(own, table(header)), own.unticked), ({ position }) => position);
  expect(await positions(withField(choices, 'header', 'false'), '10,20,30')).toEqual([2]);
  expect(await positions(choices, '20,10,30')).toEqual([1]);
  expect(await positions(choices, '10,25,30')).toEqual([]);
});

test.each([
  ['trials', '1.000', 1000],
  ['trials', '1,000', 1000],
  ['trials', '10 000', 10_000],
  ['trials', '1.5', '1.5'],
  ['trials', '0.100', '0.100'],
  ['quantile', '0,950', 0.95],
  ['missingValues', '-99,9', ['-99.9']],
  ['missingValues', '99, -999; n.d.', ['99', '-999', 'n.d.']],
  ['rowNames', '(none)', false],
])('%s typed as %s', (name, typed, value) => {
  expect(fieldOptions(withField(NO_CHOICES, name, typed))).toEqual({ [name]: value });
});

test('the corner of a sparse matrix has its zeros', async () => {
  const file = Buffer.from('%%MatrixMarket matrix coordinate real general\n2 3 2\n1 2 5\n2 3 7\n');
  expect((await look(NO_CHOICES, file)).corner.cells).toEqual([
    [0, 5, 0],
    [0, 0, 7],
  ]);
});

test('a message offers only what the page has', async () => {
  const message = text`It is odd. Use ${option('covariates')}. Or set ${option('decimal', ',')}.`;
  expect(noteOf(invalidInput(message))).toEqual({
    text: 'It is odd. Or set “Decimal mark: comma”.',
    fixes: [{ label: 'Decimal mark: comma', changes: { decimal: ',' } }],
  });
  const tooLarge = await readPortable(FILE, { memoryLimit: 1 }).catch((error: unknown) => error);
  expect(problemOf(tooLarge)).toMatchObject({
    text: expect.stringMatching(/memory limit of 1 \w+\. That is more than/),
  });
});

test('the progress bar only advances, through every round', async () => {
  let work: Work = { kind: 'analyse' };
  const shares: number[] = [];
  const { matrix } = planted({ rows: 100, columns: 40, strengths: [60, 4], seed: 2 });
  const { rounds } = await flippa(matrix, {
    preset: 'table',
    seed: 1,
    onProgress: (progress) => shares.push((work = withProgress(work, progress)).share!),
  });
  expect(rounds.length).toBeGreaterThan(1);
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  expect(shares.at(-1)).toBe(1 - 2 ** -rounds.length);
});

test('the built-in example has a name of its own', () => {
  expect(existsSync(join(__dirname, '../../examples', exampleFile().name))).toBe(false);
});
