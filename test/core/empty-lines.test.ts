import { expect, it } from 'vitest';
import { denoise, flippa, mergeTrials, runTrials } from '../../lib/index.js';
import { expectResult, planted, table, transpose } from '../support/matrices.js';

const few = { seed: 1, trials: 6 };
const whole = planted(30, 12, [9]).map((row) => row.map((x) => Math.round(10 * x)));
/** With an empty row 4, and empty columns 0 and 7. */
const X = whole.toSpliced(4, 0, Array(12).fill(NaN)).map((row) => [NaN, ...row.toSpliced(6, 0, NaN)]);
const shape = { rows: 31, columns: 14 };

it.each<[string, unknown]>([
  ['rows', X],
  ['columns', { ...shape, data: Float64Array.from(transpose(X).flat()), order: 'column-major' }],
  ['single precision', { ...shape, data: Float32Array.from(X.flat()) }],
  ['bytes', { ...shape, data: Int8Array.from(X.flat(), (x) => (Number.isNaN(x) ? -128 : x)), missingValue: -128 }],
])('sets aside the lines with no value, from %s', async (_, data) => {
  const result = await flippa(data as never, { ...few, vectors: true });
  expect(result).toMatchObject({ droppedRows: [4], droppedColumns: [0, 7], rows: 30, columns: 12 });
  expect(result.warnings).toContainEqual(expect.objectContaining({ code: 'EMPTY_LINES', row: 4, column: 0 }));
  expectResult(result, await flippa(whole, few));
  expect(denoise(result)[0]).toHaveLength(14);
});

it.each([
  [{ preset: 'table' }, [], [0, 7]],
  [{ missing: 'drop-rows' }, [4], [0, 7]],
  [{ missing: 'zero' }, [], []],
] as const)('sets aside only what would fail with %j', async (options, droppedRows, droppedColumns) => {
  expect(await flippa(X, { ...few, ...options })).toMatchObject({ droppedRows, droppedColumns });
});

it('still refuses other gaps, by their place in the input', () =>
  expect(flippa(X.with(9, X[9].with(8, NaN)))).rejects.toMatchObject({ code: 'INVALID_INPUT', row: 9, column: 8 }));

it('sets them aside in shards too', async () => {
  const options = { ...few, comparison: 'pairwise', leading: Infinity } as const;
  const narrow = table(31, 5, (i, j) => X[i][j]);
  const shard = await runTrials(narrow, { ...options, start: 0, end: 6 });
  expect(await mergeTrials(narrow, [shard])).toEqual(await flippa(narrow, options));
});
