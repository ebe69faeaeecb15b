import type { Fault, Screened, ScreenRequest } from '../../../../types/backend.js';
import type { Work } from '../../../core/support/work.js';
import type { Cells } from './cells.js';

/** The positions of the marks that are set. */
export function markedIn(marks: Uint8Array): Float64Array {
  const marked: number[] = [];
  marks.forEach((mark, index) => mark && marked.push(index));
  return Float64Array.from(marked);
}

/** Drops the columns with too few cells that are neither zero nor missing, and then the rows that have none left. */
export function* screen(cells: Cells, { minNonZeros, refuseNegative }: ScreenRequest): Work<Screened | Fault> {
  yield* cells.normalize();
  const counts = new Uint32Array(cells.columns);
  let fault: Fault | undefined;
  yield* cells.forEachRow((row, values, indices) => {
    for (let k = 0; k < values.length && !fault; k++) {
      const value = values[k];
      const column = indices ? indices[k] : k;
      if (Math.abs(value) === Infinity) fault = { fault: value > 0 ? 'infinity' : '-infinity', row, column };
      else if (value < 0 && refuseNegative) fault = { fault: 'negative', row, column };
      else if (Math.abs(value) > 0) counts[column]++;
    }
  });
  if (fault) return fault;

  const columnMarks = Uint8Array.from(counts, (count) => +(count < minNonZeros));
  const rowMarks = new Uint8Array(cells.rows);
  if (!columnMarks.includes(0)) return { fault: 'no-columns', row: 0, column: 0 };
  if (minNonZeros > 0) {
    yield* cells.forEachRow((i, values, indices) => {
      rowMarks[i] = +!values.some((value, k) => Math.abs(value) > 0 && !columnMarks[indices ? indices[k] : k]);
    });
  }
  if (rowMarks.includes(1) || columnMarks.includes(1)) yield* cells.drop(rowMarks, columnMarks);
  return { droppedRows: markedIn(rowMarks), droppedColumns: markedIn(columnMarks) };
}
