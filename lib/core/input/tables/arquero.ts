import type { ArqueroTable } from '../../../../types/tables.js';
import { decodeArrow } from './arrow.js';
import { hasMethods, type Table } from './table.js';

/** A table that was made from Arrow keeps Arrow's columns, each with its type. */
type WithColumns = ArqueroTable & { column?(name: string): { type?: unknown } | undefined };

export const isArquero = (data: object): data is ArqueroTable => hasMethods(data, 'numRows', 'columnNames', 'values');

export function fromArquero(table: WithColumns): Table {
  const columnNames = table.columnNames();
  return {
    rows: table.numRows(),
    columnNames,
    cells(column) {
      const name = columnNames[column];
      // Arquero declares an iterator, and gives an iterable one.
      return decodeArrow(table.values(name) as Iterable<unknown>, table.column?.(name)?.type);
    },
  };
}
