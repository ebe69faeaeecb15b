// From double precision to single.

/** Matrices and vectors have norms near 1. Smaller entries than this become 0, as subnormal products are slow. */
const NEGLIGIBLE: f32 = 1e-13;

function narrowed(low: v128, high: v128): v128 {
  const four = i64x2.shuffle(f32x4.demote_f64x2_zero(low), f32x4.demote_f64x2_zero(high), 0, 2);
  return v128.andnot(four, f32x4.lt(f32x4.abs(four), f32x4.splat(NEGLIGIBLE)));
}

/** Moves doubles to `out` as floats, four at a time, and leaves zeros for the next sums. */
export function narrow(doubles: u32, count: u32, out: u32): void {
  for (const end = doubles + (count << 3); doubles < end; doubles += 32, out += 16) {
    v128.store(out, narrowed(v128.load(doubles), v128.load(doubles, 16)));
    v128.store(doubles, i32x4.splat(0));
    v128.store(doubles, i32x4.splat(0), 16);
  }
}

/**
 * Makes part of a row of a view: factor · values ∘ factors − Σₗ weights[l] · (row l of `right`). The terms may be far
 * larger than what they leave, so only the result is rounded to single precision.
 */
export function makeRow(
  values: u32,
  count: u32,
  factor: f64,
  factors: u32,
  weights: u32,
  terms: u32,
  right: u32,
  rightStride: u32,
  out: u32,
): void {
  const own = f64x2.splat(factor);
  for (const end = values + (count << 3); values < end; values += 64, factors += 64, right += 64, out += 32) {
    let a = f64x2.mul(f64x2.mul(own, v128.load(values)), v128.load(factors));
    let b = f64x2.mul(f64x2.mul(own, v128.load(values, 16)), v128.load(factors, 16));
    let c = f64x2.mul(f64x2.mul(own, v128.load(values, 32)), v128.load(factors, 32));
    let d = f64x2.mul(f64x2.mul(own, v128.load(values, 48)), v128.load(factors, 48));
    for (let at = weights, term = right; at < weights + (terms << 3); at += 8, term += rightStride) {
      const weight = v128.load64_splat(at);
      a = f64x2.sub(a, f64x2.mul(weight, v128.load(term)));
      b = f64x2.sub(b, f64x2.mul(weight, v128.load(term, 16)));
      c = f64x2.sub(c, f64x2.mul(weight, v128.load(term, 32)));
      d = f64x2.sub(d, f64x2.mul(weight, v128.load(term, 48)));
    }
    v128.store(out, narrowed(a, b));
    v128.store(out, narrowed(c, d), 16);
  }
}
