import type { Preset } from '../../../types/index.js';
import type { AnyNamedMatrix } from '../../../types/io.js';
import type { Reading } from '../../io/portable.js';
import { forEachEntry, keepColumns, transpose } from '../../io/reshape.js';
import { adviseOrientation } from '../../present/advice/advise.js';
import type { CommandOptions } from '../../present/advice/command.js';
import { suggestPreset } from '../../present/advice/preset.js';
import { namesOf } from '../../present/tables.js';
import type { FileColumn, Note, Preview, Task } from '../protocol.js';
import { SETTINGS } from '../settings.js';
import { columnLabel, fileColumnsOf, type Layout, selectedBy, untickedIn } from '../ticks.js';
import { changesTo, noteOf } from './notes.js';

const CORNER = { rows: 4, columns: 8 };

/** The preview shows these in its own way. */
export const SHOWN_OTHERWISE = ['COLUMNS_SET_ASIDE', 'GUESSED_SHEET'];

function cornerCells(matrix: AnyNamedMatrix): number[][] {
  const [rows, columns] = [Math.min(CORNER.rows, matrix.rows), Math.min(CORNER.columns, matrix.columns)];
  const cellAt = (i: number, j: number): number => {
    if ('indptr' in matrix) return 0;
    const isByColumn = 'order' in matrix && matrix.order === 'column-major';
    const value = matrix.data[isByColumn ? j * matrix.rows + i : i * matrix.columns + j];
    return 'missingValue' in matrix && value === matrix.missingValue ? NaN : value;
  };
  const cells = Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => cellAt(i, j)));
  if ('indptr' in matrix) forEachEntry({ ...matrix, rows }, (i, j, value) => j < columns && (cells[i][j] += value));
  return cells;
}

/** The file's columns, from a reading that is not swapped. */
function layoutOf({ matrix, origin }: Reading): Layout {
  return {
    sheet: origin.sheet,
    // A place starts with its position in the file, as in `column 3 ("height")`.
    numeric: Array.from({ length: matrix.columns }, (_, j) => ({
      position: Number(/\d+/.exec(origin.column(j))),
      name: matrix.columnNames?.[j] ?? '',
    })),
    setAside: (origin.setAside ?? []).map(({ name = '', ...column }) => ({ ...column, name })),
  };
}

function withColumns({ matrix, origin }: Reading, kept: number[]): Reading {
  if (kept.length === matrix.columns) return { matrix, origin };
  const columnNames = matrix.columnNames && kept.map((j) => matrix.columnNames![j]);
  return {
    matrix: { ...matrix, ...keepColumns(matrix, kept), columnNames } as AnyNamedMatrix,
    origin: { ...origin, column: (j) => origin.column(kept[j]), columnSelector: (j) => origin.columnSelector(kept[j]) },
  };
}

function colouringsOf({ origin }: Reading, layout: Layout, unticked: Set<FileColumn>): Preview['colourings'] {
  if (origin.annotationNames) return origin.annotationNames.map((name) => [name, name]);
  const described = layout.setAside.filter(({ reason }) => reason === 'text' || reason === 'true or false');
  // Thousands of unticked genes describe no row.
  const columns = [...described, ...(unticked.size <= 100 ? unticked : [])].sort((a, b) => a.position - b.position);
  const file = fileColumnsOf(layout);
  return columns.map((column) => [file.selector(column.position - 1), columnLabel(column)]);
}

function orientationNotes(reading: Reading, options: CommandOptions, preset: Preset): Note[] {
  const advice = adviseOrientation({ ...reading, options, preset });
  if (!advice) return [];
  const changes = advice.options ? changesTo(advice.options, options) : { transpose: true };
  const label = changes.transpose ? SETTINGS.transpose!.label : 'Swap them back';
  return [{ ...noteOf(advice.warning, reading), fixes: [{ label, changes }] }];
}

/** `whole` has every column and is not swapped. The task's ticks and swap are applied here, in memory. */
export function previewOf(whole: Reading, { options, unticked: marks }: Pick<Task, 'options' | 'unticked'>): Preview {
  const layout = layoutOf(whole);
  const unticked = untickedIn(layout, marks);
  const kept = [...layout.numeric.keys()].filter((j) => !unticked.has(layout.numeric[j]));
  const ticked = withColumns(whole, kept);
  const reading = options.transpose ? transpose(ticked) : ticked;
  const { matrix, origin } = reading;
  const { rowNames, columnNames } = namesOf(reading);
  const suggestedPreset = origin.format === 'bed' ? 'genotypes' : origin.counts ? 'counts' : suggestPreset(matrix);

  const isDone = ({ fixes }: Note): boolean =>
    fixes.some(
      ({ changes: { exclude } }) => exclude && selectedBy(layout, String(exclude))?.every((own) => unticked.has(own)),
    );
  const warnings = whole.matrix.warnings.filter(({ code }) => !SHOWN_OTHERWISE.includes(code));
  return {
    ...layout,
    format: origin.format,
    rows: matrix.rows,
    columns: matrix.columns,
    traits: origin.traits,
    corner: {
      rowNames: rowNames.slice(0, CORNER.rows),
      columnNames: columnNames.slice(0, CORNER.columns),
      cells: cornerCells(matrix),
    },
    colourings: options.transpose ? [] : colouringsOf(whole, layout, unticked),
    notes: [
      ...orientationNotes(reading, options, (options.preset as Preset | undefined) ?? suggestedPreset),
      ...warnings.map((own) => noteOf(own, whole)).filter((note) => !isDone(note)),
    ],
    suggestedPreset,
  };
}
