import { Message, partsOf, type Reference, text } from '../core/support/message.js';
import type { Origin } from '../io/context.js';
import { type FlagValue, toFlag } from './advice/command.js';

/** What a message's indices stand for. */
export interface Places {
  origin?: Origin | undefined;
  shardFiles?: readonly string[];
  /** Options that the user gave under another name. */
  renamed?: Record<string, string>;
}

/** How a front end names one of the library's options, with its value if it has one. */
export type OptionWords = (name: string, value?: FlagValue) => string;

/** Such as `columns 4 ("a"), 7 ("b")`, from places that each start with their unit. */
export function listPlaces(places: string[]): string {
  const unit = places[0].split(' ')[0];
  if (places.length === 1 || !places.every((place) => place.startsWith(`${unit} `))) return places.join(', ');
  return `${unit}s ${places.map((place) => place.slice(unit.length + 1)).join(', ')}`;
}

/** An error's or a warning's message, with a front end's words for options and the file's own places for indices. */
export function inWords(owner: { message: string }, places: Places, optionWords: OptionWords): string {
  const { origin, shardFiles, renamed } = places;
  const wordsFor = (reference: Reference): string | undefined => {
    switch (reference.kind) {
      case 'option':
        return optionWords(renamed?.[reference.name] ?? reference.name, reference.value);
      case 'cell': {
        if (!origin) return undefined;
        const sides = [origin.row(reference.row), origin.column(reference.column)];
        return (sides[0].startsWith('column') ? sides.reverse() : sides).join(', ');
      }
      case 'rows':
      case 'columns': {
        const placeOf = reference.kind === 'rows' ? origin?.row : origin?.column;
        return placeOf && listPlaces(reference.indices.map((index) => placeOf(index)));
      }
      case 'shard':
        return shardFiles && JSON.stringify(shardFiles[reference.index]);
      case 'phrase':
        return render(text`${reference.commandLine}`);
    }
  };
  const render = (message: Message): string =>
    message.render((reference) => wordsFor(reference) ?? String(new Message([reference])));
  return render(partsOf(owner));
}

const asFlag: OptionWords = (name, value) =>
  name === 'blocks' ? '--block-rows or --block-columns' : toFlag(name, value);

export const forCommandLine = (owner: { message: string }, places: Places = {}): string =>
  inWords(owner, places, asFlag);
