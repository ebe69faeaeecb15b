// Warnings and errors for someone who has the page's fields, and no command line.
import { FlipPAError, messageOf } from '../../core/errors.js';
import { splitMissingIn } from '../../io/options.js';
import type { Reading } from '../../io/portable.js';
import { type CommandOptions, flagName, type FlagValue } from '../../present/advice/command.js';
import { inWords } from '../../present/messages.js';
import type { Fix, Note } from '../protocol.js';
import { fieldWords, listOf, stepWords, type Value } from '../settings.js';
import { FileChanged } from './files.js';

/** Marks an option that the page lacks. No message holds this character, since they quote a file's text escaped. */
const LACKING = '\0';

const BEYOND_THE_PAGE =
  'That is more than the page can hold. Leave out part of the data, or use flippa’s command line.';

function remedyWords(name: string, value: FlagValue | undefined): string | undefined {
  if (value === undefined) return fieldWords(name, value);
  if (name === 'exclude') return `Leave out ${/^#?\d/.test(`${value}`) ? 'column ' : ''}${value}`;
  if (name === 'missingValues') return `Treat ${value} as missing`;
  if (name !== 'missingIn') return fieldWords(name, value);
  const { columns, code } = splitMissingIn(`${value}`);
  return `Treat ${code} as missing in ${columns}`;
}

/** Options become the page's fields, and those with a value also buttons. Remedies that the page lacks are left out. */
export function noteOf(owner: { message: string }, reading?: Reading): Note {
  const fixes = new Map<string, Fix>();
  const words = inWords(owner, { origin: reading?.origin }, (option, value) => {
    const name = flagName(option);
    const label = remedyWords(name, value);
    if (label === undefined) return stepWords(name, value) ?? LACKING + plainName(name);
    if (value !== undefined) fixes.set(label, { label, changes: { [name]: value } });
    return `“${label}”`;
  });
  const [finding, ...others] = words.replaceAll('” “', '” and “').split(/(?<=\.) (?=[A-Z“])/);
  const text = [finding.replaceAll(LACKING, ''), ...others.filter((own) => !own.includes(LACKING))].join(' ');
  return { text, fixes: [...fixes.values()].filter(({ label }) => text.includes(label)) };
}

const plainName = (name: string): string =>
  name === 'minNonZeros' ? 'this kind of data' : name.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);

/** `options` are those of the run that failed. */
export function problemOf(error: unknown, options: CommandOptions = {}, reading?: Reading): Note {
  if (error instanceof FileChanged)
    return {
      text: 'The file was changed or moved after you chose it, or is a folder.',
      fixes: [],
      isFileChanged: true,
    };
  const { text, fixes } = noteOf(error instanceof Error ? error : { message: messageOf(error) }, reading);
  // An error also names the options that caused it, and choosing those again would mend nothing.
  const isNew = ([name, value]: [string, Value]): boolean => !listOf(options[name]).includes(String(value));
  const isOverLimit = error instanceof FlipPAError && error.code === 'TOO_LARGE' && /Limit$/.test(error.option ?? '');
  if (isOverLimit) return { text: `${text.split('. ')[0].replace(/\.$/, '')}. ${BEYOND_THE_PAGE}`, fixes: [] };
  return { text, fixes: fixes.filter(({ changes }) => Object.entries(changes).some(isNew)) };
}

/** What differs in the advised run. Of a list, that is the items that were added. */
export function changesTo(advised: CommandOptions, options: CommandOptions): CommandOptions {
  const names = Object.keys({ ...options, ...advised }).filter(
    (name) => listOf(advised[name]).join() !== listOf(options[name]).join(),
  );
  return Object.fromEntries(
    names.map((name) => [
      name,
      Array.isArray(advised[name]) ? listOf(advised[name]).slice(listOf(options[name]).length) : advised[name],
    ]),
  );
}
