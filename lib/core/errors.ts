import type { ErrorCode, Place } from '../../types/index.js';
import { attachParts, columnsAt, type Message, type Names, placeOf, type Text, text } from './support/message.js';

/** Every failure that the package reports. The message gives the place, the value found and the remedy. */
export class FlipPAError extends Error {
  override readonly name = 'FlipPAError';
  readonly code: ErrorCode;
  /** The row of the input that the message names first, counting from 0. */
  declare readonly row?: number;
  /** The column of the input that the message names first, counting from 0. */
  declare readonly column?: number;
  /** The option that the message names first: the one at fault, or else the one that mends the fault. */
  declare readonly option?: string;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown } & Place) {
    super(message, options);
    this.code = code;
    for (const key of ['row', 'column', 'option'] as const) {
      if (options?.[key] !== undefined) Object.assign(this, { [key]: options[key] });
    }
  }
}

/** An error whose places and options are kept as data, so that a front end can word them in its own terms. */
export function failure(
  code: ErrorCode,
  message: Text,
  options?: { cause?: unknown; names?: Names } & Place,
): FlipPAError {
  const parts: Message = text`${message}`;
  return attachParts(new FlipPAError(code, parts.toString(options?.names), { ...placeOf(parts), ...options }), parts);
}

export const invalidInput = (message: Text): FlipPAError => failure('INVALID_INPUT', message);
export const invalidOption = (message: Text): FlipPAError => failure('INVALID_OPTION', message);

/** Turns a failed allocation into the package's error, and leaves any other as it is. */
export function explainAllocation(error: unknown): unknown {
  if (!(
    error instanceof RangeError && /allocation failed|invalid typed array length|out of memory/i.test(error.message)
  ))
    return error;
  const message = 'There was not enough memory for this analysis. Use a smaller matrix, or free some memory.';
  return new FlipPAError('TOO_LARGE', message, { cause: error });
}

/** The built-in class of a value, such as "Map". It holds across realms, as `instanceof` does not. */
export const kindOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

/** A short rendering of any value, for a message. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return `an array of ${value.length}`;
  if (ArrayBuffer.isView(value)) return 'a typed array';
  if (typeof value !== 'object' || value === null) return String(value);
  const kind = kindOf(value);
  return kind === 'Promise' ? 'a promise' : kind === 'Object' ? 'an object' : `an object of class ${kind}`;
}

/** The start of a sentence about constant columns, which names the first few. */
export function onlyOneValueIn(columns: readonly number[]): Message {
  const more = columns.length > 5 ? ` and ${columns.length - 5} more` : '';
  return text`There is only one value in ${columns.length > 1 ? 'each of ' : ''}${columnsAt(...columns.slice(0, 5))}${more}`;
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export function formatBytes(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(bytes, 1)) / 3));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${['bytes', 'kB', 'MB', 'GB', 'TB'][power]}`;
}

/** Rounded up, so that a limit of the size shown is enough. */
export function formatNeed(bytes: number): string {
  const lastDigit = 10 ** Math.max(0, Math.floor(Math.log10(Math.max(bytes, 1))) - 2);
  return formatBytes(Math.ceil(bytes / lastDigit) * lastDigit);
}
