import type { Spectrum, SpectrumRequest } from '../../../../types/backend.js';
import { addScaled, dot, rowOf, rowsIn, scale } from '../../../core/numerics/rows.js';
import type { Work } from '../../../core/support/work.js';
import type { BlockBasis } from './block-basis.js';
import { BLOCK } from './kernels.js';
import { basisVectors, keptVectors } from './layouts.js';
import { readColumn, writeColumn } from './lines.js';

// Block Davidson with thick restarts and no preconditioner (Stathopoulos, Saad and Wu, SIAM J. Sci. Comput. 19, 1998). Unlike
// block Lanczos, it can start from any number of guesses, and spends its products on the values that have not converged.

/** As shares of an eigenvalue: the residual at which it has converged, and how near another must be to count as tied. */
const TOLERANCES = { exact: { residual: 1e-9, tie: 1e-8 }, fast: { residual: 2e-3, tie: 1e-4 } };
/** As a share of the largest eigenvalue: the rounding error of a residual. */
const ROUNDING = 2e-14;
/** Squaring leaves too few digits of an eigenvalue under this share of the largest. */
const LEAST_SHARE = 1e-8;
/** Each guess gets this much of a random vector, so that no direction is missing from the start. */
const GUESS_NOISE = 1e-3;
/** The small eigenvalue problem runs on one thread, so the basis grows by this many blocks between two of them. */
const BLOCKS_PER_STEP = 2;
/** For each block of wanted values. Noise takes about a tenth of this. */
const MOST_STEPS = 300;

function* startFrom(basis: BlockBasis, { start, count }: SpectrumRequest): Work<void> {
  const guesses = rowsIn(start, basis.block.rows);
  const used = Math.min(guesses.count, count);
  do {
    for (let v = 0; v < BLOCK; v++) {
      const vector = basis.random();
      const guess = basis.size + v < used ? rowOf(guesses, basis.size + v) : undefined;
      const norm = guess ? Math.sqrt(dot(guess, guess)) : 0;
      if (guess && norm > 0 && norm < Infinity) addScaled(vector, 1 / (GUESS_NOISE * norm), guess);
      yield writeColumn(basis.block, v, vector, 1);
    }
    yield* basis.extend();
  } while (basis.size < used);
}

/**
 * Fills the basis's next block with the residuals of the leading pairs from `first` on that have not converged. Returns the
 * first of those. Pairs beyond the wanted ones fill what is left, as they speed up the last.
 */
function* aim(
  basis: BlockBasis,
  { values, vectors }: { values: number[]; vectors: Float64Array[] },
  first: number,
  allowed: (k: number) => number,
): Work<number> {
  const residual = new Float64Array(basis.block.rows);
  const targets: number[] = [];
  for (let from = first; from < values.length && targets.length < BLOCK; from += BLOCK) {
    const residuals = yield* basis.residuals(values.slice(from, from + BLOCK), vectors.slice(from, from + BLOCK));
    for (let k = from; k < Math.min(values.length, from + BLOCK) && targets.length < BLOCK; k++) {
      readColumn(residuals, k - from, residual);
      if (!(Math.sqrt(dot(residual, residual)) <= allowed(k)))
        writeColumn(basis.block, targets.push(k) - 1, residual, 1);
    }
  }
  for (let v = targets.length; v < BLOCK; v++) writeColumn(basis.block, v, basis.random(), 1);
  return targets[0] ?? values.length;
}

/** A block sees no more copies of a value than it has vectors, so further ones may lie hidden before the last value. */
const mayHideTies = (values: number[], { residual, tie }: typeof TOLERANCES.exact): boolean =>
  values.some(
    (value, k) => values[k + BLOCK - 1] >= value * (1 - tie) && values[values.length - 1] < value * (1 - residual),
  );

function* componentsAt(basis: BlockBasis, coordinates: Float64Array[]): Work<Spectrum> {
  const vectors = yield* basis.vectorsAt(coordinates);
  const images = yield* basis.map.forward(vectors);
  const values = new Float64Array(images.count);
  for (let k = 0; k < images.count; k++) {
    const image = rowOf(images, k);
    const norm = Math.sqrt(dot(image, image));
    // Rounding must not put tied values out of order.
    values[k] = Math.min(norm, values[k - 1] ?? Infinity);
    yield scale(image, 1 / norm);
  }
  const [left, right] = basis.map.lines.oriented(images.data, vectors.data);
  return { values, left, right };
}

/** The leading components, or nothing where values tie or vanish in a way that only Lanczos can be trusted with. */
export function* davidson(basis: BlockBasis, request: SpectrumRequest): Work<Spectrum | undefined> {
  const { count, least, above, fast } = request;
  const tolerance = fast ? TOLERANCES.fast : TOLERANCES.exact;
  yield* basis.map.lines.load();
  yield* startFrom(basis, request);
  for (let step = 0, converged = 0; step < MOST_STEPS * Math.ceil(count / BLOCK); step++) {
    const ritz = yield* basis.ritz();
    const { values, vectors } = ritz;
    const over = values.filter((value) => value > above * above).length;
    const wanted = above > 0 ? Math.min(count, Math.max(least, over + 1)) : count;
    // What a vector's error leaves of its component must be small beside the noise, however large the component.
    const noise = Math.max(0, values[Math.min(wanted, values.length - 1)]);
    const allowed = (k: number): number =>
      k < wanted ? tolerance.residual * (fast ? Math.sqrt(values[k] * noise) : values[k]) + ROUNDING * values[0] : -1;

    const skipped = converged;
    converged = yield* aim(basis, ritz, skipped, allowed);
    // A value that turns up late moves the others down, so all are checked at the end.
    if (converged >= wanted && skipped > 0) converged = yield* aim(basis, ritz, 0, allowed);
    // Guesses alone would show nothing that they lack.
    if (converged >= wanted && step > 0) {
      const found = values.slice(0, wanted);
      if (!(found[wanted - 1] > LEAST_SHARE * found[0]) || mayHideTies(found, tolerance)) return undefined;
      return yield* componentsAt(basis, vectors.slice(0, wanted));
    }
    if (basis.size + BLOCKS_PER_STEP * BLOCK > basisVectors(wanted))
      yield* basis.restart(values.slice(0, keptVectors(wanted)), vectors.slice(0, keptVectors(wanted)));
    for (let block = 0; block < BLOCKS_PER_STEP; block++) yield* basis.extend();
  }
  return undefined;
}
