import type { Command } from 'commander';
import type { ComparedEstimate, CompareOptions } from '../../../types/estimators.js';
import { seedOption } from '../../core/options/check.js';
import { printable } from '../../present/printable.js';
import { printWarnings, withInput } from '../failure.js';
import { addBlockFlags } from '../flags/blocks.js';
import { addCovariateFlags } from '../flags/covariates.js';
import { addMachineFlags, applyMachineFlags, type MachineFlags } from '../flags/machine.js';
import { pick, toNumber } from '../flags/parse.js';
import { addReadingFlags, type Input } from '../flags/reading.js';
import { addPreparationFlags, addTrialFlags } from '../flags/statistics.js';
import { provenanceFields } from '../output/json.js';
import { inputFacts } from '../output/summary.js';
import { checkFlags, makePlan, type PlanFlags } from '../plan.js';
import { withProgress } from '../progress.js';
import { factLine, painterFor, printWarning } from '../terminal.js';
import { forCommandLine } from '../../present/messages.js';

const OPTIONS = ['methods', 'maxVariance', 'counts'] as const;

type Flags = PlanFlags & MachineFlags & Pick<CompareOptions, (typeof OPTIONS)[number]> & { json?: true };

/** That of "Poisson biwhitening", since the first line is printed before the others are known. */
const LABEL_WIDTH = 19;

/** `gavish-donoho` or `gavishDonoho`. The library checks the names. */
const toMethods = (text: string): string[] =>
  text.split(',').map((name) => name.trim().replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase()));

const line = (method: string, rank: string, mark: string, note: string): string =>
  `${method.padEnd(LABEL_WIDTH)} ${rank.padStart(5)}${mark} ${note}\n`;

function rowOf({ label, rank, assumption, violations, error }: ComparedEstimate, input: Input): string {
  const paint = painterFor(process.stdout);
  if (error) return line(label, '–', ' ', paint('yellow', `Failed: ${printable(forCommandLine(error, input))}`));
  if (violations.length === 0) return line(label, `${rank}`, ' ', assumption);
  const broken = paint('yellow', `Not met: ${violations.join('; ')}`);
  return line(label, `${rank}`, paint('yellow', '!'), assumption) + line('', '', ' ', broken);
}

/** Prints each answer as it comes. The core methods mostly warn of the same things, so each kind is printed once. */
function estimatePrinter(input: Input, isTable: boolean): (estimate: ComparedEstimate) => void {
  const printed = new Set<string>();
  let heading = `\n${painterFor(process.stdout)('dim', line('Method', 'Rank', ' ', 'Assumes'))}`;
  return (estimate) => {
    for (const warning of estimate.warnings) {
      if (!printed.has(warning.code)) printWarning(`${estimate.label}: ${forCommandLine(warning, input)}`);
      printed.add(warning.code);
    }
    if (isTable) process.stdout.write(heading + rowOf(estimate, input));
    heading = '';
  };
}

async function compareFile(path: string, flags: Flags): Promise<void> {
  const { compare } = await import('../../estimators/index.js');
  const machine = applyMachineFlags(flags);
  checkFlags(flags);
  const plan = await makePlan(path, flags);
  const { input } = plan;
  const seed = seedOption({ seed: flags.seed });
  const options = { ...plan.options, ...pick(flags, OPTIONS), ...machine, seed };
  const warnings = [...plan.warnings, ...input.matrix.warnings];
  const print = estimatePrinter(input, !flags.json);
  let isFirst = true;
  const result = await withInput(input, () =>
    withProgress((onProgress, erase) => {
      const onEstimate = (estimate: ComparedEstimate): void => {
        erase();
        if (isFirst && !flags.json) process.stdout.write(inputFacts(plan) + factLine('Seed', `${seed}`));
        if (isFirst)
          printWarnings(
            warnings.filter(({ code }) => flags.json ?? code !== 'COLUMNS_SET_ASIDE'),
            input,
          );
        isFirst = false;
        print(estimate);
      };
      return compare(input.matrix, { ...options, onProgress, onEstimate });
    }, 'steps'),
  );
  if (flags.json) process.stdout.write(`${JSON.stringify({ ...result, warnings, ...provenanceFields(plan) })}\n`);
}

export function addCompareCommand(program: Command): void {
  const command = program
    .command('compare')
    .description('run FlipPA and the other rank estimators side by side')
    .argument('<file>', 'the data; - for standard input')
    .option('--methods <list>', 'such as flippa,horn,gavish-donoho (default: all that can run)', toMethods)
    .option('--counts', 'the cells are counts: adds Poisson biwhitening')
    .option('--max-variance <value>', "the largest variance of a cell's noise: adds USVT", toNumber)
    .option('--json', 'print the result as JSON, and nothing else')
    .addHelpText('after', '\nExample:\n  flippa compare data.csv --preset table --seed 1')
    .action(compareFile);
  for (const add of [
    addTrialFlags,
    addPreparationFlags,
    addCovariateFlags,
    addBlockFlags,
    addReadingFlags,
    addMachineFlags,
  ])
    add(command);
}
