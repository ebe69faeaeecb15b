import { toFlag } from '../present/advice/command.js';
import type { Origin } from '../io/context.js';
import { Message, partsOf, type Reference, text } from '../core/support/message.js';

/** What a message's indices stand for. */
export interface Places {
  origin?: Origin;
  shardFiles?: readonly string[];
}

/** Such as `columns 4 ("a"), 7 ("b")`, from places that each start with their unit. */
function listPlaces(places: string[]): string {
  const unit = places[0].split(' ')[0];
  if (places.length === 1 || !places.every((place) => place.startsWith(`${unit} `))) return places.join(', ');
  return `${unit === 'person' ? 'people' : `${unit}s`} ${places.map((place) => place.slice(unit.length + 1)).join(', ')}`;
}

function wordsFor(reference: Reference, places: Places): string | undefined {
  const { origin, shardFiles } = places;
  switch (reference.kind) {
    case 'option':
      return reference.name === 'blocks' ? '--block-rows or --block-columns' : toFlag(reference.name, reference.value);
    case 'cell': {
      if (!origin) return undefined;
      const sides = [origin.row(reference.row), origin.column(reference.column)];
      return (sides[0].startsWith('column') ? sides.reverse() : sides).join(', ');
    }
    case 'rows':
    case 'columns':
      return (
        origin &&
        listPlaces(reference.indices.map((index) => origin[reference.kind === 'rows' ? 'row' : 'column'](index)))
      );
    case 'shard':
      return shardFiles && JSON.stringify(shardFiles[reference.index]);
    case 'phrase':
      return render(text`${reference.commandLine}`, places);
  }
}

const render = (message: Message, places: Places): string =>
  message.render((reference) => wordsFor(reference, places) ?? String(new Message([reference])));

/** An error's or a warning's message, with flags for options and the file's own places for indices. */
export const forCommandLine = (owner: { message: string }, places: Places = {}): string =>
  render(partsOf(owner), places);
