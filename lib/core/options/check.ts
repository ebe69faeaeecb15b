import type { RunOptions } from '../../../types/index.js';
import { describe, failure, invalidOption, kindOf } from '../errors.js';
import { option, type Text, text } from '../support/message.js';
import type { Unchecked } from '../support/unchecked.js';

/** Insertions, deletions, replacements and swaps of neighbours (Damerau, Comm. ACM 7, 1964). */
function editDistance(a: string, b: string): number {
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) row[j] = Math.min(row[j], older[j - 2] + 1);
    }
    [older, previous] = [previous, row];
  }
  return previous[b.length];
}

/** The name most like `word`. */
function nearest(word: string, names: readonly string[]): string {
  const lower = word.slice(0, 64).toLowerCase();
  const distances = names.map((name) => editDistance(lower, name.toLowerCase()));
  return names[distances.indexOf(Math.min(...distances))];
}

/** An edit for every three letters covers slips of the hand and other spellings, but not other words. */
const LETTERS_PER_EDIT = 3;

/** The name that `word` may be a slip for, or a part of, if there is one. */
export function nearName(word: string, names: readonly string[]): string | undefined {
  const lower = word.slice(0, 64).toLowerCase();
  const best = nearest(word, names) as string | undefined;
  if (best && editDistance(lower, best.toLowerCase()) <= Math.max(1, lower.length / LETTERS_PER_EDIT)) return best;
  const holds = (whole: string, part: string): boolean => part.length > LETTERS_PER_EDIT && whole.includes(part);
  return names.find((name) => holds(name.toLowerCase(), lower) || holds(lower, name.toLowerCase()));
}

/** Refuses anything but an object with known keys. `parent` names the option that holds it, if one does. */
export function knownOptions(options: unknown, names: readonly string[], parent?: string): Unchecked {
  if (options === undefined) return {};
  if (!['Object', 'Module'].includes(kindOf(options))) {
    const subject = parent ? option(parent) : 'The options';
    throw invalidOption(text`${subject} must be an object with any of ${names.join(', ')}; got ${describe(options)}.`);
  }
  const prefix = parent ? `${parent}.` : '';
  for (const key of Object.keys(options as object)) {
    if (!names.includes(key)) {
      const near = nearName(key, names);
      const remedy = near ? text`Did you mean ${option(prefix + near)}?` : `The options are ${names.join(', ')}.`;
      const message = text`Unknown option ${describe(prefix + key)}. ${remedy}`;
      throw failure('INVALID_OPTION', message, { option: prefix + key });
    }
  }
  return options as Unchecked;
}

/** The option's value if it is a number that `accepts` takes, or `undefined` if it is absent. */
export function numberOption(
  options: Unchecked,
  name: string,
  expected: Text,
  accepts: (value: number) => boolean,
): number | undefined {
  const value = options[name];
  if (value === undefined) return undefined;
  // Adding 0 turns −0, which JSON cannot hold, into 0.
  if (typeof value === 'number' && accepts(value)) return value + 0;
  throw invalidOption(text`${option(name)} must be ${expected}; got ${describe(value)}.`);
}

export function integerOption(options: Unchecked, name: string, least: number, most = Infinity): number | undefined {
  const range = most === Infinity ? `of at least ${least}` : `from ${least} to ${most}`;
  return numberOption(options, name, `an integer ${range}`, (x) => Number.isInteger(x) && x >= least && x <= most);
}

export function choiceOption<const T extends string | boolean>(
  options: Unchecked,
  name: string,
  choices: readonly T[],
): T | undefined {
  const value = options[name];
  if (value === undefined || choices.includes(value as T)) return value as T | undefined;
  throw invalidOption(text`${option(name)} must be one of ${choices.map(describe).join(', ')}; got
    ${describe(value)}.`);
}

export const booleanOption = (options: Unchecked, name: string): boolean =>
  choiceOption(options, name, [true, false]) ?? false;

/** The `seed` option, or a random seed. */
export const seedOption = (options: Unchecked): number =>
  integerOption(options, 'seed', 0, Number.MAX_SAFE_INTEGER) ?? Math.floor(Math.random() * 2 ** 48);

export const RUN_OPTIONS = ['backend', 'threads', 'signal'] as const;

export function runOptions(options: Unchecked): RunOptions {
  const signal = options.signal as AbortSignal | undefined;
  if (signal !== undefined && (typeof signal?.aborted !== 'boolean' || typeof signal.addEventListener !== 'function')) {
    throw invalidOption(text`${option('signal')} must be an AbortSignal, such as controller.signal; got
      ${describe(signal)}.`);
  }
  return {
    backend: choiceOption(options, 'backend', ['auto', 'native', 'pure']),
    threads: integerOption(options, 'threads', 1),
    signal,
  };
}
