// The draws of a stand-in, as docs/method.md defines them. lib/backends/pure/lines/stand-in.ts has their plain twins.
import { drawNeighbours, generate, word0, word1, word2, word3 } from './philox';

export { selectStream } from './philox';

function sumOf(counts: v128): f64 {
  return <f64>-(i64x2.extract_lane(counts, 0) + i64x2.extract_lane(counts, 1));
}

/** Adds to three doubles: the cells that are not zero, those whose square reaches `level`, and the others' squares. */
export function tally(cells: u32, count: u32, level: f64, out: u32): void {
  const zero = f64x2.splat(0);
  const levels = f64x2.splat(level);
  let filled = zero,
    large = zero,
    a = zero,
    b = zero;
  for (const end = cells + (count << 3); cells < end; cells += 32) {
    const low = f64x2.mul(v128.load(cells), v128.load(cells));
    const high = f64x2.mul(v128.load(cells, 16), v128.load(cells, 16));
    const lowIsLarge = f64x2.ge(low, levels);
    const highIsLarge = f64x2.ge(high, levels);
    // A comparison that holds gives −1.
    filled = i64x2.add(filled, i64x2.add(f64x2.gt(low, zero), f64x2.gt(high, zero)));
    large = i64x2.add(large, i64x2.add(lowIsLarge, highIsLarge));
    a = f64x2.add(a, v128.andnot(low, lowIsLarge));
    b = f64x2.add(b, v128.andnot(high, highIsLarge));
  }
  a = f64x2.add(a, b);
  store<f64>(out, load<f64>(out) + sumOf(filled));
  store<f64>(out, load<f64>(out, 8) + sumOf(large), 8);
  store<f64>(out, load<f64>(out, 16) + f64x2.extract_lane(a, 0) + f64x2.extract_lane(a, 1), 16);
}

function keptOfTwo(words: v128, cells: v128, unit: v128): u64 {
  const bars = f64x2.mul(f64x2.add(f64x2.convert_low_i32x4_u(words), f64x2.splat(0.5)), unit);
  return i64x2.bitmask(f64x2.lt(bars, f64x2.mul(cells, cells)));
}

/** A bit for each of four neighbouring cells, set if it is kept. */
function keptOfFour(words: v128, cells: u32, unit: v128): u64 {
  const upper = i64x2.shuffle(words, words, 1, 1);
  return keptOfTwo(words, v128.load(cells), unit) | (keptOfTwo(upper, v128.load(cells, 16), unit) << 2);
}

/** Writes the places of a line's kept cells, and returns their number. The line is padded with zeros to 64 cells. */
export function keep(cells: u32, count: u32, line: u32, level: f64, out: u32): u32 {
  const unit = f64x2.splat(level / 4294967296);
  let kept: u32 = 0;
  for (let first: u32 = 0; first < count; first += 64) {
    let bits: u64 = 0;
    for (let k: u32 = 0; k < 16; k += 4) {
      drawNeighbours((first >> 2) + k, line);
      const at = cells + ((first + k) << 3);
      const lower = keptOfFour(word0, at, unit) | (keptOfFour(word1, at + 128, unit) << 16);
      const upper = keptOfFour(word2, at + 256, unit) | (keptOfFour(word3, at + 384, unit) << 16);
      bits |= (lower | (upper << 32)) << k;
    }
    for (; bits; bits &= bits - 1) store<u32>(out + (kept++ << 2), first + <u32>ctz(bits));
  }
  return kept;
}

/** Adds to each kept cell's signs those of `count` trials from `trial` on, which share 64 bits of a draw, from bit `slot` on. */
export function drawKeptSigns(
  starts: u32,
  from: u32,
  to: u32,
  places: u32,
  trial: u32,
  count: u32,
  slot: u32,
  signs: u32,
): void {
  for (let line = from; line < to; line++) {
    for (let k = load<u32>(starts + (line << 2)), end = load<u32>(starts + (line << 2), 4); k < end; k++) {
      const words = generate(load<u32>(places + (k << 2)), line);
      const half = trial & 64 ? i64x2.extract_lane(words, 1) : i64x2.extract_lane(words, 0);
      const bits = (<u32>(half >>> trial)) & ((1 << count) - 1);
      store<u16>(signs + (k << 1), load<u16>(signs + (k << 1)) | (bits << slot));
    }
  }
}
