import { factorise, solveFactorised } from '../numerics/cholesky.js';
import { asRows, pack, timesEach, unpack } from '../numerics/packed.js';
import { addScaled, dot, rotateRows, type Rows } from '../numerics/rows.js';

/** One vector for each component. */
type Vectors = Float64Array[];

/** Rotated component a is Σₗ forLoadings[a][l] · (component l), and likewise its standardised scores. */
export interface Mixing {
  forLoadings: Vectors;
  forScores: Vectors;
}

/** In radians: far below the digits that anyone reports. */
const SETTLED = 1e-9;
const MOST_SWEEPS = 1000;

/** The power that Hendrickson and White recommend, and the default of R and SPSS. */
const PROMAX_POWER = 4;

export function mix(weights: Vectors, vectors: Vectors): Vectors {
  return weights.map((own) => {
    const sum = new Float64Array(vectors[0].length);
    own.forEach((weight, l) => addScaled(sum, weight, vectors[l]));
    return sum;
  });
}

const identity = (size: number): Vectors =>
  Array.from({ length: size }, (_, a) => new Float64Array(size).fill(1, a, a + 1));

/** The angle that maximises the varimax criterion in the plane of two components, over `used` columns. */
function bestAngle({ data, length }: Rows, first: number, second: number, used: number): number {
  let [a, b, c, d] = [0, 0, 0, 0];
  for (let j = 0; j < length; j++) {
    const x = data[first * length + j];
    const y = data[second * length + j];
    const u = x * x - y * y;
    const v = 2 * x * y;
    a += u;
    b += v;
    c += u * u - v * v;
    d += 2 * u * v;
  }
  const [sine, cosine] = [d - (2 * a * b) / used, c - (a * a - b * b) / used];
  // Where every angle is as good as the next, rounding error must not choose one.
  return Math.hypot(sine, cosine) < 1e-12 * used ? 0 : Math.atan2(sine, cosine) / 4;
}

/** Varimax by rotations of pairs, with each column's loadings scaled to length 1 (Kaiser, Psychometrika 23, 1958). */
export function varimax(loadings: Vectors): Mixing {
  const lengths = loadings[0].map((_, j) => Math.hypot(...loadings.map((own) => own[j])));
  const longest = lengths.reduce((most, length) => Math.max(most, length));
  // A constant column's loadings are rounding error, which must not be scaled up to a vote.
  const inverses = lengths.map((length) => (length > 1e-12 * longest ? 1 / length : 0));
  const used = inverses.filter(Boolean).length;
  const count = loadings.length;
  const normalised = asRows(timesEach(pack(...loadings), inverses), lengths.length);
  const turned = asRows(pack(...identity(count)), count);
  for (let sweep = 0, largest = Infinity; sweep < MOST_SWEEPS && largest > SETTLED; sweep++) {
    largest = 0;
    for (let a = 0; a < count; a++) {
      for (let b = a + 1; b < count; b++) {
        const angle = bestAngle(normalised, a, b, used);
        for (const rows of [normalised, turned]) rotateRows(rows, a, b, Math.cos(angle), -Math.sin(angle));
        largest = Math.max(largest, Math.abs(angle));
      }
    }
  }
  const weights = unpack(turned.data, count);
  return { forLoadings: weights, forScores: weights };
}

/** The least-squares weights on `vectors` of each target, or nothing if the vectors depend on each other. */
function regress(vectors: Vectors, targets: Vectors): Vectors | undefined {
  const productsWith = (target: Float64Array): Float64Array => Float64Array.from(vectors, (own) => dot(own, target));
  const normal = pack(...vectors.map(productsWith));
  if (!factorise(normal, vectors.length)) return undefined;
  return targets.map((target) => solveFactorised(normal, productsWith(target)));
}

/**
 * Promax: the oblique fit to a power of the varimax loadings (Hendrickson and White, Brit. J. Statist. Psychol. 17,
 * 1964). Nothing if two of the components fall together.
 */
export function promax(loadings: Vectors): Mixing | undefined {
  const targets = mix(varimax(loadings).forLoadings, loadings).map((own) => {
    const length = Math.sqrt(dot(own, own));
    return own.map((x) => Math.sign(x) * Math.abs(x / length) ** PROMAX_POWER);
  });
  const fitted = regress(loadings, targets);
  const inverse = fitted && regress(fitted, identity(loadings.length));
  if (!inverse) return undefined;
  const dual = inverse.map((_, a) => Float64Array.from(inverse, (own) => own[a]));
  const lengths = dual.map((own) => Math.sqrt(dot(own, own)));
  return {
    forLoadings: fitted.map((own, a) => own.map((weight) => weight * lengths[a])),
    forScores: dual.map((own, a) => own.map((weight) => weight / lengths[a])),
  };
}
