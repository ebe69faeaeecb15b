import { NULL_ERROR } from './decision.js';
import { bracket } from './quantile.js';

/** How well a trial's largest value is known. */
export const BOUNDED = 0;
export const APPROXIMATE = 1;
const EXACT = 2;

/** What is known of each trial's largest null value: at first, that it lies between 0 and infinity. */
export class NullBounds {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly knowledge: Uint8Array;

  constructor(
    readonly trials: number,
    private readonly quantile: number,
  ) {
    this.lower = new Float64Array(trials);
    this.upper = new Float64Array(trials).fill(Infinity);
    this.knowledge = new Uint8Array(trials);
  }

  /** How many trials must reach a bar for the quantile to reach it, and how many must stay under it for the reverse. */
  get needed(): { above: number; below: number } {
    const position = this.quantile * (this.trials - 1);
    return { above: this.trials - Math.floor(position), below: Math.ceil(position) + 1 };
  }

  /** Takes in a trial's bounds, which are equal if it converged. Approximate ones are widened by their error. */
  record(trial: number, lower: number, upper: number, exact: boolean): void {
    if (lower === upper) this.knowledge[trial] = exact ? EXACT : APPROXIMATE;
    if (lower === upper && exact) {
      this.lower[trial] = this.upper[trial] = lower;
      return;
    }
    this.lower[trial] = Math.max(this.lower[trial], lower * (1 - NULL_ERROR));
    this.upper[trial] = Math.min(this.upper[trial], upper * (1 + NULL_ERROR));
  }

  /** The least and the most that the quantile can be, and that the two values which it lies between can be. */
  range(): { least: number; most: number; from: number; to: number } {
    const [low, high] = [this.lower, this.upper].map((bounds) => bracket(bounds.slice().sort(), this.quantile));
    const between = ({ below, above, share }: typeof low): number =>
      above === Infinity ? Infinity : below + share * (above - below);
    return { least: between(low), most: between(high), from: low.below, to: high.above };
  }

  /** A guess at the quantile, from the trials that have run. */
  estimate(): number {
    return bracket(this.lower.filter((bound) => bound > 0).sort(), this.quantile).below ?? 0;
  }

  /** The trials that pass the test, those with the highest lower bound first. */
  where(test: (lower: number, upper: number, knowledge: number) => boolean): Uint32Array {
    const { lower, upper, knowledge } = this;
    const found: number[] = [];
    for (let trial = 0; trial < this.trials; trial++)
      if (test(lower[trial], upper[trial], knowledge[trial])) found.push(trial);
    return Uint32Array.from(found.sort((a, b) => lower[b] - lower[a]));
  }
}
