import type { AnyNamedMatrix } from '../../../types/io.js';
import { describe } from '../../core/errors.js';
import { areGenotypes, hasCeiling, hasCountsOfFeaturesInRows } from './preset.js';
import { countOf, deviationOf, meansOf, type Profile, profileOf, transposed, variancesOf } from './profile.js';

/** Why the features seem to be in the rows. */
export interface Evidence {
  /** The start of a sentence. */
  reason: string;
  /** Whether it is enough to advise a transposed run, and not only to mention one. */
  isStrong: boolean;
  /** A column that was read as data, but names the rows. */
  rowNames?: string;
}

/** Ensembl, RefSeq, Affymetrix, Illumina, dbSNP, TAIR, FlyBase and WormBase, sequence variants, and numbered features. */
const FEATURE_ID =
  /^(ENS[A-Z]*[GTP]\d{6,}|[NX][MRP]_\d{5,}|\w+_at$|ILMN_\d+|cg\d{8}|rs\d+$|AT[1-5CM]G\d{5}|FBgn\d+|WBGene\d+|[ACGT]{50,}$|(gene|probe|protein|snp|otu|asv)[ _.-]?\d+$)/i;

/** Symbols have no common form, but any long list of them has some of these genes and families. */
const GENE_SYMBOL =
  /^(ACTB|GAPDH|TP53|A1BG|A2M|B2M|MALAT1|EGFR|BRCA[12]|MYC|PTEN|KRAS|EEF1A1|RP[LS]\d+A?|ZNF\d+|SLC\d+A\d+|KRT\d+|COL\d+A\d|MT-(CO|ND)\d)$/i;

/** Cell barcodes, and the samples of GEO, SRA, TCGA and GTEx. */
const SAMPLE_ID = /(^|[_:-])[ACGT]{12,40}(-\d+)?$|^(GSM\d{4,}|[SED]RR\d{5,}|TCGA[-.]\w\w[-.]|GTEX[-.])/;

const WAVELENGTH = /^X?(\d+(?:\.\d+)?) ?(nm|[uµ]m|cm-1|cm⁻¹|1\/cm)?$/i;
const WAVELENGTH_HEADING = /^(wave ?(length|number)|raman[ _]shift|lambda\b|nm$|cm-1$)/i;

const mostMatch = (names: readonly string[], pattern: RegExp): boolean =>
  names.length >= 3 && names.filter((name) => pattern.test(name)).length > names.length / 2;

function areWavelengths(names: readonly string[]): boolean {
  if (names.length < 20 || !names.every((name) => WAVELENGTH.test(name))) return false;
  if (WAVELENGTH.exec(names[0])![2]) return true;
  const values = names.map((name) => Number(WAVELENGTH.exec(name)![1]));
  const step = (values.at(-1)! - values[0]) / (values.length - 1);
  const isEven = values.every((value, k) => k === 0 || Math.abs((value - values[k - 1]) / step - 1) < 0.3);
  const isWithin = (low: number, high: number): boolean => values.every((value) => value >= low && value <= high);
  // Steps of 1 are as likely to be serial numbers, and the last range is that of years.
  return isEven && Math.abs(step) !== 1 && isWithin(180, 25_000) && !isWithin(1700, 2100);
}

function kindOfFeatures(names: readonly string[] | null): string | undefined {
  if (!names) return undefined;
  if (mostMatch(names, FEATURE_ID) || names.filter((name) => GENE_SYMBOL.test(name)).length >= 3)
    return 'genes or other features';
  return areWavelengths(names) ? 'wavelengths' : undefined;
}

function isMonotone(matrix: AnyNamedMatrix): boolean {
  if ('indptr' in matrix || matrix.rows < 20) return false;
  const step = (i: number): number =>
    Math.sign(matrix.data[(i + 1) * matrix.columns] - matrix.data[i * matrix.columns]);
  return Array.from({ length: matrix.rows - 1 }, (_, i) => step(i)).every((sign) => sign !== 0 && sign === step(0));
}

function fromNames(matrix: AnyNamedMatrix, rowHeading?: string): Evidence | undefined {
  const { rowNames, columnNames } = matrix;
  const kind = kindOfFeatures(rowNames) ?? (rowHeading && WAVELENGTH_HEADING.test(rowHeading) && 'wavelengths');
  if (kind && rowNames) return { reason: `The rows are named like ${kind} (${describe(rowNames[0])})`, isStrong: true };
  if (!columnNames) return undefined;
  const [first] = columnNames;
  if (WAVELENGTH_HEADING.test(first) && isMonotone(matrix)) {
    return { reason: `The column ${describe(first)} gives each row a wavelength`, isStrong: true, rowNames: first };
  }
  if (!mostMatch(columnNames, SAMPLE_ID)) return undefined;
  return { reason: `The columns are named like cells or samples (${describe(columnNames.at(-1))})`, isStrong: true };
}

/** Samples are alike in spread, while genes differ widely in level or in spread. */
function hasAlikeColumnsAndUnlikeRows(profile: Profile): boolean {
  const spreads = variancesOf(profile).sort();
  if (hasCeiling(profile) || !(spreads.at(-1)! < 25 * spreads[0])) return false;
  const { rows, columns } = profile;
  const mean = rows.sums.reduce((sum, value) => sum + value) / (rows.length * columns.length);
  const sizes = variancesOf(transposed(profile))
    .map((own, i) => own + (rows.sums[i] / columns.length - mean) ** 2)
    .sort();
  // In Gaussian noise of 6 or more columns, this ratio of deciles is under 5.
  return sizes[Math.floor(0.9 * rows.length)] > 6 * sizes[Math.floor(0.1 * rows.length)];
}

function fromShape(matrix: AnyNamedMatrix, preset: unknown): Evidence | undefined {
  const { rows, columns } = matrix;
  const reason = `There are ${rows} rows and only ${columns} columns, as when the rows are genes`;
  const isTall = rows >= 2000 && rows >= 20 * columns;
  if (isTall && (preset === 'omics' || preset === 'genotypes')) return { reason, isStrong: true };
  const profile = profileOf(matrix);
  const emptyShare = (side: Profile['rows']): number => countOf(side, (k) => side.nonZeros[k] === 0) / side.length;
  const isCounts =
    profile.wholeShare === 1 && profile.least === 0 && profile.missingShare === 0 && !hasCeiling(profile);
  if (
    isCounts &&
    Math.min(rows, columns) >= 100 &&
    emptyShare(profile.rows) > 0.2 &&
    emptyShare(profile.columns) < 0.01
  ) {
    return { reason: 'Many rows are all zeros, as genes often are and cells are not', isStrong: true };
  }
  if (hasCountsOfFeaturesInRows(profile)) {
    return {
      reason: 'The totals of the rows differ far more than those of the columns, as those of genes or species do',
      isStrong: true,
    };
  }
  // Variants differ in their frequency, while each person's mean over hundreds of them is nearly the same.
  const turned = transposed(profile);
  if (
    areGenotypes(turned) &&
    columns >= 20 &&
    deviationOf(meansOf(turned)) > Math.max(0.2, 3 * deviationOf(meansOf(profile))) &&
    (preset === 'genotypes' || (preset === undefined && columns >= 50))
  ) {
    return {
      reason: 'The means of the rows differ far more than those of the columns, as those of variants do',
      isStrong: preset === 'genotypes',
    };
  }
  if (!isTall || columns < 6) return undefined;
  return hasAlikeColumnsAndUnlikeRows(profile) ? { reason, isStrong: preset === 'counts' && columns < 100 } : undefined;
}

/** Signs that a matrix has its features in the rows. `rowHeading` is the heading above the row names. */
export function suspectTransposed(matrix: AnyNamedMatrix, preset: unknown, rowHeading?: string): Evidence | undefined {
  if (kindOfFeatures(matrix.columnNames) || mostMatch(matrix.rowNames ?? [], SAMPLE_ID)) return undefined;
  return fromNames(matrix, rowHeading) ?? fromShape(matrix, preset);
}
