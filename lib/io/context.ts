import type { DenseMatrix } from '../../types/index.js';
import type { ReadWarningCode } from '../../types/io-warnings.js';
import type { AnnotationColumn, CompressedMatrix } from '../../types/io.js';
import type { Text } from '../core/support/message.js';
import type { ReadSettings } from './options.js';

/** What every reader is given. */
export interface Context {
  options: ReadSettings;
  warn: (code: ReadWarningCode, message: Text) => void;
}

/** Where a matrix came from, in the terms of someone who has the file open. */
export interface Origin {
  /** Short phrases, such as "CSV" and "header on line 1". */
  traits: string[];
  /** Such as "line 7", for a row of the matrix. */
  row: (index: number) => string;
  /** Such as `column 3 ("height")`, for a column of the matrix. */
  column: (index: number) => string;
  /** The file's columns that were left out unasked. Positions count from 1. */
  setAside?: { position: number; name?: string; reason: string }[];
}

/** What every reader returns. */
export interface Loaded {
  matrix: DenseMatrix | CompressedMatrix;
  rowNames?: string[];
  columnNames?: string[];
  labels?: string[];
  annotations?: AnnotationColumn[];
  origin: Origin;
}
