import { type Command, Option } from 'commander';
import type { Blocks } from '../../../types/index.js';
import { invalidOption } from '../../core/errors.js';
import { loadBlockLabels } from './block-labels.js';
import { toNumber } from './parse.js';
import type { Input } from './reading.js';

export interface BlockFlags {
  blockRows?: number | string[];
  blockColumns?: number | string[];
  blockBy?: string;
  blockLabels?: string;
  transpose?: boolean;
}

const toSide = (text: string): number | string[] =>
  text.includes(',') ? text.split(',').map((label) => label.trim()) : toNumber(text);

/** As the library takes them: labels that are all whole numbers are used as they are, not renumbered. */
const asLabels = <T extends number | undefined>(side: T | string[]): T | string[] | number[] =>
  Array.isArray(side) && side.every((label) => /^(0|[1-9]\d{0,14})(\.0+)?$/.test(label)) ? side.map(Number) : side;

export function addBlockFlags(command: Command): Command {
  const free = new Option('--block-labels <file>', 'a matrix with the number of the block of each cell');
  return command
    .optionsGroup('Blocks, for noise that is dependent within them (without a preset, these select block-flippa):')
    .option('--block-rows <size>', 'rows in a block, or a label for each row: a,a,b,b', toSide)
    .option('--block-columns <size>', 'columns in a block, or a label for each column', toSide)
    .option('--block-by <column>', "the column whose labels group the file's rows")
    .addOption(free.conflicts(['blockRows', 'blockColumns', 'blockBy']));
}

export async function resolveBlockFlags(flags: BlockFlags, input: Input): Promise<Blocks | undefined> {
  if (flags.blockLabels !== undefined)
    return { labels: await loadBlockLabels(flags.blockLabels, input, flags.transpose) };
  const { matrix } = input;
  const sides = { rows: flags.blockRows, columns: flags.blockColumns };
  if (matrix.labels) {
    const side = flags.transpose ? 'columns' : 'rows';
    if (sides[side] !== undefined)
      throw invalidOption(`--block-by and --block-${side} both group the ${side}. Give one.`);
    sides[side] = matrix.labels;
  }
  if (sides.rows === undefined && sides.columns === undefined) return undefined;
  return { rows: asLabels(sides.rows), columns: asLabels(sides.columns) };
}
