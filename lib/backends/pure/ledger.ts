import type { BoundsRequest, TrialsReport, TrialsRequest } from '../../../types/backend.js';

/** A trial's leading singular values. With `atMost`, the first is only a lower bound, and that is the upper one. */
export interface Solution {
  values: Float64Array;
  atMost?: number;
  /** Of Lanczos, if that was the solver. */
  steps?: number;
}

/** The progress and outcome of a request for trials. Several threads can share it, if its memory is shared. */
export interface Ledger {
  request: TrialsRequest | BoundsRequest;
  counters: Int32Array;
  result: Float64Array;
}

// The counters: trials claimed, trials ended, those that ended under and over the bar, Lanczos steps, trials that were
// run again, trials that were started in single precision, and the threads that have come.
const [CLAIMED, ENDED, UNDER, OVER, STEPS, REDONE, IN_SINGLE, SEATED, COUNTERS] = [0, 1, 2, 3, 4, 5, 6, 7, 8];

export const asksForBounds = (request: TrialsRequest): request is BoundsRequest => 'below' in request;

export function newLedger(request: TrialsRequest, allocate: (bytes: number) => ArrayBufferLike): Ledger {
  const result = new Float64Array(allocate(8 * request.trials.length * (asksForBounds(request) ? 2 : request.count)));
  if (asksForBounds(request)) for (let k = 1; k < result.length; k += 2) result[k] = Infinity;
  return { request, counters: new Int32Array(allocate(4 * COUNTERS)), result };
}

/** A number of its own for each thread, from 0. */
export const takeSeat = ({ counters }: Ledger): number => Atomics.add(counters, SEATED, 1);

export const endedTrials = ({ counters }: Ledger): number => Atomics.load(counters, ENDED);

/** Whether so many trials have ended on one side of the bar that the others are not needed. */
export const hasEnough = ({ request, counters }: Ledger): boolean =>
  asksForBounds(request) &&
  (Atomics.load(counters, UNDER) >= request.enoughBelow || Atomics.load(counters, OVER) >= request.enoughAbove);

/** The places in the request of the next trials that nobody has taken: `most` of them, or as many as are left. */
export function claimTrials(ledger: Ledger, most: number): number[] {
  if (hasEnough(ledger)) return [];
  const first = Atomics.add(ledger.counters, CLAIMED, most);
  return Array.from({ length: Math.min(most, ledger.request.trials.length - first) }, (_, k) => first + k);
}

export function recordTrial({ request, counters, result }: Ledger, index: number, { values, atMost }: Solution): void {
  if (asksForBounds(request)) {
    // A finite bound is the bar itself, which squaring and a square root may have moved by one unit.
    const upper = atMost === undefined ? values[0] : atMost < Infinity ? request.below : Infinity;
    result.set([Math.min(values[0], upper), upper], 2 * index);
    if (upper <= request.below) Atomics.add(counters, UNDER, 1);
    if (values[0] > request.above) Atomics.add(counters, OVER, 1);
  } else {
    result.set(values.subarray(0, request.count), index * request.count);
  }
  Atomics.add(counters, ENDED, 1);
}

/** Counts a run of a trial, whether or not its values are used. */
export function countRun({ counters }: Ledger, { steps = 0 }: Solution, run: 'single' | 'double' | 'again'): void {
  Atomics.add(counters, STEPS, steps);
  if (run !== 'double') Atomics.add(counters, run === 'single' ? IN_SINGLE : REDONE, 1);
}

/** The route is named by its form. One planned in single precision may have been refused its memory. */
export function reportOf({ counters }: Ledger, single: string | undefined, double: string): TrialsReport {
  const route = single && counters[IN_SINGLE] > 0 ? single : `${double} in double precision`;
  return { route, sixteenBits: false, steps: counters[STEPS], redone: counters[REDONE] };
}
