import type { Random } from '../../../lib/simulate/random.js';
import { list, type Model } from './model.js';

/** A population's allele frequency, at a distance `fst` from its ancestors' (Balding and Nichols 1995). */
function drifted(random: Random, ancestral: number, fst: number): number {
  const [a, b] = [ancestral, 1 - ancestral].map((share) => random.gamma((share * (1 - fst)) / fst));
  return a / (a + b);
}

/** With probability `linkage`, a variant is decided by the same uniform number as the one before it. */
function haplotype(random: Random, frequencies: number[], linkage: number): number[] {
  let uniform = random.uniform();
  return frequencies.map((frequency) => {
    if (random.uniform() >= linkage) uniform = random.uniform();
    return Number(uniform < frequency);
  });
}

/**
 * Allele counts of equal populations, one for each of `distances` (F_ST) and in that order, which give one component
 * fewer than there are populations. A stretch of linked variants is 1 / (1 − `linkage`) long on average.
 */
export const genotypes =
  (people: number, variants: number, distances: number[], linkage = 0): Model =>
  (random) => {
    const ancestral = list(variants, () => 0.1 + 0.4 * random.uniform());
    // Either allele may be the one that is counted.
    const swapped = ancestral.map(() => random.uniform() < 0.5);
    const populations = distances.map((fst) => ancestral.map((frequency) => drifted(random, frequency, fst)));
    return list(people, (i) => {
      const frequencies = populations[Math.floor((i * distances.length) / people)];
      const [first, second] = list(2, () => haplotype(random, frequencies, linkage));
      return swapped.map((swap, j) => (swap ? 2 - first[j] - second[j] : first[j] + second[j]));
    });
  };
