import type { DenseMatrix } from '../../../types/index.js';
import { joined, option, phrase, type Text, text } from '../../core/support/message.js';
import type { Context, Loaded } from '../context.js';
import { counted, listSome } from '../phrases.js';
import type { FileColumns } from './select.js';
import { columnsNamed, selectorsOf } from './column-phrases.js';
import { kindOfSquare, NEEDS_OBSERVATIONS } from './correlations.js';
import { findIdentifiers } from '../../core/support/identifiers.js';
import { findMissingCodes } from './missing-codes.js';

/** `name` words some columns of the matrix, and `remedy` says what to do about the codes. */
function warnOfValues(
  matrix: DenseMatrix,
  name: (columns: number[]) => string,
  remedy: (codes: string[]) => Text,
  { warn }: Context,
): void {
  const kind = kindOfSquare(matrix);
  if (kind) {
    return warn(
      'LOOKS_LIKE_CORRELATIONS',
      `The table looks like a ${kind} matrix. If it is one, the result means nothing: ${NEEDS_OBSERVATIONS}`,
    );
  }
  const codes = findMissingCodes(matrix);
  if (codes.length === 0) return;
  const columns = [...new Set(codes.flatMap((code) => code.columns))].sort((a, b) => a - b);
  const found = listSome(codes.map(({ value, cells }) => `${value} (${counted(cells, 'cell')})`));
  const subject = codes.length > 1 ? 'They were read as numbers. If they mean' : 'It was read as a number. If it means';
  warn(
    'MISSING_CODE',
    text`Found ${found} apart from the other values of ${name(columns)}. ${subject} "missing",
      ${remedy(codes.map(({ value }) => String(value)))}.`,
  );
}

function declareMissing(codes: string[], declared: readonly string[] = []): Text {
  const flags = codes.map((code) => option('missingValues', code));
  const list = [...declared, ...codes].map((code) => `'${code}'`).join(', ');
  return text`${phrase(`use \`missingValues: [${list}]\``, text`add ${joined(flags, ' ')}`)}`;
}

/** Warns of numbers that are probably no measurements. `kept` has the file's position of each column of the matrix. */
export function inspectTable(matrix: DenseMatrix, file: FileColumns, kept: readonly number[], context: Context): void {
  const { options, warn } = context;
  const chosen = file.choose(options);
  const suspects = findIdentifiers(matrix, kept, file.names).filter((column) => chosen[column] < 2);
  if (suspects.length > 0) {
    const verdict = suspects.length > 1 ? 'look like IDs or dates, but were' : 'looks like an ID or a date, but was';
    warn(
      'POSSIBLE_ID',
      text`${columnsNamed(file, suspects).replace('c', 'C')} ${verdict} read as data. If so, use
        ${option('exclude', selectorsOf(file, suspects))}.`,
    );
  }
  const name = (columns: number[]): string =>
    columnsNamed(
      file,
      columns.map((j) => kept[j]),
    );
  warnOfValues(matrix, name, (codes) => declareMissing(codes, options.missingValues), context);
}

/** The same for a format that has no names, and takes no `missingValues`. */
export function inspectArray({ matrix, origin }: Loaded, context: Context): void {
  if (!('data' in matrix)) return;
  warnOfValues(
    matrix,
    (columns) => listSome(columns.map(origin.column)),
    () => 'save those cells as NaN',
    context,
  );
}
