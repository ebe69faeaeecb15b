// Signs and shuffles, as docs/method.md defines them. A set bit negates its cell.
import { masksFor, WORDS } from './masks';
import { generate, generateFour } from './philox';

export { selectStream } from './philox';

/** Fills the table that `masksFor` points into. */
export function writeSignMasks(): void {
  for (let k: u32 = 0; k < 256 * 8; k++) store<u32>(k << 2, ((k >> 3) >> (k & 7)) << 31);
}

/** Bit `key` mod 128 of the draw at WORDS. */
function drawnBit(key: u32): u32 {
  return (load<u32>((key >> 3) & 12, WORDS) >> key) & 1;
}

/** Writes `blocks` draws of 128 signs for each row, from block `first` on. It goes on to a multiple of four rows. */
export function drawSigns(rowKeys: u32, rows: u32, first: u32, blocks: u32, out: u32): void {
  const stride = blocks << 4;
  for (let i: u32 = 0; i < rows; i += 4, out += stride << 2) {
    const keys = rowKeys + (i << 2);
    for (let block: u32 = 0; block < blocks; block++) generateFour(first + block, keys, out + (block << 4), stride);
  }
}

/**
 * The same, where each column takes the sign of its key. `runs` says for each column how many from it on share its key,
 * so a block of neighbours costs as much as one column.
 */
export function drawGroupSigns(rowKeys: u32, rows: u32, keys: u32, runs: u32, columns: u32, out: u32): void {
  for (let i: u32 = 0; i < rows; i++, out += ((columns + 127) >> 7) << 4) {
    let drawn: u32 = u32.MAX_VALUE;
    let word: u32 = 0;
    for (let j: u32 = 0; j < columns;) {
      const key = load<u32>(keys + (j << 2));
      if (key >> 7 != drawn) v128.store(WORDS, generate((drawn = key >> 7), load<u32>(rowKeys + (i << 2))));
      // The run's sign fills the rest of the word, and the next run overwrites its own part.
      const rest = u32.MAX_VALUE << j;
      word = (word & ~rest) | (rest & (0 - drawnBit(key)));
      store<u32>(out + ((j >> 5) << 2), word);
      j = min(j + load<u32>(runs + (j << 2)), (j | 31) + 1);
    }
  }
}

/** Sets bit `lane` of the sign byte of each negated value in some sparse rows. */
export function drawStoredSigns(
  rowKeys: u32,
  starts: u32,
  rows: u32,
  indices: u32,
  keys: u32,
  lane: u32,
  signs: u32,
): void {
  for (let i: u32 = 0; i < rows; i++) {
    let drawn: u32 = u32.MAX_VALUE;
    for (let k = load<u32>(starts + (i << 2)), end = load<u32>(starts + (i << 2), 4); k < end; k++) {
      const key = load<u32>(keys + (load<u32>(indices + (k << 2)) << 2));
      if (key >> 7 != drawn) v128.store(WORDS, generate((drawn = key >> 7), load<u32>(rowKeys + (i << 2))));
      store<u8>(signs + k, load<u8>(signs + k) | (drawnBit(key) << lane));
    }
  }
}

/** Copies a panel with its signs, of which each row has a multiple of 128. */
export function flip(cells: u32, rows: u32, stride: u32, signs: u32, out: u32): void {
  for (let i: u32 = 0; i < rows; i++, signs += ((stride + 511) >> 9) << 4) {
    for (let byte = signs, end = cells + stride; cells < end; byte++, cells += 32, out += 32) {
      const masks = masksFor(byte);
      v128.store(out, v128.xor(v128.load(cells), v128.load(masks)));
      v128.store(out, v128.xor(v128.load(cells, 16), v128.load(masks, 16)), 16);
    }
  }
}

/** A Fisher–Yates shuffle with Lemire's unbiased choice of index (arXiv:1805.10941), by way of `room`. */
export function shuffleColumn(cells: u32, rows: u32, stride: u32, column: u32, room: u32, out: u32): void {
  for (let i: u32 = 0; i < rows; i++) store<u32>(room + (i << 2), load<u32>(cells + i * stride));
  for (let size = rows, drawn: u32 = 0; size > 1; drawn++) {
    if ((drawn & 3) == 0) v128.store(WORDS, generate(drawn >> 2, column));
    const product = <u64>load<u32>((drawn & 3) << 2, WORDS) * size;
    if (<u32>product < size && <u32>product < (0 - size) % size) continue;
    const chosen = room + ((<u32>(product >> 32)) << 2);
    size--;
    store<u32>(out + size * stride, load<u32>(chosen));
    store<u32>(chosen, load<u32>(room + (size << 2)));
  }
  store<u32>(out, load<u32>(room));
}
