import { kindOf } from '../../errors.js';
import { isNumber, parseNumber } from '../../support/parse-number.js';

/** The text of a string, or of an object that prints its value, as the decimals of SQL drivers do. */
export function textOf(cell: unknown): string | undefined {
  if (typeof cell === 'string') return cell.trim();
  if (typeof cell !== 'object' || cell === null || Array.isArray(cell) || ArrayBuffer.isView(cell)) return undefined;
  const { toString } = cell as { toString?: () => unknown };
  const printed = typeof toString === 'function' && kindOf(cell) !== 'Date' ? toString.call(cell) : undefined;
  return typeof printed === 'string' && !printed.startsWith('[object ') ? printed : undefined;
}

/** Such as "0,5", or "1,234", which is a thousand times more if the comma separates thousands. */
export const mayHaveDecimalComma = (text: string): boolean => text.includes(',') && isNumber(parseNumber(text, ','));

/** A cell's number: NaN if it is missing, and `undefined` if it is anything else. Text is read as a file's is. */
export function numberOf(cell: unknown): number | undefined {
  if (typeof cell === 'number') return cell;
  if (cell === null || cell === undefined) return NaN;
  if (typeof cell === 'bigint') return Number(cell);
  const text = textOf(cell);
  return text === undefined || mayHaveDecimalComma(text) ? undefined : parseNumber(text, '.');
}

/** Such as 2024-01-31, 31.01.2024, 12:30 or 31 Jan 2024. */
const DATE_TEXT = /^(?:\d+([-/.])\d+\1\d|\d+:\d\d|\d+[ -]\p{L}{3,}\.?[ -]\d)/u;

/** What a column of such cells is set aside as. */
export function kindOfCell(cell: unknown): string {
  if (typeof cell === 'boolean') return 'true or false';
  const text = textOf(cell);
  if (kindOf(cell) === 'Date' || DATE_TEXT.test(text ?? '')) return 'dates';
  return text === undefined ? 'objects' : 'text';
}
