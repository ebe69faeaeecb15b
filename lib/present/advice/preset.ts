import type { Preset } from '../../../types/index.js';
import type { AnyNamedMatrix } from '../../../types/io.js';
import { countOf, type Profile, profileOf, variancesOf } from './profile.js';

// These limits are rules of thumb. They choose what to suggest, and never change an analysis.

/** With fewer columns, a preset that estimates each row's own noise has too little to go on. */
const FEWEST_COUNT_COLUMNS = 20;
const FEWEST_ASSAY_COLUMNS = 200;

/** The `minNonZeros` of the counts preset. */
const COUNT_NON_ZEROS = 10;

/** No logarithm of an intensity is as large as this. */
const LARGEST_LOGARITHM = 100;

/** What each preset is for, to follow "The data look like". */
export const PRESET_SUBJECTS: Record<Preset, string> = {
  questionnaire: 'answers to a questionnaire',
  table: 'a table of measurements or answers',
  omics: 'log intensities',
  counts: 'raw counts',
  genotypes: 'allele counts',
};

/** On a rating scale, or in an image, many columns reach the same highest value. Counts have no such ceiling. */
export const hasCeiling = ({ columns, most }: Profile): boolean =>
  countOf(columns, (j) => columns.largest[j] === most) > Math.max(2, columns.length / 4);

function areCounts(profile: Profile): boolean {
  const { rows, columns, hasMissing } = profile;
  const isUsed = (j: number): boolean => columns.nonZeros[j] >= COUNT_NON_ZEROS;
  const used = countOf(columns, isUsed);
  if (hasMissing || used < FEWEST_COUNT_COLUMNS || hasCeiling(profile)) return false;
  // A count's variance is at least its mean. That of a rating, an age or a height is well below.
  const variances = variancesOf(profile);
  return countOf(columns, (j) => isUsed(j) && variances[j] >= (0.7 * columns.sums[j]) / rows.length) >= 0.8 * used;
}

export function presetFor(profile: Profile): Preset {
  const { rows, columns, areWhole, least, most } = profile;
  const isAssay = columns.length >= FEWEST_ASSAY_COLUMNS;
  if (areWhole && least === 0 && most === 2 && isAssay && hasCeiling(profile)) return 'genotypes';
  if (areWhole) return least === 0 && areCounts(profile) ? 'counts' : 'table';
  return isAssay && columns.length > rows.length && Math.max(most, -least) < LARGEST_LOGARITHM ? 'omics' : 'table';
}

/** The preset that suits a matrix, going by its shape and its cells. */
export const suggestPreset = (matrix: AnyNamedMatrix): Preset => presetFor(profileOf(matrix));
