import type { MatrixInput } from '../../../../types/index.js';
import type { TableWarning } from '../../../../types/tables.js';

/** Any library's table, as columns whose cells may be of any type. */
export interface Table {
  rows: number;
  columnNames: string[];
  /** Where the library keeps them apart from the columns. */
  rowNames?: string[] | undefined;
  cells(column: number): Iterable<unknown>;
}

/** The numbers of a table. `columnNames` has one name for each column of `matrix`. */
export interface TableMatrix {
  matrix: MatrixInput;
  rowNames?: string[];
  columnNames?: string[];
  /** The names of the columns that were set aside for having no value. */
  emptyColumns?: string[];
  warnings: TableWarning[];
}
