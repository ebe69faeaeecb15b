import type { Cells } from '../../../types/index.js';
import { describe, invalidInput } from '../errors.js';
import { type Text, text } from '../support/message.js';

/** A cell that is not a plain number, as one; missing cells become NaN. */
export function convertCell(value: unknown, where: (k: number) => Text, k: number): number {
  if (value === null || value === undefined) return NaN;
  if (typeof value === 'bigint') return Number(value);
  throw invalidInput(
    text`Found ${describe(value)} at ${where(k)}. Cells must be numbers: convert it, or leave its column out.`,
  );
}

/** Copies `count` cells, `step` apart from `start`, to `target` at `at`. `where` names the place of the k-th. */
export function copyCells(
  cells: Cells,
  { start, step, count }: { start: number; step: number; count: number },
  target: Float64Array,
  at: number,
  where: (k: number) => Text,
): void {
  const holdsNumbers = !Array.isArray(cells) && typeof cells[0] === 'number';
  if (holdsNumbers && step === 1 && count > 32) {
    target.set((cells as Float64Array).subarray(start, start + count), at);
    return;
  }
  for (let k = 0; k < count; k++) {
    const value = cells[start + k * step];
    target[at + k] = typeof value === 'number' ? value : convertCell(value, where, k);
  }
}

export function dimension(value: unknown, name: string): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= 1) return value;
  throw invalidInput(`The matrix's ${name} must be an integer of at least 1; got ${describe(value)}.`);
}
