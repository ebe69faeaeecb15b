import type { Source } from '../../../types/backend.js';

function scramble(x: number): number {
  x = Math.imul(x ^ (x >>> 16), 0x7feb352d);
  x = Math.imul(x ^ (x >>> 15), 0x846ca68b);
  return x ^ (x >>> 16);
}

/**
 * A 64-bit sum of hashes of the non-zero cells, so memory order and sparsity do not change it. It catches mix-ups and
 * is no defence against forgery. Stored shards hold it: it cannot change without a new shard format.
 */
export function fingerprint(source: Source): string {
  const sums = new Uint32Array(2);
  const bits = new DataView(new ArrayBuffer(8));
  const add = (row: number, column: number, value: number): void => {
    if (value === 0) return;
    bits.setFloat64(0, value, true);
    const missing = Number.isNaN(value);
    const low = missing ? 0 : bits.getInt32(0, true);
    const high = missing ? 0x7ff80000 : bits.getInt32(4, true);
    const position = scramble(Math.imul(row + 1, 0x9e3779b1) ^ scramble(column + 1));
    const first = scramble(scramble(position ^ high) + low);
    sums[0] += first;
    sums[1] += scramble((first ^ high) + Math.imul(position ^ low, 0x85ebca6b));
  };

  if (source.kind === 'dense') {
    const { columnMajor } = source;
    const length = columnMajor ? source.rows : source.columns;
    source.read((cells, first) => {
      for (let at = 0, line = first; at < cells.length; at += length, line++) {
        for (let k = 0; k < length; k++) add(columnMajor ? k : line, columnMajor ? line : k, cells[at + k]);
      }
    });
  } else {
    const { indptr, indices, values } = source.read();
    const row = new Float64Array(source.columns);
    for (let i = 0; i < source.rows; i++) {
      for (let k = indptr[i]; k < indptr[i + 1]; k++) row[indices[k]] += values[k];
      for (let k = indptr[i]; k < indptr[i + 1]; k++) {
        add(i, indices[k], row[indices[k]]);
        row[indices[k]] = 0;
      }
    }
  }
  const hex = Array.from(sums, (sum) => sum.toString(16).padStart(8, '0')).join('');
  return `${source.rows}x${source.columns}-${hex}`;
}
