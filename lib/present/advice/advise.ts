import type { Preset } from '../../../types/index.js';
import { option, text, warning } from '../../core/support/message.js';
import { type CommandOptions, commandFor } from './command.js';
import { type Evidence, suspectTransposed } from './orientation.js';
import { PRESET_SUBJECTS, presetFor, suggestPreset } from './preset.js';
import { profileOf, transposed } from './profile.js';
import * as remedies from './remedies.js';
import type { Notice, Remedy, Run } from './remedies.js';

export type { Notice, Run };

export interface Advice {
  /** Every warning: the reader's, the analysis's and those made here. */
  warnings: Notice[];
  /** Those of them that mean that the rank is likely to mislead. */
  misleading: Notice[];
  /** The run to make instead, where flags can mend the cause. */
  options?: CommandOptions;
  /** What only the user can know, and must hold for that run to be the better one. It follows "If". */
  condition?: string;
}

/** The matrix is not the one that the user meant, so these are mended before anything is judged from it. */
const MISREAD: Record<string, Remedy | undefined> = {
  NOT_COUNTS: remedies.chooseLayer,
  POSSIBLE_ID: remedies.appending('exclude'),
  POSSIBLE_SUMMARY: undefined,
  MISSING_CODE: remedies.declareMissing,
  LOOKS_LIKE_CORRELATIONS: undefined,
};

/** A preset mends all of these. Each one's own remedy is for the methods that take none. */
const UNPREPARED: Record<string, Remedy | undefined> = {
  PRESET_ADVISED: undefined,
  UNCENTERED: remedies.center,
  DOMINANT_COLUMN: remedies.scale,
  POSSIBLE_SHADOWING: remedies.deflate,
};

/** The noise is not what the method assumes. */
const DEPENDENT: Record<string, Remedy | undefined> = {
  DEPENDENT_COLUMNS: remedies.excludeColumns,
  CENSORED_COLUMNS: remedies.excludeColumns,
  CORRELATED_COLUMNS: remedies.blockColumns,
  CORRELATED_ROWS: remedies.blockRows,
  FEW_BLOCKS: undefined,
};

/** Formats that fix which side holds the features. */
const ORIENTED = ['h5ad', '10x', 'bed'];

function checkOrientation({ matrix, origin, options, preset }: Run): Evidence | undefined {
  // These flags describe the rows or the columns, so the user has looked at which is which.
  const isSettled =
    options.covariates !== undefined || remedies.groupsRows(options) || options.blockColumns !== undefined;
  if (isSettled || (ORIENTED.includes(origin.format) && !options.transpose)) return undefined;
  const heading = origin.setAside?.find(({ reason }) => reason === 'row names')?.name;
  const evidence = suspectTransposed(matrix, preset, options.transpose ? undefined : heading);
  return options.transpose && (!evidence?.isStrong || evidence.rowNames) ? undefined : evidence;
}

function transposeWarning({ reason, isStrong }: Evidence, { transpose }: CommandOptions): Notice {
  const verb = isStrong ? (transpose ? 'Leave out' : 'Add') : 'If they are, add';
  return warning(
    'POSSIBLE_TRANSPOSE',
    text`${reason}. Rows must be observations, and columns features. ${verb} ${option('transpose')}.`,
  );
}

/** Counts and genotypes can mislead without any other sign. */
function presetWarning({ matrix, options, preset, result }: Run): Notice[] {
  const { center, blocks } = result.settings;
  if (preset || options.preset === 'none' || center === 'totals' || blocks || options.method === 'permpa') return [];
  const suggested = suggestPreset(matrix);
  if (suggested !== 'counts' && suggested !== 'genotypes') return [];
  const harm =
    suggested === 'counts'
      ? 'Differences in depth and a few large counts then pass for components'
      : 'Linked variants then pass for components';
  const message = text`The cells look like ${PRESET_SUBJECTS[suggested]}. ${harm}. Use ${option('preset', suggested)}.`;
  return [warning('PRESET_ADVISED', message)];
}

function apply(
  table: Record<string, Remedy | undefined>,
  options: CommandOptions,
  warnings: Notice[],
  run: Run,
): CommandOptions {
  return warnings.reduce((mended, own) => table[own.code]?.(mended, own, run) ?? mended, options);
}

const differ = (a: CommandOptions, b: CommandOptions): boolean => commandFor('-', a) !== commandFor('-', b);

function prepare(options: CommandOptions, warnings: Notice[], run: Run): CommandOptions {
  const causes = warnings.filter(({ code }) => code in UNPREPARED);
  if (causes.length === 0) return options;
  // Someone who left the means in, and was not warned of them, has a reason to.
  const onlyShadowed =
    causes.every(({ code }) => code === 'POSSIBLE_SHADOWING') && run.result.settings.center !== 'columns';
  const preset = onlyShadowed
    ? undefined
    : remedies.withPreset(options, run.preset ?? (options.preset === 'table' ? 'table' : suggestPreset(run.matrix)));
  return preset && (differ(preset, options) || differ(options, run.options))
    ? preset
    : apply(UNPREPARED, options, causes, run);
}

function turn(evidence: Evidence, { matrix, options, preset }: Run): CommandOptions {
  const turned = {
    ...options,
    ...(evidence.rowNames && { rowNames: evidence.rowNames }),
    transpose: options.transpose ? undefined : true,
  };
  if (preset || options.preset === 'none' || options.center !== undefined) return turned;
  // A column of wavelengths would distort the profile, and spectra take no other preset.
  const suggested: Preset = evidence.rowNames ? 'table' : presetFor(transposed(profileOf(matrix)));
  return remedies.withPreset(turned, suggested) ?? turned;
}

function mend(misleading: Notice[], evidence: Evidence | undefined, run: Run): CommandOptions {
  // The other warnings are about the matrix the wrong way round, or about another matrix.
  if (evidence?.isStrong) return turn(evidence, run);
  if (misleading.some(({ code }) => code === 'LOOKS_LIKE_CORRELATIONS')) return run.options;
  const read = apply(MISREAD, run.options, misleading, run);
  if (read.layer !== run.options.layer) return read;
  const prepared = prepare(read, misleading, run);
  // What was taken for noise changes with the preparation, so it is judged again by the next run.
  if (differ(prepared, run.options)) {
    return apply(
      DEPENDENT,
      prepared,
      misleading.filter(({ code }) => code === 'DEPENDENT_COLUMNS'),
      run,
    );
  }
  return apply(DEPENDENT, prepared, misleading, run);
}

/** Sorts a run's warnings, adds those that need the file's names, and works out what to run instead. */
export function advise(run: Run): Advice {
  const evidence = checkOrientation(run);
  const warnings = [
    ...(evidence ? [transposeWarning(evidence, run.options)] : []),
    ...run.matrix.warnings,
    ...(evidence?.isStrong ? [] : presetWarning(run)),
    ...run.result.warnings,
  ];
  const misleads = ({ code }: Notice): boolean =>
    code === 'POSSIBLE_TRANSPOSE'
      ? Boolean(evidence?.isStrong)
      : [MISREAD, UNPREPARED, DEPENDENT].some((table) => code in table);
  const misleading = warnings.filter(misleads);
  const options = mend(misleading, evidence, run);
  if (!differ(options, run.options)) return { warnings, misleading };
  // Rows that are sorted by group resemble their neighbours too, and blocks would then hide the groups.
  const addsRowBlocks = options.blockRows !== run.options.blockRows;
  return {
    warnings,
    misleading,
    options,
    ...(addsRowBlocks && { condition: 'the rows are a series, and not just sorted by group' }),
  };
}
