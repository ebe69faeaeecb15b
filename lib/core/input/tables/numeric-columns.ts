import type { DenseMatrix } from '../../../../types/index.js';
import { invalidInput, messageOf } from '../../errors.js';
import { columnsAt, text } from '../../support/message.js';
import { kindOfCell, numberOf, textOf } from './cell.js';
import { TableJudge, type Tally } from './column-judge.js';
import type { Table, TableMatrix } from './table.js';

/** The share of a first column's texts that must differ for them to be the names of the rows, as in a file. */
const DISTINCT_NAMES = 0.9;

/** The column in which R or pandas saved its row names: the first if its name says so, or pandas' own in Arrow. */
function isIndex({ columnNames }: Table, column: number): boolean {
  if (/^__index_level_\d+__$/.test(columnNames[column])) return true;
  return column === 0 && /^(?:|Unnamed: 0|\.\.\.1|row\.names|_row)$/.test(columnNames[0]) && columnNames.some(Boolean);
}

const labelsIn = (table: Table, column: number): string[] =>
  Array.from(table.cells(column), (cell) => textOf(cell) ?? (Number.isNaN(numberOf(cell) ?? NaN) ? '' : String(cell)));

function distinctLabelsIn(table: Table, { column, others }: Tally): string[] | undefined {
  const labels = labelsIn(table, column);
  const distinct = new Set(labels.filter(Boolean)).size;
  return others > table.rows / 2 && distinct >= DISTINCT_NAMES * others ? labels : undefined;
}

/** Writes a column into the row-major cells of the whole table. */
function readColumn(table: Table, column: number, data: Float64Array): Tally {
  const width = table.columnNames.length;
  const tally: Tally = { column, numbers: 0, others: 0 };
  let row = 0;
  for (const cell of table.cells(column)) {
    const value = numberOf(cell);
    if (value === undefined) {
      if (tally.others++ === 0) tally.firstOther = { cell, row };
    } else if (!Number.isNaN(value)) {
      tally.numbers++;
    }
    data[row++ * width + column] = value ?? NaN;
  }
  if (row !== table.rows) throw new Error(`it has ${row} cells, but the table has ${table.rows} rows`);
  return tally;
}

/** Closes the gaps that the other columns leave, in place. */
function keepColumns(data: Float64Array, rows: number, kept: readonly number[]): DenseMatrix {
  const width = data.length / rows;
  let next = 0;
  for (let i = 0; i < rows; i++) for (const column of kept) data[next++] = data[i * width + column];
  return { data: data.subarray(0, next), rows, columns: kept.length };
}

/** Copies a table's columns of numbers, and sets the others aside. */
export function numericColumns(table: Table): TableMatrix {
  const { rows } = table;
  if (rows === 0 || table.columnNames.length === 0) {
    throw invalidInput('The table is empty: it needs at least one row and one column.');
  }
  const judge = new TableJudge(table);
  const data = new Float64Array(rows * table.columnNames.length);
  const kept: number[] = [];
  let { rowNames } = table;
  for (const column of table.columnNames.keys()) {
    if (isIndex(table, column)) {
      rowNames ??= labelsIn(table, column);
      judge.noteSetAside(column, 'row names');
      continue;
    }
    let tally: Tally;
    try {
      tally = readColumn(table, column, data);
    } catch (error) {
      const reason = messageOf(error).replace(/\.$/, '');
      throw judge.refusal(text`Could not read ${columnsAt(column)}: ${reason}. Correct it, or leave it out.`);
    }
    if (judge.isNumeric(tally)) {
      kept.push(column);
      continue;
    }
    const labels = column === 0 && !rowNames ? distinctLabelsIn(table, tally) : undefined;
    rowNames ??= labels;
    judge.noteSetAside(column, labels ? 'row names' : tally.firstOther ? kindOfCell(tally.firstOther.cell) : 'empty');
  }
  const matrix = keepColumns(data, rows, kept);
  judge.finish(matrix, kept);
  const columnNames = kept.map((column) => table.columnNames[column]);
  return { matrix, ...(rowNames && { rowNames }), columnNames, warnings: judge.warnings };
}
