/** One object for each row, with a key for each column, as d3, Papa Parse and SQL drivers give. */
export type RowObjects = readonly object[];

/** An Arquero table. Its filter and its order apply. */
export interface ArqueroTable {
  numRows(): number;
  columnNames(): string[];
  values(name: string): Iterable<unknown> | Iterator<unknown>;
}

/** A table or record batch of Apache Arrow or of Flechette. */
export interface ArrowTable {
  readonly numRows: number;
  readonly schema: { readonly fields: readonly { readonly name: string; readonly type: unknown }[] };
  getChildAt(index: number): Iterable<unknown> | null;
}

/** A Danfo.js data frame. */
export interface DanfoFrame {
  readonly columns: readonly string[];
  readonly index: readonly (string | number)[];
  readonly values: readonly unknown[];
}

/** A TensorFlow.js tensor with two dimensions. */
export interface Tensor {
  readonly shape: readonly number[];
  readonly dtype: string;
  dataSync(): ArrayLike<unknown>;
}

/** A table of another library. Its columns of numbers are analysed, and the others are set aside with a warning. */
export type TableInput = RowObjects | ArqueroTable | ArrowTable | DanfoFrame | Tensor;

export type TableWarningCode =
  | 'COLUMNS_SET_ASIDE'
  | 'MIXED_COLUMN'
  | 'POSSIBLE_ID'
  | 'MISSING_CODE'
  | 'LOOKS_LIKE_CORRELATIONS'
  | 'LABELLED_NUMBERS'
  | 'ANSWERS_IN_WORDS';

export interface TableWarning {
  code: TableWarningCode;
  message: string;
  row?: number;
  /** It counts all of the table's columns, those set aside included. */
  column?: number;
  option?: string;
}
