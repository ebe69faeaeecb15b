import type { DanfoFrame } from '../../../../types/tables.js';
import { hasMethods, type Table } from './table.js';

/** A column named "values", "index" or "columns" takes the place of that getter, so the fields behind them lead. */
type WithFields = DanfoFrame & {
  $data?: DanfoFrame['values'];
  $index?: DanfoFrame['index'];
  $columns?: DanfoFrame['columns'];
};

export const isDanfo = (data: object): data is DanfoFrame =>
  'columns' in data && 'index' in data && 'values' in data && hasMethods(data, 'iloc');

export function fromDanfo(frame: WithFields): Table {
  const rows = frame.$data ?? frame.values;
  const index = frame.$index ?? frame.index;
  return {
    rows: rows.length,
    columnNames: (frame.$columns ?? frame.columns).map(String),
    rowNames: index.every((label, i) => label === i) ? undefined : index.map(String),
    // A series has cells in place of rows.
    cells: (column) => rows.map((row): unknown => (Array.isArray(row) ? row[column] : row)),
  };
}
