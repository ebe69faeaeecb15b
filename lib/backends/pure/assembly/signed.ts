// lib/backends/pure/simd/shared-grams.ts describes the pieces and their signs. Pointers and strides count bytes.
import { masksOf, WORDS } from './masks';

/** The signs of each sixteen places are a pair of bytes for each of sixteen pieces. */
const GROUP_BYTES: u32 = 32;

/**
 * Adds up a tile of each piece's products, each entry times the signs of its row and its column, and adds that to `out`.
 * The tiles lie `tileBytes` apart, and start at row `top` and at column `left`, which is a multiple of sixteen.
 */
export function addSignedTiles(
  tiles: u32,
  tileBytes: u32,
  stride: u32,
  pieces: u32,
  signs: u32,
  top: u32,
  rows: u32,
  left: u32,
  columns: u32,
  out: u32,
  outStride: u32,
): void {
  for (let row = top; row < top + rows; row++, tiles += stride, out += outStride) {
    for (let at: u32 = 0; at < GROUP_BYTES; at += 16) {
      const own = v128.load(signs + (row >> 4) * GROUP_BYTES + at);
      // All ones for the pieces in which this row is negated.
      v128.store(WORDS + at, i16x8.shr_s(i16x8.shl(own, 15 - (row & 15)), 15));
    }
    for (let column: u32 = 0; column < columns; column += 16) {
      const group = signs + ((left + column) >> 4) * GROUP_BYTES;
      let a = f32x4.splat(0);
      let b = a,
        c = a,
        d = a;
      for (let at: u32 = 0, entry = tiles + (column << 2); at < pieces << 1; at += 2, entry += tileBytes) {
        const bits = <u32>(load<u16>(group + at) ^ load<u16>(at, WORDS));
        const low = masksOf(bits & 255);
        const high = masksOf(bits >> 8);
        a = f32x4.add(a, v128.xor(v128.load(entry), v128.load(low)));
        b = f32x4.add(b, v128.xor(v128.load(entry, 16), v128.load(low, 16)));
        c = f32x4.add(c, v128.xor(v128.load(entry, 32), v128.load(high)));
        d = f32x4.add(d, v128.xor(v128.load(entry, 48), v128.load(high, 16)));
      }
      const sums = out + (column << 2);
      v128.store(sums, f32x4.add(v128.load(sums), a));
      v128.store(sums, f32x4.add(v128.load(sums, 16), b), 16);
      v128.store(sums, f32x4.add(v128.load(sums, 32), c), 32);
      v128.store(sums, f32x4.add(v128.load(sums, 48), d), 48);
    }
  }
}
