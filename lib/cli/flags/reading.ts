import { type Command, Option } from 'commander';
import type { ReadOptions } from '../../../types/io.js';
import { failure, FlipPAError } from '../../core/errors.js';
import { FORMATS, READ_OPTIONS, splitMissingValues } from '../../io/options.js';
import { type Reading, readWithOrigin } from '../../io/read.js';
import type { OutputFlags } from './output.js';
import { planOutputs } from '../output/targets.js';
import { collect, pick, toBytes, toNumber } from './parse.js';
import { partsOf, text } from '../../core/support/message.js';

export interface ReadingFlags extends ReadOptions {
  blockBy?: string;
}

/** A file that was read. `path` is `-` for standard input. */
export interface Input extends Reading {
  path: string;
  name: string;
}

const NAMED_CHARACTERS = new Map(
  Object.entries({ tab: '\t', '\\t': '\t', space: 'whitespace', comma: ',', semicolon: ';', point: '.' }),
);

const toCharacter = (word: string): string => NAMED_CHARACTERS.get(word) ?? word;

export function addReadingFlags(command: Command): Command {
  return command
    .optionsGroup('Reading the file (what is not given is worked out):')
    .option('--columns <list>', "the file's columns to read: names, 1-100, height:weight", collect)
    .option('--exclude <list>', "the file's columns to leave out", collect)
    .option('--exclude-rows <list>', "the file's rows to leave out: names, or line numbers such as 7,10-12", collect)
    .option('--log', 'take logarithms to base 2; zeros become missing')
    .option('--transpose', 'swap rows and columns, for files with features in rows')
    .option('--sheet <name>', "a workbook's sheet, by name or number")
    .option('--layer <name>', "an h5ad file's matrix: X, raw or a layer; or an .npz file's array")
    .option('--feature-types <type>', 'of a 10x file, or all (default: "Gene Expression")', collect)
    .option('--genome <name>', 'of a 10x file that has several')
    .option('--header', 'the first row holds the column names')
    .option('--no-header', 'the first row is data')
    .option('--row-names <column>', 'the column with the row names')
    .option('--no-row-names', 'no column holds row names')
    .option('--skip <lines>', 'how many lines come before the table', toNumber)
    .option('--skip-footer <rows>', 'how many rows to leave out at the end', toNumber)
    .option('--delimiter <character>', 'a character, tab or whitespace', toCharacter)
    .option('--decimal <mark>', 'the decimal mark: point or comma', toCharacter)
    .option('--comment <text>', 'what starts a comment line (default: #)')
    .option('--missing-values <text>', 'more cells that mean missing, such as -999,ND', collect)
    .option('--missing-in <columns=number>', 'a number that means missing in some columns: q1:q20=99', collect)
    .option('--encoding <name>', 'such as windows-1251 or shift_jis')
    .addOption(new Option('--format <name>', "the file's format").choices(FORMATS))
    .option('--unpack-limit <size>', 'the most that a packed file may unpack to (default: 2GB)', toBytes);
}

/**
 * Reads a file, standard input for `-`, or the `content` already taken from either. An error starts with the file's
 * name, unless it has it already.
 */
export async function loadInput(path: string, flags: ReadingFlags, content?: Uint8Array): Promise<Input> {
  const name = path === '-' ? 'standard input' : path;
  const options = {
    ...pick(flags, READ_OPTIONS as (keyof ReadOptions)[]),
    labelColumn: flags.blockBy,
    missingValues: splitMissingValues(flags),
  };
  try {
    const reading = await readWithOrigin(content ?? (path === '-' ? process.stdin : path), options);
    // Only now is it known which other files belong to this one, and so must not be replaced.
    planOutputs(flags as OutputFlags, reading.origin.companions);
    return { path, name, ...reading };
  } catch (error) {
    if (!(error instanceof FlipPAError) || error.code === 'INVALID_OPTION' || error.cause) throw error;
    throw failure(error.code, text`In ${path === '-' ? name : JSON.stringify(path)}: ${partsOf(error)}`);
  }
}
