// Does what a warning's message says, as a user would.
import { blockFlippa, flippa } from '../../lib/index.js';
import { partsOf } from '../../lib/core/support/message.js';
import type { Options, Result, Warning } from '../../types/index.js';
import { WARNED_DATA } from './breaking-data.js';
import type { Table } from './models/model.js';

export const warnsOfData = ({ warnings }: Result): boolean => warnings.some(({ code }) => code in WARNED_DATA);

export function withoutColumns(X: Table, columns: readonly number[]): Table {
  const leftOut = new Set(columns);
  return X.map((row) => row.filter((_, j) => !leftOut.has(j)));
}

function censoredColumns(X: Table): number[] {
  return [...X[0].keys()].filter((j) => {
    const lowest = Math.min(...X.map((row) => row[j]));
    return X.filter((row) => row[j] === lowest).length > 0.3 * X.length;
  });
}

/** Analyses the data again with the warning's remedy. */
export function followAdvice(X: Table, options: Pick<Options, 'preset' | 'seed'>, warning: Warning): Promise<Result> {
  const parts = partsOf(warning).parts.filter((part) => typeof part !== 'string');
  const advised = Object.fromEntries(
    parts.flatMap((part) => (part.kind === 'option' ? [[part.name, part.value]] : [])),
  );
  // The rows to leave out come last, after the sets that go together.
  const named = (kind: 'rows' | 'columns'): readonly number[] =>
    parts.flatMap((part) => (part.kind === kind ? [part.indices] : [])).at(kind === 'rows' ? -1 : 0) ?? [];

  switch (warning.code) {
    case 'CORRELATED_COLUMNS':
      return flippa(X, { ...options, blocks: { columns: Number(advised['blocks.columns']) } });
    case 'CORRELATED_ROWS': {
      const { 'blocks.rows': rows, ...others } = advised;
      return blockFlippa(X, { ...others, seed: options.seed, blocks: { rows: Number(rows) } });
    }
    case 'CENSORED_COLUMNS':
      return flippa(withoutColumns(X, censoredColumns(X)), options);
    default:
      return flippa(
        withoutColumns(
          X.filter((_, i) => !named('rows').includes(i)),
          named('columns'),
        ),
        options,
      );
  }
}
