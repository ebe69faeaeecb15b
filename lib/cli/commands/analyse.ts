import { type Command, Option } from 'commander';
import type { BlockOptions } from '../../../types/index.js';
import { invalidOption } from '../../core/errors.js';
import { blockFlippa, findRank, flippa, permpa, runTrials } from '../../index.js';
import { questionnaireCount } from '../../present/questionnaire.js';
import { printWarnings, withInput } from '../failure.js';
import { addBlockFlags } from '../flags/blocks.js';
import { addCovariateFlags, covariateFiles } from '../flags/covariates.js';
import { addMachineFlags, applyMachineFlags, type MachineFlags } from '../flags/machine.js';
import { addOutputFlags, needsVectors, type OutputFlags, RESULT_FLAGS } from '../flags/output.js';
import { addReadingFlags } from '../flags/reading.js';
import { addStatisticalFlags, methodOption } from '../flags/statistics.js';
import { addWeightFlags, weightFiles } from '../flags/weights.js';
import { plinkIds } from '../output/eigenvec.js';
import { presentResult } from '../output/present.js';
import { planOutputs } from '../output/targets.js';
import { checkFlags, fastHint, makePlan, type PlanFlags, settingsOf } from '../plan.js';
import { withProgress } from '../progress.js';
import { type Part, rangeOf, toPart } from '../shards.js';
import { labelled } from '../terminal.js';

type Flags = PlanFlags & MachineFlags & OutputFlags & { shard?: Part; rankOnly?: true };

async function analyse(path: string, flags: Flags): Promise<void> {
  const { shard, seed, blockLabels } = flags;
  const machine = applyMachineFlags(flags);
  checkFlags(flags);
  if (shard && seed === undefined) throw invalidOption('--shard needs --seed. Give all shards the same one.');
  const targets = planOutputs(flags, [
    path,
    ...covariateFiles(flags),
    ...weightFiles(flags),
    ...(blockLabels === undefined ? [] : [blockLabels]),
  ]);

  const plan = await makePlan(path, flags);
  const { input, method } = plan;
  // IDs that PLINK cannot read should not wait for the analysis.
  if (targets.some(({ extension }) => extension === '.eigenvec')) plinkIds(input);
  const hint = await withInput(input, () => fastHint(plan));
  if (hint) process.stderr.write(labelled(process.stderr, 'Note:', 'blue', hint));
  const options = { ...plan.options, ...machine, ...(needsVectors(flags) && { vectors: true }) } as BlockOptions;
  const run = <T>(call: (options: BlockOptions) => Promise<T>): Promise<T> =>
    withInput(input, () => withProgress((onProgress) => call({ ...options, onProgress })));

  if (shard && seed !== undefined) {
    const output = await run((all) =>
      runTrials(input.matrix, { ...all, method, seed, ...rangeOf(shard, settingsOf(plan).trials) }),
    );
    printWarnings([...input.matrix.warnings, ...plan.warnings], input);
    process.stdout.write(`${JSON.stringify(output)}\n`);
  } else {
    const result = flags.rankOnly
      ? await run((all) => findRank(input.matrix, { ...all, method }))
      : await run((all) => ({ flippa, blockFlippa, permpa })[method](input.matrix, all));
    const questionnaire = await questionnaireCount({ ...plan, ...input, result }, (matrix, own) =>
      findRank(matrix, { ...own, ...machine }),
    );
    await presentResult(result, { ...plan, questionnaire }, targets, flags);
  }
}

/** `flippa FILE`: the program's own action. */
export function addAnalyseCommand(program: Command): void {
  program
    .description('How many principal components are real? Rows are observations, and columns are features.')
    .argument('[file]', 'the data, or a 10x folder; - for standard input')
    .addOption(methodOption())
    .addOption(
      new Option('--shard <part>', 'run one part of the trials, such as 3/8, and print it for "flippa merge"')
        .argParser(toPart)
        .conflicts(RESULT_FLAGS),
    )
    .addOption(
      new Option('--rank-only', 'find the same rank faster, without singular values or p-values').conflicts([
        ...RESULT_FLAGS,
        'vectors',
        'leading',
        'shard',
      ]),
    )
    .action((file: string | undefined, flags: Flags) => {
      if (file === undefined && process.stdin.isTTY) program.help({ error: true });
      return analyse(file ?? '-', flags);
    });
  for (const add of [
    addStatisticalFlags,
    addCovariateFlags,
    addWeightFlags,
    addBlockFlags,
    addOutputFlags,
    addReadingFlags,
    addMachineFlags,
  ])
    add(program);
}
