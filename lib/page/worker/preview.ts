import type { AnyNamedMatrix } from '../../../types/io.js';
import { suggestPreset } from '../../present/advice/preset.js';
import { namesOf } from '../../present/tables.js';
import type { Reading } from '../../io/portable.js';
import { forEachEntry } from '../../io/reshape.js';
import type { FileColumn, Preview } from '../protocol.js';
import { noteOf } from './notes.js';

const CORNER = { rows: 4, columns: 8 };

/** Of the formats that a browser reads, none gives a column-major matrix. */
function cornerCells(matrix: AnyNamedMatrix): number[][] {
  const [rows, columns] = [Math.min(CORNER.rows, matrix.rows), Math.min(CORNER.columns, matrix.columns)];
  const cells = Array.from({ length: rows }, (_, i) =>
    Array.from({ length: columns }, (_, j) => ('data' in matrix ? matrix.data[i * matrix.columns + j] : 0)),
  );
  if ('indptr' in matrix) forEachEntry({ ...matrix, rows }, (i, j, value) => j < columns && (cells[i][j] += value));
  return cells;
}

function usedColumns({ matrix, origin }: Reading, isTransposed: boolean): FileColumn[] {
  const [length, names, placeOf] = isTransposed
    ? [matrix.rows, matrix.rowNames, origin.row]
    : [matrix.columns, matrix.columnNames, origin.column];
  // A place starts with its position in the file, as in `column 3 ("height")`.
  return Array.from({ length }, (_, j) => ({ position: Number(/\d+/.exec(placeOf(j))), name: names?.[j] ?? '' }));
}

export function previewOf(reading: Reading, isTransposed: boolean): Preview {
  const { matrix, origin } = reading;
  const { rowNames, columnNames } = namesOf(reading);
  return {
    rows: matrix.rows,
    columns: matrix.columns,
    traits: origin.traits,
    corner: {
      rowNames: rowNames.slice(0, CORNER.rows),
      columnNames: columnNames.slice(0, CORNER.columns),
      cells: cornerCells(matrix),
    },
    used: usedColumns(reading, isTransposed),
    setAside: (origin.setAside ?? []).map(({ name = '', ...column }) => ({ ...column, name })),
    notes: matrix.warnings.filter(({ code }) => code !== 'COLUMNS_SET_ASIDE').map((own) => noteOf(own, reading)),
    suggestedPreset: suggestPreset(matrix),
  };
}
