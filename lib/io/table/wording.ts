import { invalidInput } from '../../core/errors.js';
import type { Numbers } from '../../core/input/tables/inspect.js';
import { type Wording, wordSetAside } from '../../core/input/tables/judge.js';
import { joined, option, phrase, type Text, text } from '../../core/support/message.js';
import { listSome } from '../../core/support/phrases.js';
import type { Contents, Context } from '../context.js';
import type { ReadSettings } from '../options.js';
import type { FileColumns } from './select.js';

/** Such as `columns 3 ("height"), 4 ("weight")`. */
export const columnsNamed = (file: FileColumns, columns: readonly number[]): string =>
  `column${columns.length > 1 ? 's' : ''} ${listSome(columns.map((column) => file.label(column)))}`;

/** A remedy names no more columns than this, so that it stays a line long. */
const MOST_IN_REMEDY = 20;

/** The judge's messages, in terms of a file and its options. `rowAt` gives such as "line 7". */
export const wordingFor = (
  file: FileColumns,
  { warn }: Context,
  rowAt = (row: number) => `row ${row + 1}`,
): Wording => ({
  columns: (columns) => columnsNamed(file, columns),
  cell: (row, column) => `${rowAt(row)}, column ${file.label(column)}`,
  leaveOut: (columns) =>
    text`leave ${columns.length > 1 ? 'them' : 'the column'} out with ${option('exclude', file.selectors(columns.slice(0, MOST_IN_REMEDY)))}`,
  declareMissing: text`list it in ${option('missingValues')}`,
  declareCodes: () => 'save those cells as NaN',
  otherDecimal: (mark) => text`but the decimal mark is "${mark}". Correct the cell, set ${option('decimal')}`,
  warn,
  refusal: invalidInput,
});

/** A code is declared for the whole file only if no other column of data has that number, where it would be a real one. */
export function declareCodes(
  { matrix, kept, file, annotations = [] }: Numbers & Pick<Contents, 'file' | 'annotations'>,
  identifiers: readonly number[],
  options: ReadSettings,
): Wording['declareCodes'] {
  return (codes) => {
    const added: Record<'missingValues' | 'missingIn', string[]> = { missingValues: [], missingIn: [] };
    for (const { value, columns } of codes) {
      const named = new Set([...columns, ...identifiers]);
      const isElsewhere =
        matrix.data.some((cell, at) => cell === value && !named.has(kept[at % kept.length])) ||
        annotations.some(({ values }) => values instanceof Float64Array && values.includes(value));
      if (isElsewhere) added.missingIn.push(`${file.selectors(columns)}=${value}`);
      else added.missingValues.push(String(value));
    }
    const names = (['missingValues', 'missingIn'] as const).filter((name) => added[name].length > 0);
    const listOf = (name: (typeof names)[number]): string =>
      [...(options[name] ?? []), ...added[name]].map((one) => `'${one}'`).join(', ');
    const flags = names.flatMap((name) => added[name].map((one) => option(name, one)));
    return phrase(
      `use ${names.map((name) => `\`${name}: [${listOf(name)}]\``).join(' and ')}`,
      text`add ${joined(flags, ' ')}`,
    );
  };
}

/** Warns of the columns that were set aside, and lists them. `remedy` is for a choice that the user may not want. */
export function reportSetAside(
  file: FileColumns,
  reasons: ReadonlyMap<number, string>,
  context: Context,
  remedy: Text = '',
): Contents['setAside'] {
  if (reasons.size > 0)
    context.warn('COLUMNS_SET_ASIDE', text`${wordSetAside(reasons, wordingFor(file, context))}${remedy}`);
  return [...reasons]
    .sort(([one], [other]) => one - other)
    .map(([column, reason]) => ({ position: column + 1, name: file.names?.[column] || undefined, reason }));
}

export const CHOOSE_OTHERS = text` To choose others, set ${option('columns')}.`;
