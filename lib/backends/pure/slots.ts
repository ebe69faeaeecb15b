import type { Work } from '../../core/support/work.js';
import type { Operator } from './operators.js';
import type { Product, Products } from './products.js';

/**
 * Runs `work` once for each of the first `slots` slots, side by side, and gives each an operator for the null matrix in
 * its slot. A product waits until every slot has asked for one, so that all share one pass over the cells.
 */
export function* inSlots(
  products: Products,
  slots: number,
  size: number,
  work: (slot: number, operator: Operator) => Work<void>,
): Work<void> {
  if (slots === 1) {
    const { basisCopy } = products;
    return yield* work(0, { size, apply: (vector, out) => products.apply([{ slot: 0, vector, out }]), basisCopy });
  }
  let waiting: Product[] = [];
  let running = Array.from({ length: slots }, (_, slot) =>
    work(slot, {
      size,
      *apply(vector, out) {
        waiting.push({ slot, vector, out });
        yield;
      },
    }),
  );
  while (running.length > 0) {
    const unfinished: Work<void>[] = [];
    for (const slot of running) {
      while (!slot.next().done) {
        if (waiting.length > unfinished.length) {
          unfinished.push(slot);
          break;
        }
        yield;
      }
    }
    if (waiting.length > 0) yield* products.apply(waiting);
    [running, waiting] = [unfinished, []];
  }
}
