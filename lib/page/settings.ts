// The options that the page has a field for: their words, and how what is typed becomes a value.
import type { CommandOptions, FlagValue } from '../present/advice/command.js';

export type Value = CommandOptions[string];
export type Alternatives = readonly (readonly [value: FlagValue, words: string])[];

/** One of the command line's flags, as a field of the page. Left empty, it is not given. */
export interface Setting {
  label: string;
  /** What an empty field shows. */
  hint?: string;
  kind: 'text' | 'whole' | 'number' | 'list' | 'codes' | Alternatives;
  /** The value that "(none)" stands for. */
  none?: FlagValue;
}

/** These are always in view. The file supplies the alternatives of `sheet` and `colorBy`. */
export const SHEET_SETTING = { sheet: { label: 'Sheet', kind: [] } } satisfies Record<string, Setting>;
export const OUTPUT_SETTINGS: Record<string, Setting> = {
  components: { label: 'Components to save', hint: 'as many as are real', kind: 'whole' },
  rotate: {
    label: 'Rotation',
    hint: 'none',
    kind: [
      ['varimax', 'varimax (uncorrelated)'],
      ['promax', 'promax (correlated)'],
    ],
  },
  colorBy: { label: 'Colour the rows by', hint: 'nothing', kind: [] },
};

export const READING_SETTINGS: Record<string, Setting> = {
  missingValues: { label: 'Codes for missing', hint: 'such as 99; -999', kind: 'codes' },
  missingIn: { label: 'Codes in some columns', hint: 'such as q1:q20=99', kind: 'list' },
  header: {
    label: 'First row',
    kind: [
      [true, 'column names'],
      [false, 'data'],
    ],
  },
  rowNames: { label: 'Column of row names', hint: 'its name or number', kind: 'text', none: false },
  skip: { label: 'Lines before the table', kind: 'whole' },
  skipFooter: { label: 'Rows after the table', kind: 'whole' },
  columns: { label: 'Read only the columns', hint: 'such as 5-40, or q1:q20', kind: 'list' },
  exclude: { label: 'Leave out the columns', hint: 'such as age, 1-4', kind: 'list' },
  excludeRows: { label: 'Leave out the rows', hint: 'by name or number', kind: 'list' },
  log: { label: 'Take logarithms', hint: 'no', kind: [[true, 'to base 2']] },
  decimal: {
    label: 'Decimal mark',
    kind: [
      ['.', 'point'],
      [',', 'comma'],
    ],
  },
  delimiter: {
    label: 'Cells are separated by',
    kind: [
      [',', 'commas'],
      [';', 'semicolons'],
      ['\t', 'tabs'],
      ['|', 'bars'],
      ['whitespace', 'spaces'],
    ],
  },
  comment: { label: 'Comments start with', hint: '#', kind: 'text', none: '' },
  encoding: { label: 'Text encoding', hint: 'such as windows-1251', kind: 'text' },
  layer: { label: 'Layer or array', hint: 'its name', kind: 'text' },
  featureTypes: { label: 'Feature types', hint: 'Gene Expression', kind: 'list' },
  genome: { label: 'Genome', hint: 'such as GRCh38', kind: 'text' },
};

export const ANALYSIS_SETTINGS: Record<string, Setting> = {
  missing: {
    label: 'Missing cells',
    kind: [
      ['mean', 'use the column’s mean'],
      ['fit', 'fit the other cells only'],
      ['drop-rows', 'leave out their rows'],
      ['zero', 'count as zero'],
    ],
  },
  trials: { label: 'Trials', kind: 'whole' },
  quantile: { label: 'Quantile', hint: '1', kind: 'number' },
  seed: { label: 'Random seed', hint: '1', kind: 'whole' },
  fast: {
    label: 'Fast mode',
    hint: 'for large tables',
    kind: [
      [true, 'on'],
      [false, 'off'],
    ],
  },
};

export const SETTINGS: Partial<Record<string, Setting>> = {
  ...SHEET_SETTING,
  transpose: { label: 'Swap rows and columns', kind: [[true, 'yes']] },
  ...READING_SETTINGS,
  ...ANALYSIS_SETTINGS,
  ...OUTPUT_SETTINGS,
};

export const PRESET_WORDS: Record<string, { label: string; hint: string }> = {
  questionnaire: { label: 'Questionnaire', hint: 'Answers on a few levels, where the main factors are wanted.' },
  table: { label: 'Measurements', hint: 'Lab values, sizes, scores, embeddings and most other tables.' },
  omics: { label: 'Log intensities', hint: 'Hundreds of genes or proteins, already on a log scale.' },
  counts: { label: 'Raw counts', hint: 'Reads, words or species, with many small numbers and zeros.' },
  genotypes: { label: 'Genotypes', hint: 'Allele counts of 0, 1 or 2, in the order of the genome.' },
};

const KIND_OF_DATA: Setting = {
  label: 'Kind of data',
  kind: Object.entries(PRESET_WORDS).map(([preset, { label }]) => [preset, label]),
};

const NONE = '(none)';

/** With or without a mark between thousands, which differs by country. */
const WHOLE_NUMBER = /^(\d+|[1-9]\d{0,2}([.,'’\s])\d{3}(\2\d{3})*)$/;
const WITH_DECIMAL_COMMA = /^[-+]?\d*,\d+$/;

export const listOf = (value: Value): string[] => [value ?? []].flat().map(String);

const itemsOf = (typed: string, separator: RegExp): string[] =>
  typed.split(separator).flatMap((item) => item.trim() || []);

/** A comma between digits is a decimal mark, since a wrong split would blank good cells. */
export const codesIn = (typed: string): string[] => itemsOf(typed, /;|,\s/);
export const hasDecimalComma = (number: string): boolean => WITH_DECIMAL_COMMA.test(number);
const withPoint = (number: string): string => (hasDecimalComma(number) ? number.replace(',', '.') : number);

/** What is no number goes on as text, for the library to refuse by name. */
export function valueOf({ kind, none }: Setting, text: string): Value {
  if (typeof kind !== 'string') return kind.find(([own]) => `${own}` === text)?.[0] ?? (text || undefined);
  const typed = text.trim();
  if (!typed) return undefined;
  switch (kind) {
    case 'text':
      return typed === NONE ? (none ?? typed) : typed;
    case 'whole':
      return WHOLE_NUMBER.test(typed) ? Number(typed.replace(/\D/g, '')) : typed;
    case 'number':
      return Number.isNaN(Number(withPoint(typed))) ? typed : Number(withPoint(typed));
    case 'list':
      return itemsOf(typed, /;/);
    case 'codes':
      return codesIn(typed).map(withPoint);
  }
}

/** What a field holds for a value. */
export const textOf = (name: string, value: Value): string =>
  value !== undefined && value === SETTINGS[name]?.none ? NONE : listOf(value).join('; ');

/** Steps that advice can add, and that have no field. */
const STEPS: Partial<Record<string, string>> = { center: 'centring', scale: 'scaling', deflate: 'repeated testing' };

export function stepWords(name: string, value: Value): string | undefined {
  if (name === 'blockRows' || name === 'blockColumns')
    return `blocks of ${listOf(value)[0] ?? 'neighbouring'} ${name === 'blockRows' ? 'rows' : 'columns'}`;
  if (name === 'center' && value === 'both') return 'centring of rows and columns';
  return STEPS[name] && (value === false ? `no ${STEPS[name]}` : STEPS[name]);
}

/** An option as the page shows it, such as "Decimal mark: comma". */
export function fieldWords(name: string, value: Value): string | undefined {
  const setting = name === 'preset' ? KIND_OF_DATA : SETTINGS[name];
  if (!setting || value === undefined || name === 'transpose') return setting?.label;
  const chosen = typeof setting.kind === 'string' ? undefined : setting.kind.find(([own]) => own === value);
  return `${setting.label}: ${chosen?.[1] ?? textOf(name, value)}`;
}

/** The words of each option that is given. */
export const optionsInWords = (options: CommandOptions): string[] =>
  Object.entries(options).flatMap(([name, value]) =>
    value === undefined ? [] : (fieldWords(name, value) ?? stepWords(name, value) ?? []),
  );
