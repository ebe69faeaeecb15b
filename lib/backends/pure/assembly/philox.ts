// Philox4x32-10, with the constants of Salmon, Moraes, Dror and Shaw (SC 2011). lib/core/numerics/philox.ts is its twin.

const FIRST_FACTOR: u32 = 0xd2511f53;
const SECOND_FACTOR: u32 = 0xcd9e8d57;
const FIRST_STEP: u32 = 0x9e3779b9;
const SECOND_STEP: u32 = 0xbb67ae85;

let keyLow: u32 = 0;
let keyHigh: u32 = 0;
let trial: u32 = 0;
let stream: u32 = 0;

/** Sets the key and the last two words of the counter, for the draws that follow. */
export function selectStream(low: u32, high: u32, third: u32, fourth: u32): void {
  keyLow = low;
  keyHigh = high;
  trial = third;
  stream = fourth;
}

/** The four words for a counter that starts with c0 and c1. */
export function generate(c0: u32, c1: u32): v128 {
  let c2 = trial;
  let c3 = stream;
  let k0 = keyLow;
  let k1 = keyHigh;
  for (let round = 0; round < 10; round++) {
    const first = <u64>c0 * FIRST_FACTOR;
    const second = <u64>c2 * SECOND_FACTOR;
    c0 = (<u32>(second >> 32)) ^ c1 ^ k0;
    c1 = <u32>second;
    c2 = (<u32>(first >> 32)) ^ c3 ^ k1;
    c3 = <u32>first;
    k0 += FIRST_STEP;
    k1 += SECOND_STEP;
  }
  return i32x4(c0, c1, c2, c3);
}

/** Each word of the last `drawFour`, with a lane for each counter. */
export let word0 = i32x4(0, 0, 0, 0),
  word1 = i32x4(0, 0, 0, 0),
  word2 = i32x4(0, 0, 0, 0),
  word3 = i32x4(0, 0, 0, 0);

/** The same for four counters at once. */
function drawFour(c0: v128, c1: v128): void {
  let c2 = i32x4.splat(trial);
  let c3 = i32x4.splat(stream);
  const firstFactor = i32x4.splat(FIRST_FACTOR);
  const secondFactor = i32x4.splat(SECOND_FACTOR);
  let k0 = keyLow;
  let k1 = keyHigh;
  for (let round = 0; round < 10; round++) {
    const a = i64x2.extmul_low_i32x4_u(c0, firstFactor);
    const b = i64x2.extmul_high_i32x4_u(c0, firstFactor);
    const c = i64x2.extmul_low_i32x4_u(c2, secondFactor);
    const d = i64x2.extmul_high_i32x4_u(c2, secondFactor);
    c0 = v128.xor(i32x4.shuffle(c, d, 1, 3, 5, 7), v128.xor(c1, i32x4.splat(k0)));
    c1 = i32x4.shuffle(c, d, 0, 2, 4, 6);
    c2 = v128.xor(i32x4.shuffle(a, b, 1, 3, 5, 7), v128.xor(c3, i32x4.splat(k1)));
    c3 = i32x4.shuffle(a, b, 0, 2, 4, 6);
    k0 += FIRST_STEP;
    k1 += SECOND_STEP;
  }
  word0 = c0;
  word1 = c1;
  word2 = c2;
  word3 = c3;
}

/** Four draws whose counters start with `first` and the three numbers after it. */
export function drawNeighbours(first: u32, second: u32): void {
  drawFour(i32x4.add(i32x4.splat(first), i32x4(0, 1, 2, 3)), i32x4.splat(second));
}

/** Stores four draws, whose counters' second words lie at `seconds`. Each goes `stride` bytes after the last. */
export function generateFour(first: u32, seconds: u32, out: u32, stride: u32): void {
  drawFour(i32x4.splat(first), v128.load(seconds));
  storeTwo(i32x4.shuffle(word0, word1, 0, 4, 1, 5), i32x4.shuffle(word2, word3, 0, 4, 1, 5), out, stride);
  storeTwo(i32x4.shuffle(word0, word1, 2, 6, 3, 7), i32x4.shuffle(word2, word3, 2, 6, 3, 7), out + 2 * stride, stride);
}

/** Stores two draws, given the first halves of both and the second halves of both. */
function storeTwo(firsts: v128, seconds: v128, out: u32, stride: u32): void {
  v128.store(out, i64x2.shuffle(firsts, seconds, 0, 2));
  v128.store(out + stride, i64x2.shuffle(firsts, seconds, 1, 3));
}
