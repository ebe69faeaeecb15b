import { addRows, addScaled, dot, dotRows, newRows, rowOf, type Rows, scale } from '../../core/numerics/rows.js';
import { inSteps, type Work } from '../../core/support/work.js';
import type { BasisCopy, Operator } from './operators.js';
import { distanceFromProof, ROUGH, SETTLED_ABOVE_BAR, type StoppingRule } from './stopping-rule.js';
import { largestEigenvalue, lastEntry, noConvergence, tridiagonalEigen } from './tridiagonal.js';

// The Lanczos iteration (Lanczos, J. Res. Nat. Bur. Standards 45, 1950) with full reorthogonalisation, as in Parlett,
// The Symmetric Eigenvalue Problem, chapter 13.

/** As a share of the largest eigenvalue: about ten units in the last place. */
const ROUNDING = 2e-15;
/** Far more than any matrix has been seen to need. */
const MAX_STEPS = 4000;
/** A vector that keeps about 1/√2 of its norm needs no further pass (Daniel, Gragg, Kaufman and Stewart, 1976). */
const KEPT_NORM = 0.7;

/**
 * Orthogonality is lost only as a value converges (Paige; Parlett, section 13.3), so a few digits of the largest need no
 * basis. Below this size the steps may fill the space, and a basis tells when they have.
 */
const LEAST_SIZE_WITHOUT_BASIS = 128;

/** The basis grows by this many vectors at a time, so none is ever copied. */
const PAGE_VECTORS = 32;

/** A residual or a proof seldom gains a factor of ten in fewer steps than this. */
const STEPS_PER_DECADE = { usual: 1, atBar: 0.5 };
/** The Ritz values have found their level after this many steps for each that is wanted. */
const STEPS_TO_SPREAD = 4;

export interface LanczosRequest {
  count: number;
  rule: StoppingRule;
  vectors: boolean;
  /** Fills a start vector with random numbers, anew for each attempt. */
  randomize(vector: Float64Array, attempt: number): void;
  /** Room for the basis, which is added to as needed. Requests that are alike can take turns with it, and leave no garbage. */
  pages?: Rows[];
}

export interface Eigenpair {
  value: number;
  vector: Float64Array;
  /** An upper bound, if the iteration stopped at the rule's bar before the value had converged. */
  atMost?: number;
}

/** An orthonormal basis that starts with the eigenvectors found so far, and the tridiagonal matrix of the rest. */
class Krylov {
  readonly alpha: number[] = [];
  readonly beta: number[] = [];
  private readonly weights = new Float64Array(PAGE_VECTORS);
  private previous?: Float64Array;
  private readonly locked: number;

  constructor(
    private readonly operator: Operator,
    found: Eigenpair[],
    private next: Float64Array,
    /** If not, only the last two vectors are kept, and none is reorthogonalised. */
    private readonly keepsBasis: boolean,
    private readonly pages: Rows[],
  ) {
    this.locked = found.length;
    found.forEach(({ vector }, k) => {
      this.vectorAt(k).set(vector);
      this.copyFor(k + 1)?.set(k, vector);
    });
  }

  get isFull(): boolean {
    return this.keepsBasis && this.locked + this.alpha.length === this.operator.size;
  }

  /** At a breakdown the basis spans an invariant subspace, so its Ritz values are eigenvalues. */
  hasBrokenDown(largest: number): boolean {
    return this.beta[this.beta.length - 1] <= ROUNDING * largest;
  }

  *step(): Work<void> {
    const index = this.keepsBasis ? this.locked + this.alpha.length : this.alpha.length % 2;
    const norm = this.beta.at(-1) ?? (yield* this.orthogonalize(index));
    const current = this.vectorAt(index);
    current.set(this.next);
    scale(current, 1 / norm);
    this.copyFor(index + 1)?.set(index, current);
    yield* this.operator.apply(current, this.next);
    const alpha = dot(current, this.next);
    addScaled(this.next, -alpha, current);
    if (this.previous) addScaled(this.next, -norm, this.previous);
    this.previous = current;
    this.alpha.push(alpha);
    this.beta.push(this.isFull ? 0 : yield* this.orthogonalize(index + 1));
  }

  /** Ritz values, descending, each with its residual, or with all its coordinates in the basis. */
  *ritz(coordinates: boolean): Work<Eigenpair[]> {
    const steps = this.alpha.length;
    const values = Float64Array.from(this.alpha);
    const tracked = newRows(steps, coordinates ? steps : 1);
    if (coordinates) for (let k = 0; k < steps; k++) tracked.data[k * steps + k] = 1;
    else tracked.data[steps - 1] = this.beta[steps - 1];
    const order = yield* tridiagonalEigen(values, Float64Array.from(this.beta), tracked);
    return order.map((k) => ({ value: Math.max(0, values[k]), vector: rowOf(tracked, k) }));
  }

  /** The largest Ritz value, with its residual. */
  topRitz(): Eigenpair {
    const { alpha, beta } = this;
    const value = largestEigenvalue(alpha, beta);
    return { value, vector: Float64Array.of(beta[beta.length - 1] * lastEntry(value, alpha, beta)) };
  }

  *ritzVectors(count: number): Work<Eigenpair[]> {
    const pairs: Eigenpair[] = [];
    for (const { value, vector: weights } of (yield* this.ritz(true)).slice(0, count)) {
      const vector = new Float64Array(this.operator.size);
      const all = new Float64Array(this.locked + weights.length);
      all.set(weights, this.locked);
      for (let first = 0; first < all.length; first += PAGE_VECTORS) {
        const own = all.subarray(first, first + PAGE_VECTORS);
        addRows(this.pages[first / PAGE_VECTORS], Math.max(0, this.locked - first), own.length, own, vector);
      }
      pairs.push({ value, vector });
      yield;
    }
    return pairs;
  }

  distanceFromProof(ceiling: number, { tolerance }: StoppingRule): number {
    return distanceFromProof(ceiling, this.alpha, this.beta, tolerance.unlikeliness * this.operator.size);
  }

  private vectorAt(index: number): Float64Array {
    const { size } = this.operator;
    const page = Math.floor(index / PAGE_VECTORS);
    this.pages[page] ??= newRows(this.keepsBasis ? Math.min(PAGE_VECTORS, size - page * PAGE_VECTORS) : 2, size);
    return rowOf(this.pages[page], index % PAGE_VECTORS);
  }

  /** The operator's copy of the basis, if it has room for this many vectors. */
  private copyFor(count: number): BasisCopy | undefined {
    const { basisCopy } = this.operator;
    return this.keepsBasis && basisCopy && count > 0 && count <= basisCopy.capacity ? basisCopy : undefined;
  }

  /** Takes the first `count` basis vectors out of `next`, and returns its norm: 0 if only rounding error is left. */
  private *orthogonalize(count: number): Work<number> {
    const { next, weights } = this;
    let before = Math.sqrt(dot(next, next));
    if (!this.keepsBasis) return before;
    const copy = this.copyFor(count);
    for (let pass = 0; pass < 3 && before > 0; pass++) {
      if (copy) {
        copy.removeFrom(next, before, count);
      } else {
        for (let first = 0; first < count; first += PAGE_VECTORS) {
          const [page, used] = [this.pages[first / PAGE_VECTORS], Math.min(PAGE_VECTORS, count - first)];
          yield* inSteps(used, page.length, (from, to) => dotRows(page, from, to, next, weights));
          scale(weights, -1);
          yield* inSteps(used, page.length, (from, to) => addRows(page, from, to, weights, next));
          if (count > PAGE_VECTORS) yield;
        }
      }
      const after = Math.sqrt(dot(next, next));
      if (after > KEPT_NORM * before) return after;
      before = after;
    }
    return 0;
  }
}

/** What an attempt has come to. */
interface Verdict {
  /** The factor that a residual or a proof must still gain. The attempt is over once this is at most 1. */
  distance: number;
  /** The Ritz pairs that belong among the leading ones, each with its residual for a vector. */
  pairs: Eigenpair[];
  /** Whether no further attempt is needed. */
  finished: boolean;
  /** Whether the attempt may end at the bar, which it can reach sooner. */
  atBar?: boolean;
}

/** Applies the stopping rule. `largest` is the largest Rayleigh quotient seen. */
function judge(
  krylov: Krylov,
  ritz: Eigenpair[],
  found: Eigenpair[],
  request: LanczosRequest,
  largest: number,
): Verdict {
  const { count, rule, vectors } = request;
  const { tolerance, bar } = rule;
  const [top] = ritz;
  const breakdown = krylov.hasBrokenDown(largest);
  const proof = (value: number): number =>
    breakdown ? 0 : krylov.distanceFromProof(value * (1 + tolerance.headroom) + ROUNDING * largest, rule);
  const residual = ({ value, vector }: Eigenpair, share: number): number =>
    breakdown ? 0 : Math.abs(vector[0]) / (share * value + ROUNDING * largest);
  const prove = Math.max(largest, top.value) > rule.trustsResidualUpTo;

  if (count === 1 && !vectors) {
    const distance = prove ? proof(top.value) : residual(top, tolerance.residual);
    const converged = { distance, pairs: [top], finished: true };
    if (!bar || distance <= 1) return converged;
    const isOver = top.value > bar.above;
    if (!isOver && top.value > bar.below) return converged;
    const fromBar = isOver ? residual(top, SETTLED_ABOVE_BAR) : krylov.distanceFromProof(bar.below, rule);
    if (fromBar > 1) return { ...converged, distance: Math.min(distance, fromBar), atBar: true };
    return { distance: fromBar, pairs: [{ ...top, atMost: isOver ? Infinity : bar.below }], finished: true };
  }

  // A further value matters only above the last one wanted, and above those that the rule ignores.
  const { upTo: ignored, least } = rule.ignores ?? { upTo: -1, least: 1 };
  const last = Math.max(found[count - 1]?.value ?? -1, Math.min(ignored, found[least - 1]?.value ?? -1));
  if (last >= 0 && top.value <= last * (1 + tolerance.headroom) + ROUNDING * largest) {
    return { distance: proof(last), pairs: [], finished: true };
  }
  const isAmong = (first: number, value: number, k: number): boolean =>
    k < first && value > (found[first - 1 - k]?.value ?? -1);
  const pairs = ritz.filter(
    ({ value }, k) => isAmong(count, value, k) && (value > ignored || isAmong(least, value, k)),
  );
  if (rule.givesUpBelow && ritz.length >= STEPS_TO_SPREAD * count) {
    const values = [...found, ...pairs].map(({ value }) => value).sort((a, b) => b - a);
    if (values[count - 1] < rule.givesUpBelow * values[0]) return { distance: 0, pairs, finished: true };
  }
  const distance = pairs.reduce((most, pair) => Math.max(most, residual(pair, tolerance.residual)), 0);
  return { distance, pairs, finished: krylov.isFull || (!prove && !breakdown) };
}

/** Runs from one start vector. The pairs come with their vectors if those were asked for, or another attempt follows. */
function* attempt(krylov: Krylov, found: Eigenpair[], request: LanczosRequest): Work<Verdict> {
  let largest = found[0]?.value ?? 0;
  let nextCheck = Math.max(1, request.count - found.length);
  for (let steps = 1; steps <= MAX_STEPS + 4 * request.count; steps++) {
    yield* krylov.step();
    yield;
    largest = Math.max(largest, krylov.alpha[steps - 1]);
    if (steps < nextCheck && !krylov.hasBrokenDown(largest)) continue;

    const ritz = request.count === 1 ? [krylov.topRitz()] : yield* krylov.ritz(false);
    const verdict = judge(krylov, ritz, found, request, largest);
    if (verdict.distance <= 1) {
      const needsVectors = verdict.pairs.length > 0 && (request.vectors || !verdict.finished);
      return needsVectors ? { ...verdict, pairs: yield* krylov.ritzVectors(verdict.pairs.length) } : verdict;
    }
    // A check can cost more than a step, so none is made before it could succeed.
    const decades = Math.log10(Math.min(verdict.distance, 1 / Number.EPSILON));
    nextCheck =
      steps +
      1 +
      Math.max(steps >> 4, Math.floor(decades * (verdict.atBar ? STEPS_PER_DECADE.atBar : STEPS_PER_DECADE.usual)));
  }
  throw noConvergence('The Lanczos iteration');
}

/**
 * The largest eigenvalues, descending; the vectors mean something only if they were asked for. One start vector
 * cannot see a repeated value twice, so further attempts look in what is orthogonal to the vectors found.
 */
export function* lanczos(operator: Operator, request: LanczosRequest): Work<{ pairs: Eigenpair[]; steps: number }> {
  const found: Eigenpair[] = [];
  const { count, vectors, rule, pages = [] } = request;
  const keepsBasis = count > 1 || vectors || rule.tolerance !== ROUGH || operator.size < LEAST_SIZE_WITHOUT_BASIS;
  let steps = 0;
  for (let index = 0; found.length < operator.size; index++) {
    const start = new Float64Array(operator.size);
    request.randomize(start, index);
    const krylov = new Krylov(operator, found, start, keepsBasis, pages);
    const { pairs, finished } = yield* attempt(krylov, found, request);
    steps += krylov.alpha.length;
    found.push(...pairs);
    found.sort((a, b) => b.value - a.value);
    if (finished) break;
  }
  return { pairs: found.slice(0, count), steps };
}
