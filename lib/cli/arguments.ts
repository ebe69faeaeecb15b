import { existsSync, statSync } from 'node:fs';
import type { Command } from 'commander';
import { describe, invalidOption } from '../core/errors.js';
import { CENTERS, SCALES } from './flags/statistics.js';

const OPTIONAL_VALUES = new Map(Object.entries({ '--center': CENTERS, '--scale': SCALES }));

const isFile = (word: string): boolean => existsSync(word) && statSync(word).isFile();

const hasFlag = (command: Command, flag: string): boolean => command.options.some(({ long }) => long === flag);

/** A word that is neither a flag nor like a path, and names no file. */
const isStrayWord = (word = ''): boolean => /^[a-z][a-z-]*$/i.test(word) && !existsSync(word);

/** Settles what Commander would misread or explain badly, and gives the arguments for it to parse. */
export function prepareArguments(program: Command, args: readonly string[]): string[] {
  const names = program.commands.map((command) => command.name());
  const command = program.commands[names.indexOf(args[0])] ?? program;
  if (command === program && isStrayWord(args[0])) {
    throw invalidOption(`${describe(args[0])} is neither a file nor a command. The commands are ${names.join(', ')}.`);
  }
  if (command.name() === 'merge') {
    const setting = args.map((arg) => arg.split('=')[0]).find((arg) => hasFlag(program, arg) && !hasFlag(command, arg));
    if (setting && !['--version', '--help-all'].includes(setting))
      throw invalidOption(`merge takes ${setting} from the shards. Leave it out.`);
  }
  // A bare --center or --scale must not take the file that follows it as its value.
  const isOnlyFile = (word: string): boolean => isFile(word) && !args.some((arg) => arg !== word && isFile(arg));
  const isValue = (word: string, choices: string[]): boolean =>
    choices.includes(word) ? !isOnlyFile(word) : isStrayWord(word) && !names.includes(word);
  return args.map((arg, k) => {
    const choices = OPTIONAL_VALUES.get(arg);
    return choices && hasFlag(command, arg) && !isValue(args[k + 1], choices) ? `${arg}=columns` : arg;
  });
}
