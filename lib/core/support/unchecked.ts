import type { Cells } from '../../../types/index.js';

/** Options or a matrix as a caller gave them: nothing about the values is known yet. */
export type Unchecked = Readonly<Record<string, unknown>>;

// Tags rather than instanceof, so that arrays from another realm (vm, Jest) count too.
export const isTyped = (value: unknown, type: string): boolean =>
  ArrayBuffer.isView(value) && (value as Float64Array)[Symbol.toStringTag] === type;

export const isCells = (value: unknown): value is Cells =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && !isTyped(value, 'DataView'));
