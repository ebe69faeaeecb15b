import { Command } from 'commander';
import { invalidOption } from '../core/errors.js';
import { prepareArguments } from './arguments.js';
import { addAnalyseCommand } from './commands/analyse.js';
import { addCompareCommand } from './commands/compare.js';
import { addDemoCommand } from './commands/demo.js';
import { addMergeCommand } from './commands/merge.js';
import { addWorkerCommand } from './commands/worker.js';
import { reportFailure } from './failure.js';
import { addHelp } from './help.js';
import { printError } from './terminal.js';
import { version } from './version.js';

export function createProgram(): Command {
  const program = new Command('flippa')
    .version(version(), '-V, --version', 'print the version')
    .helpOption('-h, --help', 'print this help')
    .configureOutput({
      outputError: (text) =>
        printError(
          text
            .replace(/^error: /, '')
            .trim()
            .replace('\n(', ' ('),
        ),
    })
    .exitOverride()
    .enablePositionalOptions()
    .hook('preSubcommand', (root, subcommand) => {
      const stray = root.options.find((option) => root.getOptionValueSource(option.attributeName()) === 'cli');
      if (stray) throw invalidOption(`Put ${stray.long} after the word ${subcommand.name()}.`);
    });
  for (const add of [addHelp, addAnalyseCommand, addDemoCommand, addCompareCommand, addMergeCommand, addWorkerCommand])
    add(program);
  return program;
}

/** Runs a command line, and gives its exit code. */
export async function run(args: readonly string[]): Promise<number> {
  try {
    const program = createProgram();
    await program.parseAsync(prepareArguments(program, args), { from: 'user' });
    return 0;
  } catch (error) {
    return reportFailure(error);
  }
}
