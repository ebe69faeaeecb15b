import type { Measures, Projection as Bases, ReadRequest } from '../../../types/backend.js';
import { VISIT_COST } from './cells/cells.js';
import { eachInSteps, type Work } from '../../core/support/work.js';
import type { Panels } from './panels.js';

export function* measure(panels: Panels, { rowBasis, columnBasis }: Bases): Work<Measures> {
  const { rows, columns } = panels;
  const [rowVectors, columnVectors] = [rowBasis.length / rows, columnBasis.length / columns];
  const rowSquares = new Float64Array(rows);
  const columnSquares = new Float64Array(columns);
  const rowProducts = new Float64Array(columnVectors * rows);
  const columnProducts = new Float64Array(rowVectors * columns);
  yield* panels.forEachRow((i, values, indices) => {
    let squares = 0;
    for (let k = 0; k < values.length; k++) {
      squares += values[k] * values[k];
      columnSquares[indices ? indices[k] : k] += values[k] * values[k];
    }
    rowSquares[i] = squares;
    for (let l = 0, at = 0; l < columnVectors; l++, at += columns) {
      let sum = 0;
      for (let k = 0; k < values.length; k++) sum += values[k] * columnBasis[at + (indices ? indices[k] : k)];
      rowProducts[l * rows + i] = sum;
    }
    for (let l = 0, at = 0; l < rowVectors; l++, at += columns) {
      const weight = rowBasis[l * rows + i];
      for (let k = 0; k < values.length; k++) columnProducts[at + (indices ? indices[k] : k)] += weight * values[k];
    }
  }, rowVectors + columnVectors);
  return { rowSquares, columnSquares, rowProducts, columnProducts };
}

export type LineSquares = Pick<Measures, 'rowSquares' | 'columnSquares'>;

export const lineSquares = (panels: Panels): Work<LineSquares> =>
  measure(panels, { rowBasis: new Float64Array(0), columnBasis: new Float64Array(0) });

export function* readCells(panels: Panels, { rows, columns, markMissing }: ReadRequest): Work<Float64Array> {
  const out = new Float64Array(rows.length * columns.length);
  if (out.length === 0) return out;
  const first = columns[0];
  const room = new Float64Array(columns[columns.length - 1] + 1 - first);
  const missingInRow = new Int32Array(markMissing ? panels.columns : 0).fill(-1);
  yield* eachInSteps(rows.length, panels.columns * (VISIT_COST + panels.terms), (r) => {
    const values = panels.row(rows[r], first, room);
    if (markMissing) panels.cells.forEachMissing(rows[r], (j) => (missingInRow[j] = r));
    for (let c = 0; c < columns.length; c++) {
      out[r * columns.length + c] = markMissing && missingInRow[columns[c]] === r ? NaN : values[columns[c] - first];
    }
  });
  return out;
}
