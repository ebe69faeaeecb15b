import type { Work } from '../../core/support/work.js';
import type { Operator } from './operators.js';
import type { Product, Products } from './products.js';

/**
 * Runs `work` once for each of the first `lanes` lanes, side by side, and gives each an operator for the null matrix in
 * its lane. A product waits until every lane has asked for one, so that all share one pass over the cells.
 */
export function* inLanes(
  products: Products,
  lanes: number,
  size: number,
  work: (lane: number, operator: Operator) => Work<void>,
): Work<void> {
  if (lanes === 1) {
    const { basisCopy } = products;
    return yield* work(0, { size, apply: (vector, out) => products.apply([{ lane: 0, vector, out }]), basisCopy });
  }
  let waiting: Product[] = [];
  let running = Array.from({ length: lanes }, (_, lane) =>
    work(lane, {
      size,
      *apply(vector, out) {
        waiting.push({ lane, vector, out });
        yield;
      },
    }),
  );
  while (running.length > 0) {
    const unfinished: Work<void>[] = [];
    for (const lane of running) {
      while (!lane.next().done) {
        if (waiting.length > unfinished.length) {
          unfinished.push(lane);
          break;
        }
        yield;
      }
    }
    if (waiting.length > 0) yield* products.apply(waiting);
    [running, waiting] = [unfinished, []];
  }
}
