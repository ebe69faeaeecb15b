// Products with blocks of vectors. Entry k of all the vectors lies together in 64 bytes: eight doubles, or sixteen floats.
// lib/backends/pure/lines/kernels.ts describes the kernels. Pointers and steps count bytes.
import { masksFor } from './masks';

function plusProduct<T>(sum: v128, a: v128, b: v128): v128 {
  return v128.add<T>(sum, v128.mul<T>(a, b));
}

function storeEntry(at: u32, a: v128, b: v128, c: v128, d: v128): void {
  v128.store(at, a);
  v128.store(at, b, 16);
  v128.store(at, c, 32);
  v128.store(at, d, 48);
}

/** 64 bytes of each row of out += left · right, two rows at a time. An odd last row is its own partner. */
function addStrip<T>(
  out: u32,
  outStep: u32,
  left: u32,
  rowStep: u32,
  columnStep: u32,
  right: u32,
  rightStep: u32,
  rows: i32,
  depth: u32,
): void {
  for (; rows > 0; rows -= 2, out += outStep << 1, left += rowStep << 1) {
    const lower = rows > 1 ? out + outStep : out;
    const apart = rows > 1 ? rowStep : 0;
    let a = v128.load(out),
      b = v128.load(out, 16),
      c = v128.load(out, 32),
      d = v128.load(out, 48);
    let e = v128.load(lower),
      f = v128.load(lower, 16),
      g = v128.load(lower, 32),
      h = v128.load(lower, 48);
    for (let k = depth, weight = left, entry = right; k > 0; k--, weight += columnStep, entry += rightStep) {
      const x = v128.load_splat<T>(weight);
      const y = v128.load_splat<T>(weight + apart);
      let part = v128.load(entry);
      a = plusProduct<T>(a, x, part);
      e = plusProduct<T>(e, y, part);
      part = v128.load(entry, 16);
      b = plusProduct<T>(b, x, part);
      f = plusProduct<T>(f, y, part);
      part = v128.load(entry, 32);
      c = plusProduct<T>(c, x, part);
      g = plusProduct<T>(g, y, part);
      part = v128.load(entry, 48);
      d = plusProduct<T>(d, x, part);
      h = plusProduct<T>(h, y, part);
    }
    storeEntry(out, a, b, c, d);
    storeEntry(lower, e, f, g, h);
  }
}

export function addProduct(
  out: u32,
  outStep: u32,
  left: u32,
  rowStep: u32,
  columnStep: u32,
  right: u32,
  rightStep: u32,
  rows: i32,
  depth: u32,
  width: u32,
  isSingle: bool,
): void {
  for (let at: u32 = 0; at < width; at += 64) {
    if (isSingle) addStrip<f32>(out + at, outStep, left, rowStep, columnStep, right + at, rightStep, rows, depth);
    else addStrip<f64>(out + at, outStep, left, rowStep, columnStep, right + at, rightStep, rows, depth);
  }
}

export function gather(starts: u32, lines: u32, places: u32, values: u32, block: u32, image: u32): void {
  for (const last = starts + (lines << 2); starts < last; starts += 4, image += 64) {
    let a = f64x2.splat(0);
    let b = a,
      c = a,
      d = a;
    for (let k = load<u32>(starts), end = load<u32>(starts, 4); k < end; k++) {
      const value = v128.load64_splat(values + (k << 3));
      const entry = block + (load<u32>(places + (k << 2)) << 6);
      a = plusProduct<f64>(a, value, v128.load(entry));
      b = plusProduct<f64>(b, value, v128.load(entry, 16));
      c = plusProduct<f64>(c, value, v128.load(entry, 32));
      d = plusProduct<f64>(d, value, v128.load(entry, 48));
    }
    storeEntry(image, a, b, c, d);
  }
}

export function scatter(starts: u32, lines: u32, places: u32, values: u32, block: u32, image: u32): void {
  for (const last = starts + (lines << 2); starts < last; starts += 4, image += 64) {
    const a = v128.load(image),
      b = v128.load(image, 16),
      c = v128.load(image, 32),
      d = v128.load(image, 48);
    for (let k = load<u32>(starts), end = load<u32>(starts, 4); k < end; k++) {
      const value = v128.load64_splat(values + (k << 3));
      const entry = block + (load<u32>(places + (k << 2)) << 6);
      storeEntry(
        entry,
        plusProduct<f64>(v128.load(entry), value, a),
        plusProduct<f64>(v128.load(entry, 16), value, b),
        plusProduct<f64>(v128.load(entry, 32), value, c),
        plusProduct<f64>(v128.load(entry, 48), value, d),
      );
    }
  }
}

/** `gather` for sixteen trials in single precision. Each value has two bytes with their signs. */
export function gatherSigned(
  starts: u32,
  lines: u32,
  places: u32,
  values: u32,
  signs: u32,
  block: u32,
  image: u32,
): void {
  for (const last = starts + (lines << 2); starts < last; starts += 4, image += 64) {
    let a = f32x4.splat(0);
    let b = a,
      c = a,
      d = a;
    for (let k = load<u32>(starts), end = load<u32>(starts, 4); k < end; k++) {
      const value = v128.load32_splat(values + (k << 2));
      const entry = block + (load<u32>(places + (k << 2)) << 6);
      const low = masksFor(signs + (k << 1));
      const high = masksFor(signs + (k << 1) + 1);
      a = plusProduct<f32>(a, v128.xor(value, v128.load(low)), v128.load(entry));
      b = plusProduct<f32>(b, v128.xor(value, v128.load(low, 16)), v128.load(entry, 16));
      c = plusProduct<f32>(c, v128.xor(value, v128.load(high)), v128.load(entry, 32));
      d = plusProduct<f32>(d, v128.xor(value, v128.load(high, 16)), v128.load(entry, 48));
    }
    storeEntry(image, a, b, c, d);
  }
}

export function scatterSigned(
  starts: u32,
  lines: u32,
  places: u32,
  values: u32,
  signs: u32,
  block: u32,
  image: u32,
): void {
  for (const last = starts + (lines << 2); starts < last; starts += 4, image += 64) {
    const a = v128.load(image),
      b = v128.load(image, 16),
      c = v128.load(image, 32),
      d = v128.load(image, 48);
    for (let k = load<u32>(starts), end = load<u32>(starts, 4); k < end; k++) {
      const value = v128.load32_splat(values + (k << 2));
      const entry = block + (load<u32>(places + (k << 2)) << 6);
      const low = masksFor(signs + (k << 1));
      const high = masksFor(signs + (k << 1) + 1);
      v128.store(entry, plusProduct<f32>(v128.load(entry), v128.xor(value, v128.load(low)), a));
      v128.store(entry, plusProduct<f32>(v128.load(entry, 16), v128.xor(value, v128.load(low, 16)), b), 16);
      v128.store(entry, plusProduct<f32>(v128.load(entry, 32), v128.xor(value, v128.load(high)), c), 32);
      v128.store(entry, plusProduct<f32>(v128.load(entry, 48), v128.xor(value, v128.load(high, 16)), d), 48);
    }
  }
}

/** For each of a line's stored values s, writes s(s + 2t), where t is the low-rank part of its cell. */
export function writeChanges(
  from: u32,
  to: u32,
  places: u32,
  values: u32,
  factor: f64,
  placeFactors: u32,
  lineTerms: u32,
  placeTerms: u32,
  stride: u32,
  used: u32,
  out: u32,
): void {
  for (let k = from; k < to; k++) {
    const place = load<u32>(places + (k << 2));
    const terms = placeTerms + place * stride;
    let a = f64x2.splat(0);
    let b = a;
    for (let at: u32 = 0; at < used; at += 32) {
      a = plusProduct<f64>(a, v128.load(lineTerms + at), v128.load(terms + at));
      b = plusProduct<f64>(b, v128.load(lineTerms + at, 16), v128.load(terms + at, 16));
    }
    a = f64x2.add(a, b);
    const stored = factor * load<f64>(values + (k << 3)) * load<f64>(placeFactors + (place << 3));
    store<f64>(out + (k << 3), stored * (stored + 2 * (f64x2.extract_lane(a, 0) + f64x2.extract_lane(a, 1))));
  }
}

/** Adds each line's changes, under the places' weights, to its sum; weighs the line; and adds them to the places' sums. */
export function sweepChanges(
  starts: u32,
  lines: u32,
  places: u32,
  changes: u32,
  target: f64,
  lineSums: u32,
  lineWeights: u32,
  placeWeights: u32,
  placeSums: u32,
): void {
  for (const last = starts + (lines << 2); starts < last; starts += 4, lineSums += 8, lineWeights += 8) {
    const end = load<u32>(starts, 4);
    let sum = load<f64>(lineSums);
    for (let k = load<u32>(starts); k < end; k++)
      sum += load<f64>(changes + (k << 3)) * load<f64>(placeWeights + (load<u32>(places + (k << 2)) << 3));
    const weight = target > 0 && sum > 0 ? target / sum : 1;
    store<f64>(lineSums, sum);
    store<f64>(lineWeights, weight);
    for (let k = load<u32>(starts); k < end; k++) {
      const at = placeSums + (load<u32>(places + (k << 2)) << 3);
      store<f64>(at, load<f64>(at) + weight * load<f64>(changes + (k << 3)));
    }
  }
}
