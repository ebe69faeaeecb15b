import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Options, RotationMethod } from '../../../types/index.js';
import { ROTATIONS } from '../../core/methods/rotate.js';

export const OUTPUT_FILES = ['scores', 'loadings', 'denoised', 'plot', 'report'] as const;

export type OutputKind = (typeof OUTPUT_FILES)[number];

export interface OutputFlags extends Partial<Record<OutputKind, string>>, Pick<Options, 'components' | 'vectors'> {
  json?: boolean;
  rotate?: RotationMethod;
  colorBy?: string;
}

/** The flags that need a whole result. */
export const RESULT_FLAGS = [...OUTPUT_FILES, 'components', 'rotate', 'colorBy'];

function toComponents(text: string): Options['components'] {
  if (text === 'clear') return text;
  if (/^\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number, or clear.');
}

export function addOutputFlags(command: Command): Command {
  return command
    .optionsGroup('Output:')
    .option('--json', 'print the result as JSON, and nothing else')
    .option('--vectors', 'add loadings and scores to the JSON')
    .option('--plot <file>', 'write the scree plot, as .svg')
    .option('--report <file>', 'write a one-page report, as .html')
    .option('--scores <file>', "write each row's scores, as .csv, .tsv, .npy or PLINK's .eigenvec")
    .option('--loadings <file>', "write each column's loadings, as .csv, .tsv or .npy")
    .option('--denoised <file>', 'write the data rebuilt from the components, likewise')
    .option('--components <count>', 'how many those hold: a number, or clear (default: the rank)', toComponents)
    .addOption(new Option('--rotate <method>', 'rotate the loadings and scores').choices(ROTATIONS))
    .option('--color-by <column>', "colour the report's scores by a column, which is not analysed, or by FILE:name");
}

export const needsVectors = ({
  vectors,
  scores,
  loadings,
  denoised,
  report,
  rotate,
  components,
}: OutputFlags): boolean => Boolean(vectors ?? scores ?? loadings ?? denoised ?? report ?? rotate ?? components);
