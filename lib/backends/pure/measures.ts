import type { Measures, Projection as Bases, ReadRequest } from '../../../types/backend.js';
import { addRows, newRows, rowOf } from '../../core/numerics/rows.js';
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

export function* readCells(
  { cells, view, terms }: Panels,
  { rows, columns, markMissing }: ReadRequest,
): Work<Float64Array> {
  const out = newRows(rows.length, columns.length);
  if (out.data.length === 0) return out.data;
  const first = columns[0];
  const room = new Float64Array(columns[columns.length - 1] + 1 - first);
  const missingInRow = new Int32Array(markMissing ? cells.columns : 0).fill(-1);
  // The terms are dear, so they are applied to the wanted columns alone.
  const [right, weights] = [newRows(terms, columns.length), new Float64Array(terms)];
  for (let l = 0; view && l < terms; l++)
    yield columns.forEach((j, c) => (right.data[l * columns.length + c] = view.right[l * cells.columns + j]));
  yield* eachInSteps(rows.length, VISIT_COST * cells.columns + terms * columns.length, (r) => {
    const [i, row] = [rows[r], rowOf(out, r)];
    cells.readRow(i, first, room);
    for (let c = 0; c < row.length; c++) {
      const j = columns[c];
      row[c] = view ? view.rowFactors[i] * room[j - first] * view.columnFactors[j] : room[j - first];
    }
    for (let l = 0; view && l < terms; l++) weights[l] = -view.left[l * cells.rows + i];
    addRows(right, 0, terms, weights, row);
    if (!markMissing) return;
    cells.forEachMissing(i, (j) => (missingInRow[j] = r));
    for (let c = 0; c < row.length; c++) if (missingInRow[columns[c]] === r) row[c] = NaN;
  });
  return out.data;
}
