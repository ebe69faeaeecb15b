import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import type { AnnotationColumn } from '../../../types/io.js';
import { describe, invalidInput, invalidOption } from '../../core/errors.js';
import { counted, listSome } from '../../io/phrases.js';
import { type Covariates, toCovariates } from '../covariates/indicators.js';
import { matchRows, reordered } from '../covariates/match.js';
import { collect } from './parse.js';
import { type Input, loadInput } from './reading.js';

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
const isPath = (word: string): boolean =>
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

async function readCovariateFile(path: string, flags: CovariateFlags, { matrix }: Input): Promise<AnnotationColumn[]> {
  const file = await loadInput(path, {
    annotationColumns: '1-',
    rowNames: false,
    ...(!/\.(z?sav|parquet|json)$/i.test(path) && { header: true }),
  });
  const columns = (file.matrix.annotations ?? []).map(({ name, values }, j) => ({
    name: name || `column ${j + 1}`,
    values,
  }));
  if (matrix.rowNames) {
    const { key, rows } = matchRows(path, columns, matrix.rowNames);
    const others = columns.filter((column) => column !== key);
    return chooseColumns(path, others, flags.covariateColumns).map((column) => reordered(column, rows));
  }
  if (file.matrix.rows !== matrix.rows) {
    throw invalidInput(
      `${JSON.stringify(path)} has ${counted(file.matrix.rows, 'row')} under its header, and the data have ${matrix.rows}. Give it one for each, in the same order, or name the data's rows with --row-names.`,
    );
  }
  return chooseColumns(path, columns, flags.covariateColumns);
}

export async function resolveCovariates(flags: CovariateFlags, input: Input): Promise<Covariates | undefined> {
  if (!flags.covariates) return undefined;
  const [path] = covariateFiles(flags);
  const columns = [...(input.matrix.annotations ?? []), ...(path ? await readCovariateFile(path, flags, input) : [])];
  const covariates = toCovariates(columns, flags.categorical ?? [], input.origin.row);
  if (path && !input.matrix.rowNames) {
    const message = `The data's rows have no names, so those of ${JSON.stringify(path)} were taken in order. If a column of the data names them, give it to --row-names.`;
    covariates.warnings.push({ code: 'COVARIATES_IN_ORDER', message });
  }
  return covariates;
}
