/** A computation in JavaScript that yields wherever it may be paused. */
export type Work<T> = Generator<void, T, void>;

/** About how many multiplications may pass between two chances to pause. */
const STEP_WORK = 200_000;

/** How many items of this much work each make one step: a multiple of the kernels' eight rows. */
const itemsPerStep = (workEach: number): number => 8 * Math.max(1, Math.floor(STEP_WORK / (8 * workEach)));

/** Does `work` on [0, total) in steps, pausing between them. */
export function* inSteps(total: number, workEach: number, work: (from: number, to: number) => void): Work<void> {
  const step = itemsPerStep(workEach);
  for (let from = 0; from < total; from += step) {
    if (from > 0) yield;
    work(from, Math.min(total, from + step));
  }
}

/** Does `work` on each index below `total`, pausing as often as `inSteps` does, or after each if one is that dear. */
export function* eachInSteps(total: number, workEach: number, work: (index: number) => void): Work<void> {
  const step = Math.max(1, Math.floor(STEP_WORK / workEach));
  for (let from = 0; from < total; from += step) {
    if (from > 0) yield;
    for (let index = from, to = Math.min(total, from + step); index < to; index++) work(index);
  }
}
