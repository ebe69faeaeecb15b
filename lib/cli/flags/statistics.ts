import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Method, Options, Preset } from '../../../types/index.js';
import { PRESETS } from '../../core/options/presets.js';
import { METHODS, SOLVERS } from '../../core/options/settings.js';
import { pick, toNumber } from './parse.js';

const NAMES = [
  ...(['trials', 'quantile', 'alpha', 'threshold', 'comparison', 'seed'] as const),
  ...(['missing', 'center', 'scale', 'minNonZeros', 'correction', 'deflate', 'leading', 'solver'] as const),
  ...(['maxRank', 'fast', 'components'] as const),
];
export const CENTERS = ['columns', 'rows', 'both', 'totals', 'profile'];
export const SCALES = ['columns', 'both', 'totals'];

export type StatisticalFlags = Pick<Options, (typeof NAMES)[number]> & { preset?: Preset | 'none' };

export const statisticalOptions = (flags: StatisticalFlags): Options => pick(flags, NAMES);

function toMethod(text: string): Method {
  const method = METHODS.find((name) => name.toLowerCase() === text.toLowerCase().replace('-', ''));
  if (!method) throw new InvalidArgumentError('Allowed choices are flippa, block-flippa, permpa.');
  return method;
}

export const methodOption = (): Option =>
  new Option('--method <name>', 'flippa (default), block-flippa or permpa').argParser(toMethod);

const choice = (flags: string, help: string, choices: readonly string[]): Option =>
  new Option(flags, help).choices(choices);

/** The library's `scale: true`. */
const scaleOption = (): Option => {
  const flag = choice(
    '--scale [what]',
    "alone, divide each column by its spread; both evens out the rows' and columns' noise; totals does so for tall counts",
    SCALES,
  );
  const check = flag.parseArg!;
  return flag.argParser((text) => (check<string>(text, '') === 'columns' ? true : text));
};

export function addPreparationFlags(command: Command): Command {
  return command
    .optionsGroup('Preparing the data (a flag wins over the preset):')
    .addOption(
      choice('--preset <name>', 'for a kind of data (default: none, except for .bed, h5ad and 10x)', [
        ...PRESETS,
        'none',
      ]),
    )
    .addOption(choice('--center [what]', 'subtract means; alone, those of the columns', CENTERS))
    .option('--no-center', "undo a preset's centring")
    .addOption(scaleOption())
    .option('--no-scale', "undo a preset's scaling")
    .option('--min-non-zeros <count>', 'leave out columns with fewer non-zero cells (default: 0)', toNumber)
    .addOption(
      choice('--correction <name>', 'how the null matrices allow for what was removed', ['leverage', 'projection']),
    )
    .addOption(choice('--missing <action>', 'for missing cells', ['error', 'mean', 'zero', 'drop-rows', 'fit']));
}

export function addTrialFlags(command: Command): Command {
  return command
    .optionsGroup('The test:')
    .option('--seed <integer>', 'repeats a run (default: random)', toNumber)
    .option('--trials <count>', "how many null matrices to draw (default: 100, or the preset's)", toNumber)
    .option('--quantile <q>', 'of the null values, from 0 to 1 (default: 1)', toNumber)
    .option('--deflate', 'look for weak components behind strong ones')
    .option('--no-deflate', "undo a preset's deflation");
}

export function addStatisticalFlags(command: Command): Command {
  return addTrialFlags(addPreparationFlags(command))
    .option('--alpha <level>', 'a type I error level, in place of --quantile', toNumber)
    .option('--threshold <value>', 'added to each cutoff (default: 0)', toNumber)
    .addOption(choice('--comparison <kind>', 'with the largest null value, or the k-th', ['upper-edge', 'pairwise']))
    .option('--leading <count>', 'list at least this many components, or all (default: 10)', (text) =>
      text === 'all' ? Infinity : toNumber(text),
    )
    .option('--max-rank <count>', 'stop counting at this many components', toNumber)
    .option('--fast', 'for large data: null values to about 0.1%, from thinned copies')
    .addOption(choice('--solver <name>', 'for the null values', ['auto', ...SOLVERS]));
}
