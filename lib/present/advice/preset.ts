import type { Preset } from '../../../types/index.js';
import type { AnyNamedMatrix } from '../../../types/io.js';
import {
  countOf,
  deviationOf,
  levelsOf,
  meansOf,
  type Profile,
  profileOf,
  sampleRows,
  transposed,
  variancesOf,
} from './profile.js';

// These limits are rules of thumb. They choose what to suggest, and never change an analysis.

/** With fewer columns, a preset that estimates each row's own noise has too little to go on. */
const FEWEST_COUNT_COLUMNS = 20;
const FEWEST_ASSAY_COLUMNS = 200;

/** No logarithm of an intensity is as large as this. */
const LARGEST_LOGARITHM = 100;

const HIGHEST_ANSWER = 10;

/** What each preset is for, to follow "The data look like". */
export const PRESET_SUBJECTS: Record<Preset, string> = {
  questionnaire: 'answers to a questionnaire',
  table: 'a table of measurements or answers',
  omics: 'log intensities',
  counts: 'raw counts',
  genotypes: 'allele counts',
};

/**
 * On a rating scale, or in an image, many columns reach the same highest value. Counts have no such ceiling: they thin
 * out, so some go a little higher. A few columns far above it, such as an ID or an age, do not hide it.
 */
export function hasCeiling({ columns }: Profile): boolean {
  const many = Math.max(2, columns.length / 4);
  const tops = columns.largest.slice().sort().reverse();
  for (let above = 0; above <= many && above < tops.length; above++) {
    const isApart = above === 0 || tops[above - 1] > tops[above] + 2;
    if (isApart && tops[above + Math.floor(many)] === tops[above]) return true;
  }
  return false;
}

const decileOf = (values: Float64Array, tenth: number): number =>
  values.slice().sort()[Math.floor((tenth * values.length) / 10)];

/** Where even the weakest tenth of the features average this, the numbers are an instrument's readings. */
const LEAST_INTENSITY = 1000;

/** Estimated counts, as Salmon and RSEM give, have fractions among their whole numbers or zeros. */
const areNearlyWhole = ({ wholeShare, zeroShare, columns, most }: Profile): boolean =>
  wholeShare > 0.95 ||
  (columns.length >= FEWEST_ASSAY_COLUMNS && most > LARGEST_LOGARITHM && (wholeShare > 0.25 || zeroShare > 0.02));

/** A count's variance is at least its mean. That of a rating, an age or a height is well below. */
function varyLikeCounts(profile: Profile): { used: number; share: number } {
  const { rows, columns } = profile;
  // The columns that the counts preset keeps.
  const isUsed = (j: number): boolean => columns.nonZeros[j] >= Math.max(2, Math.min(10, rows.length >> 2));
  // With few rows, one variance in ten falls this far below its expectation by chance.
  const least = Math.max(0.1, Math.min(0.7, 1 - 1.3 * Math.sqrt(2 / (rows.length - 1))));
  const [means, variances, used] = [meansOf(profile), variancesOf(profile), countOf(columns, isUsed)];
  return { used, share: countOf(columns, (j) => isUsed(j) && variances[j] >= least * means[j]) / used };
}

function areCounts(profile: Profile): boolean {
  const { rows, least, missingShare } = profile;
  if (least < 0 || missingShare > 0 || !areNearlyWhole(profile) || hasCeiling(profile)) return false;
  const { used, share } = varyLikeCounts(profile);
  const fewest = rows.length < FEWEST_COUNT_COLUMNS ? FEWEST_ASSAY_COLUMNS : FEWEST_COUNT_COLUMNS;
  return used >= fewest && share >= 0.75 && decileOf(meansOf(profile), 1) < LEAST_INTENSITY;
}

/** Genes and species differ in abundance far more than samples do in depth. */
export function hasCountsOfFeaturesInRows(profile: Profile): boolean {
  if (hasCeiling(profile) || profile.most < 3 * HIGHEST_ANSWER) return false;
  const [rows, columns] = [profile.rows, profile.columns].map(({ sums }) => deviationOf(sums.map(Math.log)));
  return (
    profile.rows.length >= Math.max(FEWEST_ASSAY_COLUMNS, 2 * profile.columns.length) &&
    profile.columns.length >= 4 &&
    rows > Math.max(0.8, 2 * columns) &&
    areCounts(transposed(profile))
  );
}

/** Intensities before the logarithm: the features' means span orders of magnitude, and each one's spread follows its mean. */
export function areUnlogged(
  profile: Profile,
  isAssay = profile.columns.length > Math.max(FEWEST_ASSAY_COLUMNS - 1, profile.rows.length),
): boolean {
  const { least, most, columns } = profile;
  if (!isAssay || least < 0 || most < LARGEST_LOGARITHM || columns.length < FEWEST_COUNT_COLUMNS) return false;
  const [means, variances] = [meansOf(profile), variancesOf(profile)];
  if (areNearlyWhole(profile) && decileOf(means, 1) < LEAST_INTENSITY) return false;
  const spreadOfMeans = deviationOf(means.map(Math.log));
  return (
    spreadOfMeans > 0.7 &&
    deviationOf(means.map((mean, j) => Math.log(Math.sqrt(variances[j]) / mean))) < 0.6 * spreadOfMeans
  );
}

export const areGenotypes = (profile: Profile, fewest = FEWEST_ASSAY_COLUMNS): boolean =>
  profile.wholeShare === 1 &&
  profile.least === 0 &&
  profile.most === 2 &&
  profile.columns.length >= fewest &&
  hasCeiling(profile);

/** All but the questionnaire, which the sums do not show. */
export function presetFor(profile: Profile): Preset {
  const { rows, columns, wholeShare, least, most } = profile;
  if (areGenotypes(profile)) return 'genotypes';
  if (areCounts(profile)) return 'counts';
  const isAssay = columns.length >= FEWEST_ASSAY_COLUMNS && columns.length > rows.length;
  return wholeShare < 1 && isAssay && Math.max(most, -least) < LARGEST_LOGARITHM ? 'omics' : 'table';
}

/** The longest inventories have some hundreds of items. */
const [FEWEST_ITEMS, MOST_ITEMS] = [4, 600];

/** The answers that most columns share, and the columns that have other values. */
export interface Scale {
  lowest: number;
  highest: number;
  /** The lowest and highest value of each column that goes beyond the scale. */
  beyond: Map<number, [number, number]>;
}

const modeOf = (values: number[]): number =>
  levelsOf(values).reduce((best, one) =>
    values.filter((x) => x === one).length > values.filter((x) => x === best).length ? one : best,
  );

/** The scale of a table of answers on a few levels, or nothing for other data. */
export function scaleOf(matrix: AnyNamedMatrix): Scale | undefined {
  const { rows, columns } = matrix;
  const sample =
    rows > columns && columns >= FEWEST_ITEMS && columns <= MOST_ITEMS ? sampleRows(matrix, 1000, columns) : [];
  const levels = (sample[0] ?? []).map((_, j) => levelsOf(sample.map((row) => row[j])));
  const items = levels.flatMap((own) => {
    // Up to two other values may be codes, such as 98 and 99.
    const answers = own.filter((value) => Math.abs(value) <= HIGHEST_ANSWER);
    const isItem = own.every(Number.isInteger) && answers.length >= 2 && own.length <= answers.length + 2;
    return isItem ? [answers] : [];
  });
  if (items.length < Math.max(FEWEST_ITEMS, 0.75 * columns)) return undefined;
  const [lowest, highest] = [0, -1].map((end) => modeOf(items.map((answers) => answers.at(end)!)));
  // Small counts thin out at no common value.
  if (items.filter((answers) => answers.at(-1) === highest).length < 0.4 * items.length) return undefined;
  const ranges = levels.map((own, j): [number, [number, number]] => [j, [own[0], own.at(-1)!]]);
  return { lowest, highest, beyond: new Map(ranges.filter(([, [low, high]]) => low < lowest || high > highest)) };
}

/** The value in a matrix of genotypes beside 0, 1 and 2, if there is just one. */
export function fourthGenotype(matrix: AnyNamedMatrix): number | undefined {
  const levels = matrix.columns < FEWEST_ASSAY_COLUMNS ? [] : levelsOf(sampleRows(matrix, 100, 2000).flat());
  const others = levels.filter((value) => value !== 0 && value !== 1 && value !== 2);
  return levels.length === 4 && others.length === 1 && Number.isInteger(others[0]) ? others[0] : undefined;
}

/** The preset that suits a matrix, going by its shape and its cells. */
export function suggestPreset(matrix: AnyNamedMatrix): Preset {
  const profile = profileOf(matrix);
  const preset = presetFor(profile);
  if (preset !== 'table') return preset;
  if (hasCountsOfFeaturesInRows(profile)) return 'counts';
  // A fourth value of 3 is as likely an answer.
  if (profile.wholeShare === 1 && (fourthGenotype(matrix) ?? 3) !== 3) return 'genotypes';
  return scaleOf(matrix) ? 'questionnaire' : 'table';
}

/** Why the cells cannot be what a preset is for. It takes more than another preset fitting better. */
export function misfitOf(preset: Preset, matrix: AnyNamedMatrix): string | undefined {
  const profile = profileOf(matrix);
  const { wholeShare, zeroShare, least, most, columns } = profile;
  const suggested = suggestPreset(matrix);
  const isAssay = columns.length >= FEWEST_ASSAY_COLUMNS;
  if (suggested === preset) return undefined;
  if (preset === 'genotypes') {
    // Dosages, the codes −1, 0 and 1, polyploids and standardised genotypes all fit.
    const isPolyploid = wholeShare === 1 && least === 0 && most <= 8 && hasCeiling(profile);
    if (
      most - least <= 2
        ? suggested !== 'questionnaire' || columns.length >= FEWEST_ASSAY_COLUMNS / 4
        : isAssay && (isPolyploid || (least < 0 && deviationOf(meansOf(profile)) < 0.01))
    )
      return undefined;
    return `the cells are not those of ${isAssay ? 'allele counts, from 0 to 2' : 'hundreds of variants, from 0 to 2'}`;
  }
  if (suggested === 'counts' || suggested === 'genotypes') return `the cells look like ${PRESET_SUBJECTS[suggested]}`;
  if (preset === 'table' || preset === 'questionnaire') return undefined;
  if (suggested === 'questionnaire' && (preset === 'omics' || hasCeiling(profile)))
    return 'the cells look like answers on a scale';
  if (preset === 'counts') {
    if (wholeShare < 0.25 && zeroShare < 0.02) return 'most cells are fractions';
    return varyLikeCounts(profile).share < 0.5 && !isAssay ? 'most columns vary less than counts do' : undefined;
  }
  if (columns.length < FEWEST_COUNT_COLUMNS / 2) return `there are only ${columns.length} columns`;
  const deviations = variancesOf(profile).map(Math.sqrt).filter(Boolean).sort();
  const areMixed = !isAssay && Math.max(most, -least) > LARGEST_LOGARITHM && deviations.at(-1)! > 30 * deviations[0];
  return areMixed ? 'the columns seem to be in different units' : undefined;
}
