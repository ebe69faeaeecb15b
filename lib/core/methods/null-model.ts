import type { NullKind, NullModel } from '../../../types/backend.js';
import type { Method, ResolvedBlocks } from '../../../types/index.js';
import { Kept } from './kept.js';

export function nullKind(method: Method, blocks?: ResolvedBlocks): NullKind {
  if (blocks) return 'labels' in blocks ? 'labels' : 'grid';
  return method === 'permpa' ? 'shuffles' : 'entries';
}

/** How many runs of neighbouring rows or columns share their signs, on a side of this size. */
export function countRuns(blocks: ResolvedBlocks | undefined, side: 'rows' | 'columns', size: number): number {
  const groups = blocks && !('labels' in blocks) ? blocks[side] : 1;
  if (typeof groups === 'number') return Math.ceil(size / groups);
  return groups.reduce((runs, group, k) => runs + Number(group !== groups[k - 1]), 0);
}

export interface CountedModel {
  model: NullModel;
  /** How many groups each side has. Free labels count as groups of columns in one group of rows. */
  rowGroupCount: number;
  columnGroupCount: number;
}

const groupsOf = (side: number | number[], kept: Kept): Uint32Array =>
  new Uint32Array(kept.size).map((_, k) => (typeof side === 'number' ? kept.toInput(k) / side : side[kept.toInput(k)]));

function countDistinct(groups: Uint32Array): number {
  const sorted = groups.slice().sort();
  let count = 1;
  for (let i = 1; i < sorted.length; i++) if (sorted[i] !== sorted[i - 1]) count++;
  return count;
}

/** The null model for the rows and columns that are kept. Blocks are assigned before any is dropped. */
export function nullModel(
  method: Method,
  blocks: ResolvedBlocks | undefined,
  input: { rows: number; columns: number },
  droppedRows: ArrayLike<number>,
  droppedColumns: readonly number[] = [],
): CountedModel {
  const [rows, columns] = [new Kept(input.rows, Array.from(droppedRows)), new Kept(input.columns, droppedColumns)];
  const kind = nullKind(method, blocks);
  if (!blocks) return { model: { kind }, rowGroupCount: rows.size, columnGroupCount: columns.size };
  if ('labels' in blocks) {
    const labels = new Uint32Array(rows.size * columns.size);
    rows
      .select(blocks.labels)
      .forEach((row, i) => labels.set(columns.dropped.length > 0 ? columns.select(row) : row, i * columns.size));
    return { model: { kind, labels }, rowGroupCount: 1, columnGroupCount: countDistinct(labels) };
  }
  const rowGroups = groupsOf(blocks.rows, rows);
  const columnGroups = groupsOf(blocks.columns, columns);
  return {
    model: { kind, rowGroups, columnGroups },
    rowGroupCount: countDistinct(rowGroups),
    columnGroupCount: countDistinct(columnGroups),
  };
}
