import { PIECE, type Table } from '../../present/tables.js';

/** Version 1.0 of NumPy's format, as little-endian doubles. It has no room for names. */
export function* toNpy({ rows, columnNames }: Table): Generator<Uint8Array> {
  const fields = `{'descr': '<f8', 'fortran_order': False, 'shape': (${rows.length}, ${columnNames.length}), }`;
  const header = Buffer.from(`${`\x93NUMPY\x01\0\0\0${fields}`.padEnd(127)}\n`, 'latin1');
  header.writeUInt16LE(header.length - 10, 8);
  yield header;
  const step = Math.ceil(PIECE / (8 * Math.max(1, columnNames.length)));
  for (let first = 0; first < rows.length; first += step) {
    const values = rows.slice(first, first + step).flat();
    const bytes = Buffer.alloc(8 * values.length);
    values.forEach((value, k) => bytes.writeDoubleLE(value, 8 * k));
    yield bytes;
  }
}
