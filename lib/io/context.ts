import type { DenseMatrix } from '../../types/index.js';
import type {
  AnnotationColumn,
  AnyNamedMatrix,
  CompressedMatrix,
  FileFormat,
  GenotypeMatrix,
  ReadWarningCode,
} from '../../types/io.js';
import type { Numbers } from '../core/input/tables/inspect.js';
import type { Text } from '../core/support/message.js';
import type { ReadSettings } from './options.js';
import type { FileColumns } from './table/select.js';

/** What every reader is given. */
export interface Context {
  options: ReadSettings;
  warn: (code: ReadWarningCode, message: Text) => void;
}

export type NumberMatrix = DenseMatrix | CompressedMatrix;

/** What a reader knows of its file beside the matrix. */
interface Facts {
  /** Short phrases, such as "CSV" and "header on line 1". */
  traits: string[];
  /** The file's columns that were left out unasked. Positions count from 1. */
  setAside?: { position: number; name?: string; reason: string }[];
  /** The columns that identify the rows, under their headings, even one that was left out for being a number. */
  rowIds?: { name: string; values: string[] }[];
  /** For single-cell files: whether every value is a whole number and none is negative. */
  counts?: boolean;
  /** For an h5ad file whose matrix does not hold counts: the values of `layer` that do. */
  countsIn?: string[];
  /** What `annotationColumns` can name, where the file keeps that apart from the matrix. */
  annotationNames?: string[];
  /** The workbook's sheet that was read. */
  sheet?: string;
}

/** What every reader returns: the matrix the way round that the file has it. */
export interface Contents extends Facts, Pick<Numbers, 'valueLabels'> {
  matrix: NumberMatrix | GenotypeMatrix;
  file: FileColumns;
  /** The file's position of each column of the matrix, unless it has them all. */
  kept?: readonly number[];
  /** Where each row is in the file, from a reader that has applied `excludeRows` itself. */
  lines?: { unit: string; numberOf: (row: number) => number };
  rowNames?: string[];
  labels?: string[];
  annotations?: AnnotationColumn[];
}

/** The option that leaves out one row or column of the matrix, and its value. */
export interface Selector {
  option: 'exclude' | 'excludeRows';
  value: string;
}

/** Where a matrix came from, in the terms of someone who has the file open. */
export interface Origin extends Facts {
  format: FileFormat;
  /** Such as "line 7", for a row of the matrix. */
  row: (index: number) => string;
  /** Such as `column 3 ("height")`, for a column of the matrix. */
  column: (index: number) => string;
  rowSelector: (index: number) => Selector;
  columnSelector: (index: number) => Selector;
  /** The paths of the files that were read beside the one that was named. */
  companions: string[];
}

export interface Reading {
  matrix: AnyNamedMatrix;
  origin: Origin;
}
