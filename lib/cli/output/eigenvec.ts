import { describe, invalidInput } from '../../core/errors.js';
import type { Reading } from '../../io/core.js';
import { inPieces, namesOf, type Table } from '../../present/tables.js';

/** FID and IID from a PLINK file. Other files have only an IID, which PLINK 2 matches to samples without a family ID. */
export function plinkIds(reading: Reading): { name: string; values: readonly string[] }[] {
  const own = ['FID', 'IID'].flatMap((name) => reading.origin.rowIds?.find((ids) => ids.name === name) ?? []);
  const ids = own.length === 2 ? own : [{ name: 'IID', values: namesOf(reading).rowNames }];
  // Fields are split at any white space, and there is no quoting.
  const unfit = ids.flatMap(({ values }) => values).find((id) => !/^[^\s\p{Cc}]+$/u.test(id));
  if (unfit === undefined) return ids;
  throw invalidInput(
    `An .eigenvec file needs an ID without spaces for each row; got ${describe(unfit)}. Name a column of them with --row-names, or write the scores as .csv.`,
  );
}

/** The layout of PLINK 2's --pca, which its --covar reads. `inputRows` are those that the table's rows stand for. */
export function toEigenvec({ rows, columnNames }: Table, reading: Reading, inputRows: number[]): Generator<string> {
  const ids = plinkIds(reading);
  const header = `#${[...ids.map(({ name }) => name), ...columnNames].join('\t')}`;
  return inPieces(header, rows.keys(), (i) =>
    [...ids.map(({ values }) => values[inputRows[i]]), ...rows[i]].join('\t'),
  );
}
