import type { Preset } from '../../../types/index.js';
import { type FlagValue, flagName, toFlag } from '../../present/advice/command.js';
import { messageOf } from '../../core/errors.js';
import type { Reading } from '../../io/portable.js';
import { Message, partsOf, text } from '../../core/support/message.js';
import type { Fix, Note } from '../protocol.js';
import { PRESET_WORDS, SETTINGS, TRANSPOSE_LABEL } from '../settings.js';

const STEPS: Partial<Record<string, string>> = { center: 'centring', scale: 'scaling', deflate: 'repeated testing' };

const LIST = new Intl.ListFormat('en-GB');

/** An option by the name of its field, if the page has one. */
function fieldWords(name: string, value: FlagValue | undefined): string | undefined {
  if (name === 'transpose') return TRANSPOSE_LABEL;
  if (name === 'preset') return value === undefined ? 'Kind of data' : PRESET_WORDS[value as Preset]?.label;
  if (name === 'exclude' && value !== undefined) return `Leave out ${value}`;
  if (name === 'missingValues' && value !== undefined) return `Treat ${value} as missing`;
  const setting = SETTINGS[name];
  if (!setting || value === undefined) return setting?.label;
  const choice = typeof setting.kind === 'string' ? undefined : setting.kind.find(([own]) => own === value);
  return `${setting.label}: ${choice?.[1] ?? value}`;
}

/** An option for which the page has no field. Following the advice sets those that have words here. */
function otherWords(name: string, value: FlagValue | undefined): string {
  if (name === 'blockRows' && value) return `blocks of ${value} rows`;
  if (name === 'blockColumns' && value) return `blocks of ${value} columns`;
  return ((value ?? true) === true && STEPS[name]) || toFlag(name, value);
}

/** A message with the file's own lines and columns for indices. */
function render(message: Message, reading: Reading | undefined, optionWords: typeof toFlag): string {
  const origin = reading?.origin;
  return message.render((part) => {
    if (part.kind === 'option') return optionWords(flagName(part.name), part.value);
    if (part.kind === 'phrase') return render(text`${part.commandLine}`, reading, optionWords);
    if (!origin || part.kind === 'shard') return String(new Message([part]));
    if (part.kind === 'cell') return `${origin.row(part.row)}, ${origin.column(part.column)}`;
    return LIST.format(part.indices.map((index) => (part.kind === 'rows' ? origin.row : origin.column)(index)));
  });
}

/** For the report, which is read away from the page's fields. */
export const withFlags = (owner: { message: string }, reading: Reading): string =>
  render(partsOf(owner), reading, toFlag);

/** A warning or an error with the page's fields for options, and its remedies as buttons. */
export function noteOf(owner: { message: string }, reading?: Reading): Note {
  const fixes = new Map<string, Fix>();
  const words = render(partsOf(owner), reading, (name, value) => {
    const label = fieldWords(name, value);
    if (label === undefined) return otherWords(name, value);
    if (value !== undefined && name in SETTINGS) fixes.set(label, { label, name, value });
    return `“${label}”`;
  });
  return { text: words, fixes: [...fixes.values()] };
}

export function problemOf(error: unknown, reading?: Reading): Note {
  const cause = error instanceof Error ? (error.cause ?? error) : error;
  // A browser's permission to read a file ends when the file changes.
  if (cause instanceof DOMException && ['NotReadableError', 'NotFoundError'].includes(cause.name)) {
    return { text: 'The file was changed or moved after you chose it, or is a folder. Choose it again.', fixes: [] };
  }
  return noteOf(error instanceof Error ? error : { message: messageOf(error) }, reading);
}
