import type { DenseMatrix } from '../../../../types/index.js';
import { text } from '../../support/message.js';
import { counted, listSome } from '../../support/phrases.js';
import { kindOfSquare, NEEDS_OBSERVATIONS } from './correlations.js';
import { asSubject, type Wording } from './judge.js';
import { findMissingCodes, type ValueLabels } from './missing-codes.js';

/** The numbers of a table. `kept` has the table's position of each column of the matrix. */
export interface Numbers {
  matrix: DenseMatrix;
  kept: readonly number[];
  /** By the table's positions. */
  valueLabels?: ReadonlyMap<number, ValueLabels>;
}

export function warnOfIdentifiers(suspects: readonly number[], wording: Wording): void {
  if (suspects.length === 0) return;
  const verdict = suspects.length > 1 ? 'look like IDs or dates, but were' : 'looks like an ID or a date, but was';
  wording.warn(
    'POSSIBLE_ID',
    text`${asSubject(wording.columns(suspects))} ${verdict} read as data. If so, ${wording.leaveOut(suspects)}.`,
  );
}

/** Warns of a correlation matrix, and of codes for missing values. */
export function warnOfValues({ matrix, kept, valueLabels }: Numbers, wording: Wording): void {
  const kind = kindOfSquare(matrix);
  if (kind) {
    return wording.warn(
      'LOOKS_LIKE_CORRELATIONS',
      text`The table looks like a ${kind} matrix. If it is one, the result means nothing: ${NEEDS_OBSERVATIONS}`,
    );
  }
  const codes = findMissingCodes(matrix, (j) => valueLabels?.get(kept[j])).map((code) => ({
    ...code,
    columns: code.columns.map((j) => kept[j]),
  }));
  if (codes.length === 0) return;
  const columns = [...new Set(codes.flatMap((code) => code.columns))].sort((a, b) => a - b);
  const found = listSome(
    codes.map(({ value, cells, label }) => `${value} (${counted(cells, 'cell')}${label ? `, labelled ${label}` : ''})`),
  );
  const subject = codes.length > 1 ? 'They were read as numbers. If they mean' : 'It was read as a number. If it means';
  wording.warn(
    'MISSING_CODE',
    text`Found ${found} apart from the other values of ${wording.columns(columns)}. ${subject} "missing",
      ${wording.declareCodes(codes)}.`,
  );
}
