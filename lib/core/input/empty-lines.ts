// Rows and columns with no value at all. They are looked for while a backend copies the cells, which costs next to
// nothing: a line's first value clears it.
import type { CompactArray, DenseSource, LineReader } from '../../../types/backend.js';

export type EmptyLines = Record<'rows' | 'columns', readonly number[]>;

export const NO_LINES: EmptyLines = { rows: [], columns: [] };

type AnyCells = Float64Array | CompactArray;

/** The source with both of its readers changed. */
function withReaders(
  source: DenseSource,
  change: <Cells extends AnyCells>(read: LineReader<Cells>, missingValue?: number) => LineReader<Cells>,
): DenseSource {
  const { read, compact } = source;
  return {
    ...source,
    read: change(read),
    compact: compact && { ...compact, read: change(compact.read, compact.missingValue) },
  };
}

/** The same source, which gives `report` its empty lines once it has been read. */
export function noticingEmptyLines(source: DenseSource, report: (empty: EmptyLines) => void): DenseSource {
  const length = source.columnMajor ? source.rows : source.columns;
  return withReaders(source, (read, missingValue) => (visit) => {
    const isMissing = (cell: number): boolean => Number.isNaN(cell) || cell === missingValue;
    const lines: number[] = [];
    let across: number[] | undefined;
    read((cells, firstLine) => {
      if (!across) {
        across = [];
        for (let k = 0; k < length; k++) if (isMissing(cells[k])) across.push(k);
      }
      for (let at = 0; at < cells.length; at += length) {
        let k = 0;
        while (k < length && isMissing(cells[at + k])) k++;
        if (k === length) lines.push(firstLine + at / length);
        if (across.length > 0) across = across.filter((place) => isMissing(cells[at + place]));
      }
      visit(cells, firstLine);
    });
    report(source.columnMajor ? { rows: across!, columns: lines } : { rows: lines, columns: across! });
  });
}

export function withoutLines(source: DenseSource, { rows, columns }: EmptyLines): DenseSource {
  const [lines, across] = (source.columnMajor ? [columns, rows] : [rows, columns]).map((indices) => new Set(indices));
  const length = source.columnMajor ? source.rows : source.columns;
  const places = new Uint32Array(length).map((_, k) => k).filter((k) => !across.has(k));
  const narrowed = withReaders(source, (read) => (visit) => {
    let next = 0;
    read((cells, firstLine) => {
      const line = cells.slice(0, places.length) as typeof cells;
      for (let at = 0; at < cells.length; at += length) {
        if (lines.has(firstLine + at / length)) continue;
        for (let k = 0; k < places.length; k++) line[k] = cells[at + places[k]];
        visit(line, next++);
      }
    });
  });
  return { ...narrowed, rows: source.rows - rows.length, columns: source.columns - columns.length };
}
