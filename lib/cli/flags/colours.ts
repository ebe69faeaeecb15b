import type { AnnotationColumn } from '../../../types/io.js';
import { describe, FlipPAError, invalidOption } from '../../core/errors.js';
import { Message, partsOf } from '../../core/support/message.js';
import { listSome } from '../../core/support/phrases.js';
import { alignRows, type RowFile, readRowFile } from '../covariates/row-file.js';
import { type CovariateFlags, covariateSelection, isPath } from './covariates.js';
import { splitFileAndName } from './parse.js';
import type { Input } from './reading.js';

export interface ColourFlags extends CovariateFlags {
  colorBy?: string;
}

/** The column that --color-by names, and the second file that holds it, unless the data's does. */
export interface ColourSource {
  name: string;
  file?: RowFile;
}

const named = (columns: AnnotationColumn[], name: string): AnnotationColumn | undefined =>
  columns.find((column) => column.name === name);

export async function findColours(flags: ColourFlags, covariateFile?: RowFile): Promise<ColourSource | undefined> {
  const { colorBy } = flags;
  if (colorBy === undefined) return undefined;
  if (covariateFile && named(covariateFile.columns, colorBy)) return { name: colorBy, file: covariateFile };
  const { path, name } = splitFileAndName(colorBy);
  if (isPath(path)) {
    const file = await readRowFile(path);
    if (name !== undefined && named(file.columns, name)) return { name, file };
    const names = listSome(
      file.columns.map((column) => describe(column.name)),
      20,
    );
    throw invalidOption(
      `--color-by needs a column of ${JSON.stringify(path)}, as FILE:name. Its columns are ${names}.`,
    );
  }
  if (!flags.transpose) return { name: colorBy };
  throw invalidOption(
    'With --transpose, a column of the file describes the features, and --color-by must describe the observations. Name a column of a second file, as FILE:name.',
  );
}

/** The columns to take out of the data file: the covariates, and last the colours. */
export function annotationSelection(flags: ColourFlags, colours?: ColourSource): string[] | undefined {
  const covariates = covariateSelection(flags);
  return colours && !colours.file ? [...(covariates ?? []), colours.name] : covariates;
}

/** The reader takes every annotation for a covariate, so its complaint about the colours names the wrong flag. */
export function blameColours(error: unknown, colours?: ColourSource): unknown {
  if (!colours || !(error instanceof FlipPAError) || error.option !== 'annotationColumns') return error;
  if (error.message.indexOf('"') !== error.message.indexOf(describe(colours.name))) return error;
  const renamed = partsOf(error).parts.map((part) =>
    typeof part === 'object' && part.kind === 'option' ? { ...part, name: 'colorBy' } : part,
  );
  return invalidOption(new Message(renamed));
}

/** Divides the data file's annotations between the covariates and the colours. A column may be both. */
export function resolveColours(
  flags: ColourFlags,
  input: Input,
  source?: ColourSource,
): { colours?: AnnotationColumn; covariateColumns: AnnotationColumn[] } {
  const { annotations = [] } = input.matrix;
  if (!source) return { covariateColumns: annotations };
  if (source.file) {
    const { key, others } = alignRows(source.file, input);
    return { colours: named(key ? [key, ...others] : others, source.name), covariateColumns: annotations };
  }
  const wanted = (covariateSelection(flags) ?? [])
    .flatMap((list) => (named(annotations, list) ? [list] : list.split(',')))
    .map((name) => named(annotations, name.trim()));
  const colours = named(annotations, source.name) ?? (wanted.length === 0 ? annotations[0] : undefined);
  if (!colours || !wanted.every(Boolean) || !annotations.every((own) => own === colours || wanted.includes(own)))
    throw invalidOption('--color-by takes one column. Beside --covariates, give it and each of them by name.');
  return { colours, covariateColumns: annotations.filter((column) => wanted.includes(column)) };
}
