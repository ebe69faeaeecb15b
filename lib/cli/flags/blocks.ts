import { type Command, Option } from 'commander';
import type { Blocks } from '../../../types/index.js';
import { FlipPAError, invalidOption } from '../../core/errors.js';
import { toDense, toSource } from '../../core/input/source.js';
import { openBytes } from '../../io/bytes/open.js';
import { resolveReadOptions } from '../../io/options.js';
import { printWarning } from '../terminal.js';
import { toNumber } from './parse.js';
import { type Input, loadInput } from './reading.js';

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

/** Labels can look like any header, so the data's shape decides whether the file has one. */
async function loadFitting(path: string, { matrix }: Input, transpose?: boolean): Promise<Input> {
  // Held whole, because a pipe can be read only once.
  const options = resolveReadOptions({});
  const bytes = await (await openBytes(path === '-' ? process.stdin : path, options)).whole(options);
  const attempt = (header: boolean): Promise<Input | undefined> =>
    loadInput(path, { transpose, header }, bytes).catch((error: unknown) => {
      if (error instanceof FlipPAError) return undefined;
      throw error;
    });
  const fits = (labels?: Input): labels is Input =>
    labels?.matrix.rows === matrix.rows && labels.matrix.columns === matrix.columns;

  const bare = await attempt(false);
  const isAllNumbers = bare !== undefined;
  if (fits(bare)) return bare;
  const headed = await attempt(true);
  // If neither fits, the usual reading gives the error that is easiest to follow.
  if (!fits(headed)) return loadInput(path, { transpose }, bytes);
  if (isAllNumbers) printWarning(`${JSON.stringify(path)} has one row too many, so its first was read as a header.`);
  return headed;
}

/** The rows of the file that --block-labels names. */
async function loadBlockLabels(path: string, input: Input, transpose?: boolean): Promise<Float64Array[]> {
  const { data, rows, columns } = toDense(toSource((await loadFitting(path, input, transpose)).matrix));
  return Array.from({ length: rows }, (_, i) => data.subarray(i * columns, (i + 1) * columns));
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
