import { list, lognormal, type Model } from './model.js';

/**
 * Counts of cells of several types, which give one component fewer than there are types. Depths and gene means are
 * lognormal, and each type changes a tenth of the genes. A `dispersion` φ above 0 makes the counts negative binomial,
 * with variance μ + φμ².
 */
export const cellCounts =
  (cells: number, genes: number, types: number, dispersion = 0): Model =>
  (random) => {
    const means = list(genes, () => 0.5 * lognormal(random, 1.5));
    const profiles = list(types, () =>
      means.map((mean) => (random.uniform() < 0.1 ? mean * lognormal(random, 1) : mean)),
    );
    return list(cells, () => {
      const depth = lognormal(random, 0.5);
      return profiles[Math.floor(types * random.uniform())].map((mean) =>
        random.poisson(depth * mean * (dispersion > 0 ? dispersion * random.gamma(1 / dispersion) : 1)),
      );
    });
  };
