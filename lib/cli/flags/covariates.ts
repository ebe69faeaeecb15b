import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import type { AnnotationColumn } from '../../../types/io.js';
import { describe, invalidInput, invalidOption } from '../../core/errors.js';
import { listSome } from '../../core/support/phrases.js';
import { type Covariates, toCovariates } from '../covariates/indicators.js';
import { alignRows, type RowFile } from '../covariates/row-file.js';
import { collect } from './parse.js';
import type { Input } from './reading.js';

export interface CovariateFlags {
  covariates?: string[];
  covariateColumns?: string[];
  categorical?: string[];
  transpose?: boolean;
}

export function addCovariateFlags(command: Command): Command {
  return command
    .optionsGroup('Covariates, the known effects to remove:')
    .option(
      '--covariates <list|file>',
      'columns of the data, such as batch,age; or a file, matched by row name',
      collect,
    )
    .option('--covariate-columns <list>', 'which columns of that file (default: all)', collect)
    .option('--categorical <list>', 'covariates whose numbers name groups; text always does', collect);
}

/** A column's name may hold a slash or a point, as "mg/dl" does, so neither alone makes a path. */
export const isPath = (word: string): boolean =>
  /\.(csv|tsv|txt|xlsx|z?sav|parquet|json)(\.gz)?$/i.test(word) || (/[/\\.]/.test(word) && existsSync(word));

export const covariateFiles = ({ covariates = [] }: CovariateFlags): string[] => covariates.filter(isPath);

/** The columns to take out of the data file. */
export function covariateSelection({ covariates = [] }: CovariateFlags): string[] | undefined {
  const names = covariates.filter((word) => !isPath(word));
  return names.length > 0 ? names : undefined;
}

export function checkCovariateFlags(flags: CovariateFlags): void {
  if (flags.transpose && covariateSelection(flags)) {
    throw invalidOption(
      'With --transpose, a column of the file describes the features, and --covariates must describe the observations. Put them in a second file, with a row for each.',
    );
  }
  const files = covariateFiles(flags);
  if (files.length > 1) throw invalidOption(`--covariates takes one file; got ${files.length}. Join them.`);
  if (flags.covariateColumns && files.length === 0) {
    throw invalidOption(
      '--covariate-columns chooses from a second file. Name one with --covariates, or list the columns there.',
    );
  }
  if (flags.categorical && !flags.covariates)
    throw invalidOption('--categorical describes covariates. Name them with --covariates.');
}

function chooseColumns(path: string, columns: AnnotationColumn[], lists?: string[]): AnnotationColumn[] {
  const named = (name: string): AnnotationColumn | undefined => columns.find((column) => column.name === name.trim());
  const names = lists?.flatMap((list) => (named(list) ? [list] : list.split(',')));
  const chosen = names?.map((name) => {
    const column = named(name);
    if (column) return column;
    const known = listSome(
      columns.map((own) => describe(own.name)),
      20,
    );
    throw invalidOption(
      `--covariate-columns names ${describe(name)}, which is not among the covariates of ${JSON.stringify(path)}: ${known}.`,
    );
  });
  if (columns.length === 0)
    throw invalidInput(`${JSON.stringify(path)} has only the names of the rows. Add a column for each covariate.`);
  return chosen ?? columns;
}

/** `own` are the covariates that the data file holds. */
export function resolveCovariates(
  flags: CovariateFlags,
  input: Input,
  own: AnnotationColumn[],
  file?: RowFile,
): Covariates | undefined {
  if (!flags.covariates) return undefined;
  const more = file ? chooseColumns(file.path, alignRows(file, input).others, flags.covariateColumns) : [];
  return toCovariates([...own, ...more], flags.categorical ?? [], input.origin.row);
}
