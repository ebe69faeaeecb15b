import type { FlagValue } from '../present/advice/command.js';

/** One of the command line's flags, as a field of the page. Left empty, it is not given. */
export interface Setting {
  label: string;
  hint?: string;
  kind: 'text' | 'number' | 'list' | readonly (readonly [value: FlagValue, words: string])[];
  /** A change can give the file other columns, so that ticks no longer mean the same ones. */
  movesColumns?: boolean;
}

export const READING_SETTINGS: Record<string, Setting> = {
  missingValues: { label: 'Codes for missing', hint: 'such as 99, -999', kind: 'list' },
  sheet: { label: 'Sheet', hint: 'its name or number', kind: 'text', movesColumns: true },
  header: {
    label: 'First row',
    kind: [
      [true, 'column names'],
      [false, 'data'],
    ],
    movesColumns: true,
  },
  rowNames: { label: 'Column of row names', hint: 'its name or number', kind: 'text' },
  skip: { label: 'Lines before the table', kind: 'number', movesColumns: true },
  skipFooter: { label: 'Rows after the table', kind: 'number' },
  columns: { label: 'Read only the columns', hint: 'such as 5-40, or q1:q20', kind: 'list' },
  exclude: { label: 'Never read the columns', hint: 'such as age, 1-4', kind: 'list' },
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
    movesColumns: true,
  },
  encoding: { label: 'Text encoding', hint: 'such as windows-1251', kind: 'text' },
  layer: { label: 'Array of an .npz file', hint: 'its name', kind: 'text', movesColumns: true },
};

export const ANALYSIS_SETTINGS: Record<string, Setting> = {
  missing: {
    label: 'Missing cells',
    kind: [
      ['mean', 'use the column’s mean'],
      ['drop-rows', 'leave out their rows'],
      ['zero', 'count as zero'],
    ],
  },
  trials: { label: 'Trials', hint: 'automatic', kind: 'number' },
  quantile: { label: 'Quantile', hint: '1', kind: 'number' },
  seed: { label: 'Random seed', hint: 'a new one each time', kind: 'number' },
};

export const SETTINGS: Partial<Record<string, Setting>> = { ...READING_SETTINGS, ...ANALYSIS_SETTINGS };

export const TRANSPOSE_LABEL = 'Swap rows and columns';

export const PRESET_WORDS = {
  table: { label: 'Answers or measurements', hint: 'Questionnaires, ratings, lab values and most other tables.' },
  omics: { label: 'Log intensities', hint: 'Hundreds of genes or proteins, already on a log scale.' },
  counts: { label: 'Raw counts', hint: 'Reads, words or species, with many small numbers and zeros.' },
  genotypes: { label: 'Genotypes', hint: 'Allele counts of 0, 1 or 2, in the order of the genome.' },
};
