import { expect, test } from 'vitest';
import { FlipPAError } from '../../lib/core/errors.js';
import type { NamedMatrix, ReadOptions } from '../../lib/io/index.js';
import { cellsOf, codesOf, fixture, jsonFixture, read } from './support.js';

/** Words that a message must hold, in any case. Of a list inside the list, one is enough. */
type Words = (string | string[])[];

interface Outcome {
  reads?: { rows: number; columns: number; sum: number; missing: number; firstColumnName?: string };
  /** A warning's code, or * for any. */
  warns?: string;
  saying?: Words;
  neverWarns?: string[];
  neverSays?: string[];
  refuses?: Words;
}

const says = (message: string, words: Words = []) =>
  words.every((choices) => [choices].flat().some((word) => message.toLowerCase().includes(word.toLowerCase())));

function expectReading(matrix: NamedMatrix, { reads, warns, saying, neverWarns = [], neverSays = [] }: Outcome) {
  const { rows, columns, columnNames, warnings } = matrix;
  const cells = cellsOf(matrix).flat();
  if (reads) {
    expect({
      rows,
      columns,
      sum: cells.reduce((sum, value) => sum + (value || 0), 0),
      missing: cells.filter(Number.isNaN).length,
      firstColumnName: columnNames?.[0],
    }).toMatchObject({ ...reads, sum: expect.closeTo(reads.sum, 4) });
  }
  if (warns) {
    const matching = warnings.filter(({ code, message }) => [code, '*'].includes(warns) && says(message, saying));
    expect(matching, JSON.stringify(warnings)).not.toEqual([]);
  }
  for (const code of neverWarns) expect(codesOf(matrix)).not.toContain(code);
  for (const word of neverSays) expect(JSON.stringify(warnings).toLowerCase()).not.toContain(word);
}

test.each(jsonFixture<Outcome & { options?: ReadOptions; anyOf?: Outcome[] }>('cases/expected.json'))(
  '%s',
  async (name, { options, anyOf, ...only }) => {
    const result = await read(fixture(`cases/${name}`), options).catch((error: FlipPAError) => error);
    const isRefused = result instanceof Error;
    const outcome = (anyOf ?? [only]).find(({ refuses }) => Boolean(refuses) === isRefused);
    if (!outcome) throw isRefused ? result : new Error('The file was read.');
    if (!isRefused) return expectReading(result, outcome);
    expect(result).toBeInstanceOf(FlipPAError);
    expect(says(result.message, outcome.refuses), result.message).toBe(true);
  },
);
