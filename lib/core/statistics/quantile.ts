/** Keeps rounding error from moving a floor or a ceiling: 0.29 × 100 is 29. */
export function snapToInteger(value: number): number {
  const rounded = Math.round(value);
  return Math.abs(value - rounded) <= 1e-9 ? rounded : value;
}

/** The two ascending values that a quantile lies between, and its share of the way. */
export function bracket(sorted: ArrayLike<number>, q: number): { below: number; above: number; share: number } {
  const position = q * (sorted.length - 1);
  const index = Math.floor(position);
  return { below: sorted[index], above: sorted[Math.ceil(position)], share: position - index };
}

/** The q-quantile of ascending values, interpolated linearly (Hyndman–Fan type 7). */
export function quantile(sorted: ArrayLike<number>, q: number): number {
  const { below, above, share } = bracket(sorted, q);
  return below + share * (above - below);
}

/** How many of the ascending values are at least `bound`. */
export function countAtLeast(sorted: ArrayLike<number>, bound: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < bound) low = middle + 1;
    else high = middle;
  }
  return sorted.length - low;
}
