import { fromArquero, isArquero } from './arquero.js';
import { fromArrow, isArrow } from './arrow.js';
import { fromDanfo, isDanfo } from './danfo.js';
import { numericColumns } from './numeric-columns.js';
import { fromRowObjects, isRowObjects } from './row-objects.js';
import type { TableMatrix } from './table.js';
import { fromTensor, isTensor } from './tensor.js';

/**
 * The numbers in another library's table, or `undefined` if `data` is none. Ask this before looking for a matrix,
 * since frames and tensors have a `shape` too.
 */
export function fromTable(data: unknown): TableMatrix | undefined {
  if (typeof data !== 'object' || data === null) return undefined;
  if (Array.isArray(data)) return isRowObjects(data) ? numericColumns(fromRowObjects(data)) : undefined;
  if (isDanfo(data)) return numericColumns(fromDanfo(data));
  if (isArquero(data)) return numericColumns(fromArquero(data));
  if (isArrow(data)) return numericColumns(fromArrow(data));
  return isTensor(data) ? { matrix: fromTensor(data), warnings: [] } : undefined;
}
