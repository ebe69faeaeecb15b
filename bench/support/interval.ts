export interface Interval {
  low: number;
  high: number;
}

/** The standard normal quantile for 95% confidence. */
const Z_95 = 1.959963984540054;

/** Wilson's score interval for a proportion. Unlike p ± z·se, it keeps its width at 0 and at `total` successes. */
export function wilsonInterval(successes: number, total: number, z = Z_95): Interval {
  if (!(total > 0 && successes >= 0 && successes <= total)) {
    throw new RangeError(`A proportion needs 0 ≤ successes ≤ total and total > 0; got ${successes} of ${total}.`);
  }
  const centre = successes + (z * z) / 2;
  const reach = z * Math.sqrt((successes * (total - successes)) / total + (z * z) / 4);
  return {
    low: successes === 0 ? 0 : (centre - reach) / (total + z * z),
    high: successes === total ? 1 : (centre + reach) / (total + z * z),
  };
}
