import type { RankResult, Result, Rotation } from '../../../types/index.js';
import type { Provenance } from '../../../types/plot.js';
import { advise, type Notice } from '../../present/advice/advise.js';
import { type CommandOptions, commandFor } from '../../present/advice/command.js';
import { OUTPUT_FILES } from '../flags/output.js';
import type { Plan } from '../plan.js';
import { version } from '../version.js';

/** What led to a result. A merge's flags do not say how its shards were run. */
export type Source = Omit<Plan, 'method' | 'options'> & {
  isMerge?: boolean;
  /** What the questionnaire preset makes of answers that were analysed as a table. */
  questionnaire?: (Notice & { rank: number }) | undefined;
};

/** A result, with all that is said about it. */
export interface Outcome<R = Result | RankResult> extends Source {
  result: R;
  /** From the reader, the command line and the analysis. */
  warnings: Notice[];
  /** Those that mean that the rank is likely to mislead. */
  misleading: Notice[];
  /** The rest, but for the columns set aside, which are shown with the provenance. */
  others: Notice[];
  /** What to run instead. */
  command?: string | undefined;
  /** When to run it, if not always. */
  condition?: string | undefined;
  provenance: Provenance;
  rotation?: Rotation | undefined;
}

/** The flags that change no number. */
const PRESENTATION = [...OUTPUT_FILES, 'json', 'vectors', 'threads', 'memoryLimit'];

/** Someone who typed "npx flippa", or "npm start" in a clone, may have no "flippa" on their path. */
function asTyped(command: string): string {
  const { npm_lifecycle_event: script, npm_package_name: project } = process.env;
  if (script === 'start' && project === 'flippa') return command.replace(/^flippa/, 'npm start --');
  return script === 'npx' ? `npx ${command}` : command;
}

export function outcomeOf<R extends Result | RankResult>(result: R, source: Source, flags: object): Outcome<R> {
  const { input, preset, isMerge, covariates } = source;
  const options = flags as CommandOptions;
  const advice = advise({ ...input, options: isMerge ? { ...options, preset: 'none' } : options, preset, result });
  const repeated = {
    ...options,
    ...Object.fromEntries(PRESENTATION.map((name) => [name, undefined])),
    seed: result.settings.seed,
  };
  const warnings = [...source.warnings, ...advice.warnings];
  return {
    ...source,
    result,
    warnings,
    others: warnings.filter((warning) => !advice.misleading.includes(warning) && warning.code !== 'COLUMNS_SET_ASIDE'),
    misleading: advice.misleading,
    command: advice.options && !isMerge ? asTyped(commandFor(input.path, advice.options)) : undefined,
    condition: advice.condition,
    provenance: {
      version: version(),
      file: input.name,
      command: isMerge ? undefined : commandFor(input.path, repeated),
      log: options.log === true,
      covariates: covariates?.names,
      columnsSetAside: input.origin.setAside ?? [],
    },
  };
}
