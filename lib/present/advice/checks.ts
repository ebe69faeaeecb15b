// The warnings that need the file, or the flags as the user gave them. docs/warnings.md states each rule.
import { joined, option, partsOf, type Text, text, warning } from '../../core/support/message.js';
import { counted, listSome } from '../../core/support/phrases.js';
import { areUnlogged, fourthGenotype, misfitOf, PRESET_SUBJECTS, scaleOf, suggestPreset } from './preset.js';
import { profileOf, sampleRows, variancesOf } from './profile.js';
import { flagFor, hasWeights, type Notice, type Run, takesFit, toLeaveOut, withPreset } from './remedies.js';

type Check = (run: Run) => Notice | undefined;

const columnsNamed = (columns: readonly number[], { origin }: Run): string => listSome(columns.map(origin.column));

/** Two columns whose pairs tell the rows apart, and fill most of a grid: a person and an item. */
function hasTwoKeys(rows: number[][]): boolean {
  const keys = rows[0].map((_, j) => rows.map((row) => row[j])).filter((cells) => cells.every(Number.isInteger));
  const isGrid = (first: number[], second: number[]): boolean => {
    const [height, width] = [first, second].map((cells) => new Set(cells).size);
    const pairs = new Set(first.map((value, i) => `${value} ${second[i]}`)).size;
    return Math.min(height, width) >= 3 && pairs === rows.length && height * width <= 2 * pairs;
  };
  return keys.some((first, k) => keys.slice(0, k).some((second) => isGrid(first, second)));
}

/** With fewer rows, two columns may well be all that there is. */
const FEWEST_LONG_ROWS = 20;

const fewColumns: Check = ({ matrix, origin, options }) => {
  const [rows, columns] = options.transpose ? [matrix.columns, matrix.rows] : [matrix.rows, matrix.columns];
  if (rows < FEWEST_LONG_ROWS || columns > 4 || options.columns !== undefined) return undefined;
  const others = origin.setAside?.filter(({ reason }) => reason !== 'row names' && reason !== 'empty').length ?? 0;
  const pivot = 'If the table is in long form, with one value in each row, pivot it to a column for each variable.';
  const sample = sampleRows(matrix, 100_000, 4);
  if (columns <= 2 && others > 0) {
    const count = `${counted(columns, 'column')} of numbers, beside ${others} set aside`;
    return warning('FEW_COLUMNS', `The rank comes from only ${count}. ${pivot}`);
  }
  if (sample.length === 0 || options.transpose) return undefined;
  // No measurement has sixteen digits, as the genotypes of a person do when nothing separates them.
  if (
    columns <= 2 &&
    sample.filter((row) => row.some((value) => value > 1e15 && Number.isInteger(value))).length > sample.length / 2
  ) {
    return warning(
      'FEW_COLUMNS',
      'A long run of digits was read as one number. If each digit is a value, put spaces between them.',
    );
  }
  return columns > 2 && hasTwoKeys(sample)
    ? warning('FEW_COLUMNS', `Two of the ${columns} columns only number the rows, as a person and an item do. ${pivot}`)
    : undefined;
};

/** A count that never varies is a setting or a total, and the counts preset would take it for a feature that defies depth. */
const constantCounts: Check = (run) => {
  const { matrix, preset, options } = run;
  if (matrix.rows < 10 || (preset ? options.preset : suggestPreset(matrix)) !== 'counts') return undefined;
  const profile = profileOf(matrix);
  const { sums, nonZeros, largest } = profile.columns;
  const variances = variancesOf(profile);
  const isConstant = (j: number): boolean =>
    nonZeros[j] === matrix.rows && largest[j] !== 1 && variances[j] < 1e-12 * (sums[j] / matrix.rows) ** 2;
  const constant = [...sums.keys()].filter(isConstant);
  if (constant.length === 0 || constant.length > 20) return undefined;
  return warning(
    'CONSTANT_COUNTS',
    text`Every row has the same number in ${columnsNamed(constant, run)}, as no count does. Use ${flagFor('columns', constant, run)}.`,
  );
};

/** Files from surveys hold an age, a duration or a form's status among the items. */
const offScale: Check = (run) => {
  const scale = run.options.columns === undefined ? scaleOf(run.matrix) : undefined;
  if (!scale) return undefined;
  const { lowest, highest, beyond } = scale;
  // Neighbours with the same range are items on a scale of their own.
  const isAlone = (j: number): boolean => [j - 1, j + 1].every((k) => beyond.get(k)?.[1] !== beyond.get(j)![1]);
  // One step further is an answer that few gave.
  const isFar = ([low, high]: [number, number]): boolean =>
    high > highest + 1 || low < lowest - 1 || (low < lowest && high < highest - 1);
  const odd = [...beyond].filter(([j, range]) => isAlone(j) && isFar(range)).map(([j]) => j);
  if (odd.length === 0 || odd.length > run.matrix.columns / 4) return undefined;
  return warning(
    'OFF_SCALE_COLUMNS',
    text`Most columns hold answers from ${lowest} to ${highest}, but not ${columnsNamed(odd, run)}. To analyse the items
      alone, use ${flagFor('columns', odd, run)}.`,
  );
};

const HARM = {
  counts: 'Differences in depth and a few large counts then pass for components',
  genotypes: 'Linked variants then pass for components',
};

const presetFit: Check = (run) => {
  const { matrix, options, preset, result } = run;
  const { center, blocks } = result.settings;
  // A preset that no flag named is the format's own.
  if (options.preset === 'none' || (preset && !options.preset) || hasWeights(options)) return undefined;
  const suggested = suggestPreset(matrix);
  if (!options.log && areUnlogged(profileOf(matrix), preset === 'omics' || undefined)) {
    return warning(
      'NOT_LOGGED',
      text`The cells look like intensities, whose noise and effects multiply. Without logarithms, that passes for more
        components. Use ${option('log', true)}.`,
    );
  }
  if (preset) {
    const fourth = preset === 'genotypes' ? fourthGenotype(matrix) : undefined;
    if (fourth !== undefined) {
      return warning(
        'MISSING_CODE',
        text`Found ${fourth} beside the genotypes 0, 1 and 2. If it means "missing", add ${option('missingValues', `${fourth}`)}.`,
      );
    }
    const misfit = withPreset(options, suggested) && misfitOf(preset, matrix);
    if (!misfit) return undefined;
    return warning(
      'PRESET_MISFIT',
      text`The ${preset} preset is for ${PRESET_SUBJECTS[preset]}, but ${misfit}. Use ${option('preset', suggested)}.`,
    );
  }
  // Counts and genotypes can mislead without any other sign.
  if (center === 'totals' || blocks || options.method === 'permpa') return undefined;
  if (suggested !== 'counts' && suggested !== 'genotypes') return undefined;
  return warning(
    'PRESET_ADVISED',
    text`The cells look like ${PRESET_SUBJECTS[suggested]}. ${HARM[suggested]}. Use ${option('preset', suggested)}.`,
  );
};

/** The shares of missing cells from which filling in means misleads: scattered, and in a pattern. */
const [MANY_GAPS, PATTERNED_GAPS] = [0.3, 0.05];

/** Whether most gaps lie in sets that several rows share, as with booklets, or in runs, as at the ends of spectra. */
function arePatterned(rows: number[][]): boolean {
  const gapsOf = (row: number[]): number[] => [...row.keys()].filter((j) => Number.isNaN(row[j]));
  const sets = rows.map(gapsOf).filter(({ length }) => length > 0 && length < rows[0].length);
  const counts = new Map<string, number>();
  for (const gaps of sets) counts.set(gaps.join(), (counts.get(gaps.join()) ?? 0) + 1);
  const inPattern = sets.flatMap((gaps) =>
    gaps.length >= 3 && counts.get(gaps.join())! >= 5 ? gaps : gaps.filter((j, k) => gaps[k + 4] === j + 4),
  );
  return inPattern.length > sets.flat().length / 2;
}

const gaps: Check = ({ matrix, preset, result: { settings } }) => {
  const { missing, center, scale, correction, comparison } = settings;
  const canFit = takesFit(preset) && center === 'columns' && typeof scale === 'boolean' && comparison !== 'pairwise';
  if (missing !== 'mean' || correction !== 'projection' || !canFit) return undefined;
  const { missingShare } = profileOf(matrix);
  if (missingShare < PATTERNED_GAPS) return undefined;
  const isPatterned = arePatterned(sampleRows(matrix, 300, 2000));
  if (missingShare < MANY_GAPS && !isPatterned) return undefined;
  return warning(
    'MANY_GAPS',
    text`${Math.round(100 * missingShare)}% of the cells are missing${isPatterned ? ', in a pattern' : ''}, and filling them
      with means can add components. Use ${option('missing', 'fit')}, which fits the components to the other cells.`,
  );
};

/** Twice the customary 5%. */
const HIGH_ERROR_LEVEL = 0.1;

const errorLevel: Check = ({ options, result: { rank, settings } }) => {
  const { trials, quantile, threshold } = settings;
  const level = 1 - Math.floor(quantile * trials + 1e-9) / (trials + 1);
  if (level <= HIGH_ERROR_LEVEL + 1e-9 || rank === 0 || threshold > 0 || options.alpha !== undefined) return undefined;
  const cause = `${counted(trials, 'trial')}${quantile < 1 ? ` and a quantile of ${quantile}` : ''}`;
  return warning(
    'HIGH_ERROR_LEVEL',
    text`With ${cause}, pure noise shows a component in up to ${Math.round(100 * level)}% of runs. For 5%, use
      ${option('trials', 19)} or more${quantile < 1 ? text` and leave out ${option('quantile')}` : ''}.`,
  );
};

/** While the matrix may hold an ID or a code, its cells say little of what kind of data it is. */
export function checkRun(run: Run, isMisread: boolean): Notice[] {
  const checks = [fewColumns, ...(isMisread ? [] : [constantCounts, presetFit, offScale, gaps]), errorLevel];
  return checks.flatMap((check) => check(run) ?? []);
}

/** The library can only say which rows to leave out. Here the warning on relatives gains the flag. */
export function withFlag(notice: Notice, run: Run): Notice {
  const flags: Text[] =
    notice.code === 'LOCALIZED_COMPONENT'
      ? toLeaveOut(notice).map(({ kind, indices }) => flagFor(kind, indices, run))
      : [];
  return flags.length === 0
    ? notice
    : warning(notice.code, text`${partsOf(notice)} Use ${joined(flags, ' ')}.`, run.matrix);
}
