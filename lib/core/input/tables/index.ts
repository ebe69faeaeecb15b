import { fromArquero, fromArrow, fromDanfo, fromTensor, isArquero, isArrow, isDanfo, isTensor } from './libraries.js';
import { numericColumns } from './numeric-columns.js';
import { fromRowObjects, isRowObjects } from './row-objects.js';
import type { TableMatrix } from './table.js';

/**
 * The numbers in another library's table, or `undefined` if `data` is none. Ask this before looking for a matrix,
 * since frames and tensors have a `shape` too. A column named in `keep` is never set aside.
 */
export function fromTable(data: unknown, { keep }: { keep?: readonly string[] } = {}): TableMatrix | undefined {
  if (typeof data !== 'object' || data === null) return undefined;
  if (Array.isArray(data)) return isRowObjects(data) ? numericColumns(fromRowObjects(data), keep) : undefined;
  if (isDanfo(data)) return numericColumns(fromDanfo(data), keep);
  if (isArquero(data)) return numericColumns(fromArquero(data), keep);
  if (isArrow(data)) return numericColumns(fromArrow(data), keep);
  return isTensor(data) ? { matrix: fromTensor(data), warnings: [] } : undefined;
}
