// The double-precision kernels. lib/backends/pure/gram-kernels.ts describes them, with their twins
// in plain loops. Pointers count bytes. Nothing is padded, so a row of odd length has one double by itself.

function plusProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

function sumOf(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** Adds to one entry of a Gram matrix, unless it lies below the diagonal or outside. */
function addEntry(gram: u32, size: u32, i: u32, j: u32, sums: v128): void {
  const at = gram + ((i * size + j) << 3);
  if (i <= j && j < size) store<f64>(at, load<f64>(at) + sumOf(sums));
}

/** Rows i and i + 1 of the upper triangle, four entries of each at a time. */
export function addToGramRows(cells: u32, size: u32, length: u32, i: u32, gram: u32): void {
  const stride: u32 = length << 3;
  const last = cells + (size - 1) * stride;
  const upper = cells + i * stride;
  const lower = min(upper + stride, last);
  // The sums start from the first cell if the length is odd, and from zero if not.
  const odd = stride & 8;
  const upperStart = odd ? v128.load64_zero(upper) : f64x2.splat(0);
  const lowerStart = odd ? v128.load64_zero(lower) : f64x2.splat(0);
  for (let j = i; j < size; j += 4) {
    const first = cells + j * stride;
    const second = min(first + stride, last);
    const third = min(second + stride, last);
    const fourth = min(third + stride, last);
    let a = f64x2.mul(upperStart, v128.load64_zero(first));
    let b = f64x2.mul(upperStart, v128.load64_zero(second));
    let c = f64x2.mul(upperStart, v128.load64_zero(third));
    let d = f64x2.mul(upperStart, v128.load64_zero(fourth));
    let e = f64x2.mul(lowerStart, v128.load64_zero(first));
    let f = f64x2.mul(lowerStart, v128.load64_zero(second));
    let g = f64x2.mul(lowerStart, v128.load64_zero(third));
    let h = f64x2.mul(lowerStart, v128.load64_zero(fourth));
    for (let at = odd; at < stride; at += 16) {
      const x = v128.load(upper + at);
      const y = v128.load(lower + at);
      let other = v128.load(first + at);
      a = plusProduct(a, x, other);
      e = plusProduct(e, y, other);
      other = v128.load(second + at);
      b = plusProduct(b, x, other);
      f = plusProduct(f, y, other);
      other = v128.load(third + at);
      c = plusProduct(c, x, other);
      g = plusProduct(g, y, other);
      other = v128.load(fourth + at);
      d = plusProduct(d, x, other);
      h = plusProduct(h, y, other);
    }
    addEntry(gram, size, i, j, a);
    addEntry(gram, size, i, j + 1, b);
    addEntry(gram, size, i, j + 2, c);
    addEntry(gram, size, i, j + 3, d);
    addEntry(gram, size, i + 1, j, e);
    addEntry(gram, size, i + 1, j + 1, f);
    addEntry(gram, size, i + 1, j + 2, g);
    addEntry(gram, size, i + 1, j + 3, h);
  }
}

export function addSymmetricProduct(gram: u32, size: u32, from: u32, to: u32, v: u32, w: u32): void {
  const end: u32 = size << 3;
  for (let i = from; i < to; i++) {
    const row = gram + i * end;
    const own = v128.load64_splat(v + (i << 3));
    let sums = f64x2.splat(0);
    let at: u32 = (i + 1) << 3;
    for (; at + 16 <= end; at += 16) {
      const entries = v128.load(row + at);
      sums = plusProduct(sums, entries, v128.load(v + at));
      v128.store(w + at, plusProduct(v128.load(w + at), entries, own));
    }
    if (at < end) {
      const entry = v128.load64_zero(row + at);
      sums = plusProduct(sums, entry, v128.load64_zero(v + at));
      v128.store64_lane(w + at, plusProduct(v128.load64_zero(w + at), entry, own), 0);
    }
    at = i << 3;
    store<f64>(w + at, load<f64>(w + at) + sumOf(sums) + load<f64>(row + at) * load<f64>(v + at));
  }
}

export function subtractRankTwo(gram: u32, size: u32, from: u32, to: u32, v: u32, w: u32): void {
  const end: u32 = size << 3;
  for (let i = from; i < to; i++) {
    const row = gram + i * end;
    let at: u32 = i << 3;
    const ownV = v128.load64_splat(v + at);
    const ownW = v128.load64_splat(w + at);
    for (; at + 16 <= end; at += 16) {
      const change = plusProduct(f64x2.mul(ownV, v128.load(w + at)), ownW, v128.load(v + at));
      v128.store(row + at, f64x2.sub(v128.load(row + at), change));
    }
    if (at < end) {
      const change = plusProduct(f64x2.mul(ownV, v128.load64_zero(w + at)), ownW, v128.load64_zero(v + at));
      v128.store64_lane(row + at, f64x2.sub(v128.load64_zero(row + at), change), 0);
    }
  }
}
