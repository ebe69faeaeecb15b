import type { Place } from '../../../types/index.js';

/** A part of a message that a front end may word in its own terms. Indices are the input's, and count from 0. */
export type Reference =
  | { kind: 'option'; name: string; value?: string | number | boolean }
  | { kind: 'cell'; row: number; column: number }
  | { kind: 'rows' | 'columns'; indices: readonly number[] }
  | { kind: 'shard'; index: number }
  | { kind: 'phrase'; library: Text; commandLine: Text };

export type Text = string | Message;

/** The names of the input's rows and columns, where it has them. */
export interface Names {
  rowNames?: readonly string[] | null;
  columnNames?: readonly string[] | null;
}

/** The words of an error or a warning, with its places and options kept as data. */
export class Message {
  constructor(readonly parts: readonly (string | Reference)[]) {}

  render(word: (reference: Reference) => string): string {
    return this.parts.map((part) => (typeof part === 'string' ? part : word(part))).join('');
  }

  /** As the library words it. */
  toString(names: Names = {}): string {
    return this.render((reference) => libraryWords(reference, names));
  }
}

function libraryWords(reference: Reference, names: Names): string {
  const named = (known: Names['rowNames'], index: number): string =>
    known?.[index] ? `${index} ${JSON.stringify(known[index])}` : `${index}`;
  switch (reference.kind) {
    case 'option': {
      const { name, value } = reference;
      if (value === undefined) return `\`${name}\``;
      return `\`${name}: ${typeof value === 'string' ? `'${value}'` : value}\``;
    }
    case 'cell':
      return `row ${named(names.rowNames, reference.row)}, column ${named(names.columnNames, reference.column)} (counting from 0)`;
    case 'rows':
    case 'columns': {
      const { kind, indices } = reference;
      const listed = indices.map((index) => named(kind === 'rows' ? names.rowNames : names.columnNames, index));
      return `${indices.length === 1 ? kind.slice(0, -1) : kind} ${listed.join(', ')} (counting from 0)`;
    }
    case 'shard':
      return `Shard ${reference.index} (counting from 0)`;
    case 'phrase':
      return text`${reference.library}`.toString(names);
  }
}

/** A template tag that builds a message. A line break in the template, with the spaces around it, is one space. */
export function text(literals: TemplateStringsArray, ...values: (Text | number)[]): Message {
  return new Message(
    literals.flatMap((literal, k) => {
      const value = values[k] ?? '';
      return [literal.replace(/ *\n */g, ' '), ...(value instanceof Message ? value.parts : [String(value)])];
    }),
  );
}

export const joined = (texts: readonly Text[], separator: string): Message =>
  texts.reduce<Message>((all, next, k) => text`${all}${k > 0 ? separator : ''}${next}`, text``);

export const option = (name: string, value?: string | number | boolean): Message =>
  new Message([{ kind: 'option', name, value }]);

export const cellAt = (row: number, column: number): Message => new Message([{ kind: 'cell', row, column }]);
export const rowsAt = (...indices: number[]): Message => new Message([{ kind: 'rows', indices }]);
export const columnsAt = (...indices: number[]): Message => new Message([{ kind: 'columns', indices }]);
export const shardAt = (index: number): Message => new Message([{ kind: 'shard', index }]);

/** For what a program and a user of the command line do in different ways. */
export const phrase = (library: Text, commandLine: Text): Message =>
  new Message([{ kind: 'phrase', library, commandLine }]);

export const RAISE_MEMORY_LIMIT = text`raise the limit with ${phrase('configure({ memoryLimit })', option('memoryLimit'))}`;

/** The first row, column and option that a message names. */
export function placeOf({ parts }: Message): Place {
  const place: Place = {};
  for (const part of parts) {
    if (typeof part === 'string') continue;
    if (part.kind === 'option') place.option ??= part.name;
    if (part.kind === 'cell') [place.row, place.column] = [place.row ?? part.row, place.column ?? part.column];
    if (part.kind === 'rows') place.row ??= part.indices[0];
    if (part.kind === 'columns') place.column ??= part.indices[0];
  }
  return place;
}

// Beside the errors and warnings rather than in them, since a warning is plain data that survives JSON unchanged.
const partsByOwner = new WeakMap<object, Message>();

export function attachParts<T extends object>(owner: T, message: Message): T {
  partsByOwner.set(owner, message);
  return owner;
}

/** The parts of an error's or a warning's message. One that has been through JSON has only its words. */
export const partsOf = (owner: { message: string }): Message => partsByOwner.get(owner) ?? new Message([owner.message]);

export function warning<Code extends string>(
  code: Code,
  message: Text,
  names?: Names,
): { code: Code; message: string } & Place {
  const parts = text`${message}`;
  return attachParts({ code, message: parts.toString(names), ...placeOf(parts) }, parts);
}
