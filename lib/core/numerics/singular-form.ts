import type { Spectrum } from '../../../types/backend.js';
import type { Work } from '../support/work.js';
import { asRows, pack, unpack } from './packed.js';
import { dot, rotateRows, type Rows } from './rows.js';

/** The cosine between two vectors that counts as none. */
const ORTHOGONAL = 1e-13;

/** The iteration converges quadratically, and takes about ten. */
const MOST_SWEEPS = 50;

/** Turns pairs of `own` until all are orthogonal, and the same pairs of `others` with them. */
function* orthogonalise(own: Rows, others: Rows): Work<Float64Array> {
  const vectors = unpack(own.data, own.length);
  for (let sweep = 0, turned = true; sweep < MOST_SWEEPS && turned; sweep++) {
    turned = false;
    for (const [a, x] of vectors.entries()) {
      for (let b = a + 1; b < own.count; b++) {
        const [xx, xy, yy] = [dot(x, x), dot(x, vectors[b]), dot(vectors[b], vectors[b])];
        if (Math.abs(xy) <= ORTHOGONAL * Math.sqrt(xx * yy)) continue;
        const angle = Math.atan((2 * xy) / (yy - xx)) / 2;
        for (const rows of [own, others]) rotateRows(rows, a, b, Math.cos(angle), Math.sin(angle));
        turned = true;
        yield;
      }
    }
  }
  return Float64Array.from(vectors, (vector) => Math.sqrt(dot(vector, vector)));
}

/** Divides each of `own` by its length, and multiplies its partner by it. */
function moveLengths(lengths: Float64Array, own: Rows, others: Rows): void {
  own.data.forEach((value, at) => (own.data[at] = value / (lengths[Math.floor(at / own.length)] || 1)));
  others.data.forEach((value, at) => (others.data[at] = value * lengths[Math.floor(at / others.length)]));
}

/** The singular values and vectors of Σₗ left[l] · right[l]ᵀ, by one-sided Jacobi (Hestenes, J. SIAM 6, 1958). */
export function* singularForm(givenLeft: Rows, givenRight: Rows): Work<Spectrum> {
  const [left, right] = [givenLeft, givenRight].map(({ data, length }) => asRows(data.slice(), length));
  moveLengths(yield* orthogonalise(left, right), left, right);
  const values = yield* orthogonalise(right, left);
  const order = [...values.keys()].sort((a, b) => values[b] - values[a]);
  const [lefts, rights] = [left, right].map(({ data, length }) => unpack(data, length));
  return {
    values: Float64Array.from(order, (k) => values[k]),
    left: pack(...order.map((k) => lefts[k])),
    right: pack(...order.map((k) => rights[k].map((entry) => entry / (values[k] || 1)))),
  };
}
