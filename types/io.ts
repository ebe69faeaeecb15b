import type { DenseMatrix, FlatMatrix, SparseMatrix } from './matrix.js';
import type { TableWarningCode } from './tables.js';

/** The path of a file or a 10x folder, the file's bytes, or a stream of them such as `process.stdin`. */
export type ReadInput = string | URL | Uint8Array | ArrayBuffer | Blob | AsyncIterable<Uint8Array>;

/** `'text'` is CSV, TSV or a whitespace table; `'mtx'` is Matrix Market; `'sav'` is SPSS; `'bed'` is PLINK. */
export type FileFormat = 'text' | 'xlsx' | 'npy' | 'mtx' | 'json' | 'sav' | 'parquet' | 'npz' | 'h5ad' | '10x' | 'bed';

/**
 * Columns of the file: a name, a position counting from 1 (`'3'`, or `'#3'` where a column is named 3), positions
 * (`'1-100'`, `'5-'`), a run between two names (`'height:weight'`), or several of these.
 */
export type ColumnSelection = string | readonly string[];

/** Whatever is not given here is worked out from the file. */
export interface ReadOptions {
  format?: FileFormat | undefined;
  /** A label that `TextDecoder` knows, such as `'shift_jis'`. */
  encoding?: string | undefined;
  /** One character, or `'whitespace'` for runs of spaces and tabs. */
  delimiter?: string | undefined;
  /** The decimal mark. The other one may then separate thousands. */
  decimal?: '.' | ',' | undefined;
  /** What starts a comment line; `''` for nothing. @defaultValue `'#'` */
  comment?: string | undefined;
  /** Whether the table's first row holds the column names. */
  header?: boolean | undefined;
  /** How many lines come before the table. */
  skip?: number | undefined;
  /** How many rows to leave out at the end. By default, notes and totals are left out. */
  skipFooter?: number | undefined;
  /** More cells that mean "missing", such as `'-999'`. */
  missingValues?: readonly string[] | undefined;
  /** A number that means "missing" in some columns only, such as `'q1:q20=99'`, or several of these. */
  missingIn?: string | readonly string[] | undefined;
  /** The column with the row names, or `false` for none. */
  rowNames?: string | false | undefined;
  /** A column to return as `labels` and keep out of the matrix. */
  labelColumn?: string | undefined;
  /**
   * Columns to return as `annotations` and keep out of the matrix, such as a batch or an age. In an h5ad file these, like
   * `labelColumn` and `rowNames`, are columns of `obs`; for a PLINK file they are the fields of its `.fam`.
   */
  annotationColumns?: ColumnSelection | undefined;
  /** The columns to read. They keep the file's order. @defaultValue all that hold numbers */
  columns?: ColumnSelection | undefined;
  /** The columns to leave out. */
  exclude?: ColumnSelection | undefined;
  /**
   * The file's rows to leave out: names, or numbers as messages give them (`'7'`, `'7-9'`), which in a text file count
   * its lines. Where the rows are named by numbers, `'#7'` is line 7.
   */
  excludeRows?: string | readonly string[] | undefined;
  /** Take logarithms to base 2. Zeros become missing. @defaultValue false */
  log?: boolean | undefined;
  /** A workbook's sheet, by name or by position counting from 1. @defaultValue the first visible one with numbers */
  sheet?: string | number | undefined;
  /** An h5ad file's matrix: `'X'`, `'raw'` or a layer's name. For an `.npz` file, an array's name. @defaultValue `'X'` */
  layer?: string | undefined;
  /** A 10x file's kinds of feature, such as `'Antibody Capture'`, or `'all'`. @defaultValue `'Gene Expression'` */
  featureTypes?: string | readonly string[] | undefined;
  /** The genome to read from a 10x file that has several. */
  genome?: string | undefined;
  /** Swap rows and columns, after the other options are applied. @defaultValue false */
  transpose?: boolean | undefined;
  /** The bytes that the matrix may take. @defaultValue half of the memory the process may use */
  memoryLimit?: number | undefined;
  /** The bytes that a gzip file or a workbook may unpack to. @defaultValue 2,000,000,000 */
  unpackLimit?: number | undefined;
}

/** Compressed sparse rows. Within a row, indices are in the file's order, and repeated ones stand for their sum. */
export interface CompressedMatrix extends SparseMatrix {
  indptr: Uint32Array;
  indices: Uint32Array;
  values: Float64Array;
}

/** Allele counts at a byte a cell: 0, 1, 2, or `missingValue` for a missing call. */
export interface GenotypeMatrix extends FlatMatrix {
  data: Int8Array;
  order: 'row-major' | 'column-major';
  missingValue: number;
}

/** A column that describes the rows: numbers with NaN for missing cells, or text with `null`. Categories are text. */
export interface AnnotationColumn {
  name: string;
  values: Float64Array | (string | null)[];
}

/** docs/files.md says what each one means. */
export type ReadWarningCode =
  | TableWarningCode
  | 'POSSIBLE_SUMMARY'
  | 'UNLIKE_SAMPLES'
  | 'LINES_SKIPPED'
  | 'HIDDEN_CELLS'
  | 'ZEROS_MISSING'
  | 'UNCALCULATED_FORMULAS'
  | 'GUESSED_HEADER'
  | 'GUESSED_THOUSANDS'
  | 'GUESSED_ENCODING'
  | 'GUESSED_SHEET'
  | 'GUESSED_ARRAY'
  | 'NOT_COUNTS'
  | 'FEATURES_SET_ASIDE'
  | 'WEIGHTS_IGNORED';

/** Something that the reader left out, or a guess of its that could be wrong. */
export interface ReadWarning {
  code: ReadWarningCode;
  message: string;
  /** The first option that the message names. */
  option?: string;
}

/** What a file holds beside its numbers. */
export interface Annotations {
  rowNames: string[] | null;
  columnNames: string[] | null;
  /** The cells of `labelColumn`: one per row, or per column after `transpose`. */
  labels: string[] | null;
  /** Given if `annotationColumns` is, in its order. Each has a value per row, or per column after `transpose`. */
  annotations?: AnnotationColumn[];
  /** The columns that were set aside for having no value, if any. `transform` takes them for missing cells. */
  emptyColumns?: string[];
  /** What was left out, and each guess that could be wrong. */
  warnings: ReadWarning[];
}

/** A matrix ready for `flippa`, with NaN for missing cells. What the file stores as sparse stays sparse. */
export type NamedMatrix = (DenseMatrix | CompressedMatrix) & Annotations;

/** A path in a format that is always read as a dense matrix. */
export type TablePath = `${string}.${'csv' | 'tsv' | 'xlsx' | 'json' | 'npy' | 'sav' | 'parquet'}${'' | '.gz'}`;

/** A dense matrix ready for `flippa`, with NaN for missing cells. */
export type NamedTable = DenseMatrix & Annotations;

/** A PLINK file's counts of the A1 allele, ready for `flippa`. */
export type NamedGenotypes = GenotypeMatrix & Annotations;

/** What a file of any format gives. */
export type AnyNamedMatrix = NamedMatrix | NamedGenotypes;
