// Products of floats, which are added to doubles. V8 loads all that a loop's body needs before it multiplies, so each
// loop's sums and loads together fit the fifteen registers that it uses on x86-64.
// Pointers and strides count bytes. A panel lies row by row, and its rows are padded with zeros to a multiple of eight
// cells, so that no loop has a remainder.
import { masksFor } from './masks';

/** A sum goes on in double precision after this many terms, or pairs of terms, which keeps its error near 10⁻⁷ at any length. */
const TERMS: u32 = 32;

function plusProduct(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

/** sum + (a · b + c · d) */
function plusProducts(sum: v128, a: v128, b: v128, c: v128, d: v128): v128 {
  return f32x4.add(sum, plusProduct(f32x4.mul(a, b), c, d));
}

/** Adds four floats to four doubles. */
function addWidened(out: u32, sums: v128): void {
  v128.store(out, f64x2.add(v128.load(out), f64x2.promote_low_f32x4(sums)));
  v128.store(out, f64x2.add(v128.load(out, 16), f64x2.promote_low_f32x4(i64x2.shuffle(sums, sums, 1, 1))), 16);
}

/** The sums of neighbouring lanes: those of `a`, and then those of `b`. */
function addPairs(a: v128, b: v128): v128 {
  return f32x4.add(f32x4.shuffle(a, b, 0, 2, 4, 6), f32x4.shuffle(a, b, 1, 3, 5, 7));
}

/** out[i] += row i · vector. It works on four rows at a time, so up to three entries after the last get rubbish. */
export function dotRows(cells: u32, rows: u32, stride: u32, vector: u32, out: u32): void {
  const last = cells + (rows - 1) * stride;
  for (; cells <= last; cells += stride << 2, out += 32) {
    const second = min(cells + stride, last);
    const third = min(second + stride, last);
    const fourth = min(third + stride, last);
    for (let at: u32 = 0; at < stride;) {
      let a = f32x4.splat(0);
      let b = a,
        c = a,
        d = a;
      for (const end = min(stride, at + (TERMS << 5)); at < end; at += 32) {
        const low = v128.load(vector + at);
        const high = v128.load(vector + at, 16);
        a = plusProducts(a, low, v128.load(cells + at), high, v128.load(cells + at, 16));
        b = plusProducts(b, low, v128.load(second + at), high, v128.load(second + at, 16));
        c = plusProducts(c, low, v128.load(third + at), high, v128.load(third + at, 16));
        d = plusProducts(d, low, v128.load(fourth + at), high, v128.load(fourth + at, 16));
      }
      addWidened(out, addPairs(addPairs(a, b), addPairs(c, d)));
    }
  }
}

/** `addRows` for sixteen columns, and the even number of weights up to `end`. */
function addWideStrip(cells: u32, stride: u32, weights: u32, end: u32, out: u32): void {
  let a = f32x4.splat(0);
  let b = a,
    c = a,
    d = a;
  for (; weights < end; weights += 8, cells += stride << 1) {
    const upper = v128.load32_splat(weights);
    const lower = v128.load32_splat(weights, 4);
    a = plusProducts(a, upper, v128.load(cells), lower, v128.load(cells + stride));
    b = plusProducts(b, upper, v128.load(cells, 16), lower, v128.load(cells + stride, 16));
    c = plusProducts(c, upper, v128.load(cells, 32), lower, v128.load(cells + stride, 32));
    d = plusProducts(d, upper, v128.load(cells, 48), lower, v128.load(cells + stride, 48));
  }
  addWidened(out, a);
  addWidened(out + 32, b);
  addWidened(out + 64, c);
  addWidened(out + 96, d);
}

/** The same for eight columns, and any number of weights. */
function addNarrowStrip(cells: u32, stride: u32, weights: u32, end: u32, out: u32): void {
  let a = f32x4.splat(0);
  let b = a;
  for (; weights < end; weights += 4, cells += stride) {
    const weight = v128.load32_splat(weights);
    a = plusProduct(a, weight, v128.load(cells));
    b = plusProduct(b, weight, v128.load(cells, 16));
  }
  addWidened(out, a);
  addWidened(out + 32, b);
}

/** out += Σ weights[i] · row i. */
export function addRows(cells: u32, rows: u32, stride: u32, weights: u32, out: u32): void {
  while (rows > 0) {
    const count: u32 = rows > 1 ? min(rows & ~1, TERMS) : 1;
    const end = weights + (count << 2);
    let at: u32 = 0;
    if (count > 1) for (; at + 64 <= stride; at += 64) addWideStrip(cells + at, stride, weights, end, out + (at << 1));
    for (; at < stride; at += 32) addNarrowStrip(cells + at, stride, weights, end, out + (at << 1));
    weights = end;
    cells += count * stride;
    rows -= count;
  }
}

/** Adds the products of four columns with eight others, over the rows up to `end`, to four rows of doubles. */
function addGramTile(four: u32, eight: u32, end: u32, stride: u32, out: u32): void {
  let a = f32x4.splat(0);
  let b = a,
    c = a,
    d = a,
    e = a,
    f = a,
    g = a,
    h = a;
  for (; eight < end; four += stride, eight += stride) {
    const low = v128.load(eight);
    const high = v128.load(eight, 16);
    let cell = v128.load32_splat(four);
    a = plusProduct(a, cell, low);
    b = plusProduct(b, cell, high);
    cell = v128.load32_splat(four, 4);
    c = plusProduct(c, cell, low);
    d = plusProduct(d, cell, high);
    cell = v128.load32_splat(four, 8);
    e = plusProduct(e, cell, low);
    f = plusProduct(f, cell, high);
    cell = v128.load32_splat(four, 12);
    g = plusProduct(g, cell, low);
    h = plusProduct(h, cell, high);
  }
  addWidened(out, a);
  addWidened(out + 32, b);
  addWidened((out += stride << 1), c);
  addWidened(out + 32, d);
  addWidened((out += stride << 1), e);
  addWidened(out + 32, f);
  addWidened((out += stride << 1), g);
  addWidened(out + 32, h);
}

/** Adds the products of a panel's columns to the lower triangle of a square of doubles, padded as the rows are. */
export function addGram(cells: u32, rows: u32, stride: u32, columns: u32, gram: u32): void {
  for (const last = cells + rows * stride; cells < last; cells += TERMS * stride) {
    const end = min(last, cells + TERMS * stride);
    for (let i: u32 = 0; i < columns; i += 4) {
      for (let j: u32 = 0; j <= i; j += 8) {
        addGramTile(cells + (i << 2), cells + (j << 2), end, stride, gram + i * (stride << 1) + (j << 3));
      }
    }
  }
}

/**
 * Adds the products of compressed sparse lines with eight vectors, each under its own signs. Entry k of the eight
 * vectors lies together, and so do a line's eight results.
 */
export function sparseProduct(
  starts: u32,
  lines: u32,
  indices: u32,
  values: u32,
  signs: u32,
  vectors: u32,
  out: u32,
): void {
  for (const last = starts + (lines << 2); starts < last; starts += 4, out += 64) {
    for (let k = load<u32>(starts), stop = load<u32>(starts, 4); k < stop;) {
      let a = f32x4.splat(0);
      let b = a;
      for (const end = min(stop, k + TERMS); k < end; k++) {
        const value = v128.load32_splat(values + (k << 2));
        const entries = vectors + (load<u32>(indices + (k << 2)) << 5);
        const masks = masksFor(signs + k);
        a = plusProduct(a, v128.xor(value, v128.load(masks)), v128.load(entries));
        b = plusProduct(b, v128.xor(value, v128.load(masks, 16)), v128.load(entries, 16));
      }
      addWidened(out, a);
      addWidened(out + 32, b);
    }
  }
}
