import type { Preset } from '../../../types/index.js';
import { option, text, warning } from '../../core/support/message.js';
import { type CommandOptions, commandFor } from './command.js';
import { type Evidence, suspectTransposed } from './orientation.js';
import { checkRun, withFlag } from './checks.js';
import { areUnlogged, presetFor, suggestPreset } from './preset.js';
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
  POSSIBLE_ID: remedies.leaveOut,
  UNLIKE_SAMPLES: remedies.leaveOut,
  CONSTANT_COUNTS: remedies.leaveOut,
  FEW_COLUMNS: undefined,
  POSSIBLE_SUMMARY: undefined,
  MISSING_CODE: remedies.declareMissing,
  LOOKS_LIKE_CORRELATIONS: undefined,
};

/** The flags do not suit the data. */
const UNSUITED: Record<string, Remedy | undefined> = {
  NOT_LOGGED: remedies.takeLogarithms,
  PRESET_MISFIT: remedies.changePreset,
  MANY_GAPS: remedies.fitGaps,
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
  DEPENDENT_COLUMNS: remedies.mendDependence,
  CENSORED_COLUMNS: remedies.excludeNamed,
  CORRELATED_COLUMNS: remedies.blockColumns,
  CORRELATED_ROWS: remedies.blockRows,
  FEW_BLOCKS: undefined,
  ITEM_DIFFICULTY: undefined,
};

/** Only the user knows whether to leave out what these name. They are offered when nothing else is amiss. */
const CONDITIONS: Record<string, string | undefined> = {
  OFF_SCALE_COLUMNS: 'only the items are wanted',
  LOCALIZED_COMPONENT: 'those are relatives or repeats',
};

/** Formats that fix which side holds the features. */
const ORIENTED = ['h5ad', '10x', 'bed'];

/** A file that has been read, and the flags for its analysis. */
type Planned = Omit<Run, 'result'>;

function checkOrientation({ matrix, origin, options, preset }: Planned): Evidence | undefined {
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

function turn(evidence: Evidence, { matrix, options, preset }: Planned): CommandOptions {
  const turned = {
    ...options,
    ...(evidence.rowNames && { rowNames: evidence.rowNames }),
    transpose: options.transpose ? undefined : true,
  };
  if (preset || options.preset === 'none' || options.center !== undefined) return turned;
  // A column of wavelengths would distort the profile, and spectra take no other preset.
  const profile = transposed(profileOf(matrix));
  if (!evidence.rowNames && areUnlogged(profile))
    return remedies.withPreset({ ...turned, log: true }, 'omics') ?? turned;
  const suggested: Preset = evidence.rowNames ? 'table' : presetFor(profile);
  return remedies.withPreset(turned, suggested) ?? turned;
}

/** Whether the features seem to be in the rows, which needs no analysis. With strong signs, the flags to use instead. */
export function adviseOrientation(planned: Planned): { warning: Notice; options?: CommandOptions } | undefined {
  const evidence = checkOrientation(planned);
  const warning = evidence && transposeWarning(evidence, planned.options);
  return warning && { warning, ...(evidence.isStrong && { options: turn(evidence, planned) }) };
}

function mend(misleading: Notice[], run: Run): CommandOptions {
  const only = (code: string): Notice[] => misleading.filter((own) => own.code === code);
  // No flag makes these files into the matrix that was meant.
  if (only('LOOKS_LIKE_CORRELATIONS').length + only('FEW_COLUMNS').length > 0) return run.options;
  const read = apply(MISREAD, run.options, misleading, run);
  if (read.layer !== run.options.layer) return read;
  const suited = apply(UNSUITED, read, misleading, run);
  const prepared = differ(suited, read) ? suited : prepare(read, misleading, run);
  // What was taken for noise changes with the preparation, so it is judged again by the next run.
  return apply(DEPENDENT, prepared, differ(prepared, run.options) ? only('DEPENDENT_COLUMNS') : misleading, run);
}

/** Sorts a run's warnings, adds those that need the file, and works out what to run instead. */
export function advise(run: Run): Advice {
  const orientation = adviseOrientation(run);
  // With strong signs, the other warnings are about the matrix the wrong way round.
  const turned = orientation?.options;
  const isMisread = turned !== undefined || run.matrix.warnings.some(({ code }) => MISREAD[code]);
  const checked = checkRun(run, isMisread);
  const isRepeated = ({ code }: Notice): boolean =>
    code === 'MANY_MISSING' && checked.some((own) => own.code === 'MANY_GAPS');
  const warnings = [
    ...(orientation ? [orientation.warning] : []),
    ...run.matrix.warnings,
    ...checked,
    ...run.result.warnings.filter((own) => !isRepeated(own)).map((own) => withFlag(own, run)),
  ];
  const misleads = ({ code }: Notice): boolean =>
    code === 'POSSIBLE_TRANSPOSE'
      ? turned !== undefined
      : code === 'HIGH_ERROR_LEVEL' || [MISREAD, UNSUITED, UNPREPARED, DEPENDENT].some((table) => code in table);
  const misleading = warnings.filter(misleads);
  const options = apply({ HIGH_ERROR_LEVEL: remedies.usualTrials }, turned ?? mend(misleading, run), misleading, run);
  if (differ(options, run.options)) {
    // Rows that are sorted by group resemble their neighbours too, and blocks would then hide the groups.
    const addsRowBlocks = options.blockRows !== run.options.blockRows;
    const condition = addsRowBlocks && { condition: 'the rows are a series, and not just sorted by group' };
    return { warnings, misleading, options, ...condition };
  }
  for (const notice of warnings) {
    const condition = CONDITIONS[notice.code];
    const narrowed = condition && remedies.leaveOut(options, notice, run);
    if (narrowed) return { warnings, misleading: [...misleading, notice], options: narrowed, condition };
  }
  return { warnings, misleading };
}
