// Programs whose tables mix their measurements with other numbers, known by the names of their columns.

/** What the columns of a recognised layout mean. Positions count from 0. */
export interface KnownColumns {
  /** For the line that says how the file was read. */
  name: string;
  rowNames?: number;
  /** Where a row's name is unique only within its family. */
  families?: number;
  /** Whether a column is no measurement, even if it holds numbers. */
  isDetail: (column: number) => boolean;
  /** What those columns are, to follow "Set aside columns 3, 4 as". */
  details: string;
}

/** The columns before the genotypes in a .raw file (`--recode A`) and in a .traw file (`--recode A-transpose`). */
const PERSON = /^#?(?:fid|iid|sid|pat|mat|sex|phenotype)$/;
const VARIANT = /^#?(?:chr|snp|\(c\)m|x c m|pos|counted|alt)$/;

function plinkColumns(names: readonly string[]): KnownColumns | undefined {
  const leading = (pattern: RegExp): string[] => {
    const end = names.findIndex((name) => !pattern.test(name));
    return names.slice(0, Math.max(end, 0)).map((name) => name.replace('#', ''));
  };
  const person = leading(PERSON);
  if (['iid', 'pat', 'mat'].every((name) => person.includes(name))) {
    return {
      name: 'PLINK .raw',
      rowNames: person.indexOf('iid'),
      families: person.includes('fid') ? person.indexOf('fid') : undefined,
      // `--recode AD` adds a column for each variant that repeats whether its count is 1.
      isDetail: (j) => j < person.length || names[j]?.endsWith(' het'),
      details: "PLINK's columns other than allele counts",
    };
  }
  const variant = leading(VARIANT);
  if (!['snp', 'pos', 'counted'].every((name) => variant.includes(name))) return undefined;
  return {
    name: 'PLINK .traw',
    rowNames: variant.indexOf('snp'),
    isDetail: (j) => j < variant.length,
    details: "PLINK's columns other than allele counts",
  };
}

const POSITION = ['chr', 'start', 'end', 'strand', 'length'];

/** featureCounts gives each gene's position and length before its counts. Rsubread often keeps only the length. */
function featureCountsColumns(names: readonly string[]): KnownColumns | undefined {
  const gene = names.indexOf('geneid');
  if (gene >= 0 ? !names.includes('length') : !POSITION.every((name) => names.includes(name))) return undefined;
  return {
    name: 'featureCounts',
    rowNames: gene >= 0 ? gene : undefined,
    isDetail: (j) => POSITION.includes(names[j]),
    details: "each gene's position and length",
  };
}

/** MaxQuant measures each sample in several ways at once. The normalised ones come first here. */
const QUANTITIES: [name: string, pattern: RegExp][] = [
  ['LFQ intensities', /^lfq intensity ./],
  ['corrected reporter intensities', /^reporter intensity corrected \d/],
  ['reporter intensities', /^reporter intensity \d/],
  ['normalized ratios', /^ratio h[/ ]l normalized ./],
  // "Intensity L" and "Intensity H" are sums over the samples.
  ['intensities', /^intensity (?!(?:l|m|h)$)./],
  ['iBAQ values', /^ibaq (?!peptides$)./],
];

/** The columns that name the rows of proteinGroups.txt. */
const PROTEIN = ['protein ids', 'majority protein ids'];

function maxQuantColumns(names: readonly string[]): KnownColumns | undefined {
  const isPeptides = names.includes('leading razor protein');
  const rowNames = names.findIndex((name) => (isPeptides ? name === 'sequence' : PROTEIN.includes(name)));
  if (rowNames < 0) return undefined;
  const quantity = QUANTITIES.find(([, pattern]) => names.filter((name) => pattern.test(name)).length >= 2);
  if (!quantity) return undefined;
  const [name, pattern] = quantity;
  return {
    name: 'MaxQuant',
    rowNames,
    isDetail: (j) => !pattern.test(names[j] ?? ''),
    details: `MaxQuant's columns other than ${name}`,
  };
}

/** What Qualtrics records of every response. */
const RESPONSE = new RegExp(
  '^(?:startdate|enddate|status|ipaddress|progress|duration \\(?in seconds\\)? ?|finished|recordeddate|' +
    'recipient(?:lastname|firstname|email)|external(?:data)?reference|location(?:latitude|longitude|accuracy)|' +
    'distributionchannel|userlanguage|q (?:recaptcha|relevantid|ballotbox)\\w*)$',
);

/** The columns of a timing question, and the order in which choices were shown. */
const BEHAVIOUR = / (?:(?:first|last) click|page submit|click count|do(?: [qf\d].*)?)$/;

function qualtricsColumns(names: readonly string[]): KnownColumns | undefined {
  const rowNames = names.indexOf('responseid');
  const marks = ['startdate', 'enddate', 'recordeddate', 'responseid'].filter((name) => names.includes(name));
  if (marks.length < 3 && !(rowNames >= 0 && names.includes('progress'))) return undefined;
  return {
    name: 'Qualtrics',
    rowNames: rowNames >= 0 ? rowNames : undefined,
    isDetail: (j) => RESPONSE.test(names[j] ?? '') || BEHAVIOUR.test(names[j] ?? ''),
    details: "Qualtrics' record of each response",
  };
}

/** Many platforms number their probes. */
const geoColumns = (names: readonly string[]): KnownColumns | undefined =>
  names[0] === 'id ref'
    ? { name: 'GEO', rowNames: 0, isDetail: (j) => names[j] === 'identifier', details: 'gene names' }
    : undefined;

/** In lower case, and with a space for what R or a database may have made a dot or a bar. */
export const plainNames = (names: readonly string[] = []): string[] =>
  names.map((name) => name.toLowerCase().replace(/[._ ]+/g, ' '));

export function recogniseProgram(names: readonly string[] | undefined): KnownColumns | undefined {
  const plain = plainNames(names);
  for (const recognise of [plinkColumns, featureCountsColumns, maxQuantColumns, qualtricsColumns, geoColumns]) {
    const known = recognise(plain);
    if (known) return known;
  }
  return undefined;
}
