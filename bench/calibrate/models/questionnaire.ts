import { changed, correlatedWith, list, lognormal, mapCells, type Model, sum } from './model.js';

interface Design {
  people: number;
  factors: number;
  /** Of each factor. With no factors, in all. */
  items: number;
  /** Between any two factors. */
  correlation?: number;
  loadings?: [lowest: number, highest: number];
}

const MINOR_FACTORS = 50;

/**
 * Gives minor factors a share of every item's variance. As in Tucker, Koopman and Linn's model (1969), their loadings
 * are random, and each factor's are 0.9 times as large as those of the one before.
 */
export const withMinorFactors = (model: Model, share: number): Model =>
  changed(model, (X, random) => {
    const loadings = X[0].map(() => {
      const own = list(MINOR_FACTORS, (k) => 0.9 ** k * random.normal());
      return own.map((loading) => (loading * Math.sqrt(share)) / Math.hypot(...own));
    });
    return X.map((row) => {
      const scores = list(MINOR_FACTORS, () => random.normal());
      return row.map((x, j) => Math.sqrt(1 - share) * x + sum(scores.map((score, k) => score * loadings[j][k])));
    });
  });

/** Standard normal answers. Each item loads on one factor, and the items of a factor stand together. */
export const answers =
  ({ people, factors, items, correlation = 0.3, loadings: [lowest, highest] = [0.5, 0.8] }: Design): Model =>
  (random) => {
    if (factors === 0) return list(people, () => list(items, () => random.normal()));
    const loadings = list(factors * items, () => lowest + (highest - lowest) * random.uniform());
    return list(people, () => {
      const general = random.normal();
      const scores = list(factors, () => correlatedWith(random, general, Math.sqrt(correlation)));
      return loadings.map((loading, j) => correlatedWith(random, scores[Math.floor(j / items)], loading));
    });
  };

export const inMixedUnits = (model: Model): Model =>
  changed(model, (X, random) => {
    const units = X[0].map(() => ({ size: lognormal(random, 2), origin: 5 * random.uniform() }));
    return mapCells(X, (value, _, j) => units[j].size * (value + units[j].origin));
  });

export const FIVE_POINT = [-1.5, -0.5, 0.5, 1.5];
/** Half of the people give the lowest answer, and one in thirty the highest. */
export const SKEWED_FIVE_POINT = [0, 0.7, 1.3, 1.8];
export const YES_OR_NO = [0];

/** Each answer becomes the number of thresholds below it. Items differ in how easy they are to agree with. */
export const onScale = (model: Model, thresholds: number[]): Model =>
  changed(model, (X, random) => {
    const shifts = X[0].map(() => random.uniform() - 0.5);
    return mapCells(X, (value, _, j) => thresholds.filter((threshold) => threshold < value + shifts[j]).length);
  });
