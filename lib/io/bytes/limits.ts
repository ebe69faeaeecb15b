import { failure, formatBytes, formatNeed } from '../../core/errors.js';
import { option, type Text, text } from '../../core/support/message.js';
import type { ReadSettings } from '../options.js';

/** What a short string takes in JavaScript, with its place in an array. */
export const BYTES_PER_TEXT = 48;

/** Refuses before allocating. `subject` says what would take the bytes. */
export function checkMemory(bytes: number, subject: Text, { memoryLimit }: ReadSettings): void {
  if (bytes <= memoryLimit) return;
  throw failure(
    'TOO_LARGE',
    text`${subject} needs ${formatNeed(bytes)}, over the ${option('memoryLimit')} of ${formatBytes(memoryLimit)}.
      If the file is sound, raise the limit or read part of it.`,
  );
}

export function checkUnpacked(bytes: number, { unpackLimit }: ReadSettings, subject: Text = 'The file unpacks'): void {
  if (bytes <= unpackLimit) return;
  throw failure(
    'TOO_LARGE',
    text`${subject} to more than the ${option('unpackLimit')} of ${formatBytes(unpackLimit)}.
      If it is sound and you trust it, raise the limit.`,
  );
}
