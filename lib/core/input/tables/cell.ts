import { kindOf } from '../../errors.js';

/** Trimmed text, or a number where the source has them. */
export type Cell = string | number;

/** A copy of a cell's text. A substring would keep the whole chunk that it was cut from alive. */
export const ownText = (cell: Cell): string => ` ${cell}`.slice(1);

const DATE = /^\d{1,4}([-/.])\d{1,2}\1\d{1,4}(?:$|[ T])|^\d{1,2}:\d\d|^\d{1,2}[ -]\p{L}{3,9}\.?[ -]\d{2,4}/u;

/** A day or a time of day, such as 2024-01-31, 31.01.2024, 12:30 or 31 Jan 2024. */
export const isDate = (cell: Cell): boolean => DATE.test(String(cell));

/** The text of a string, or of an object that prints its value, as the decimals of SQL drivers do. */
export function textOf(value: unknown): string | undefined {
  if (typeof value === 'string') return value.trim();
  if (typeof value !== 'object' || value === null || Array.isArray(value) || ArrayBuffer.isView(value))
    return undefined;
  const { toString } = value as { toString?: () => unknown };
  const printed = typeof toString === 'function' && kindOf(value) !== 'Date' ? toString.call(value) : undefined;
  return typeof printed === 'string' && !printed.startsWith('[object ') ? printed : undefined;
}

/** What a column of such values is set aside as. */
export function kindOfValue(value: unknown): string {
  if (typeof value === 'boolean') return 'true or false';
  const text = textOf(value);
  if (kindOf(value) === 'Date' || isDate(text ?? '')) return 'dates';
  return text === undefined ? 'objects' : 'text';
}
