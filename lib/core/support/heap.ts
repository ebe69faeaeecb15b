import { failure, formatBytes } from '../errors.js';
import { type Text, text } from './message.js';

/** Smaller arrays are not worth the time that asking takes. */
const WORTH_CHECKING = 16e6;

/** V8 counts its young generation as free, although nothing can stay there. */
const YOUNG_GENERATION = 64e6;

/** For browsers and Node before 20.16, which do not tell. */
const ASSUMED_ROOM = 2e9;

function room(): number {
  const { process } = globalThis as { process?: Partial<Pick<NodeJS.Process, 'getBuiltinModule'>> };
  const free = process?.getBuiltinModule?.('v8').getHeapStatistics().total_available_size;
  return free === undefined ? ASSUMED_ROOM : Math.max(0, free - YOUNG_GENERATION);
}

/** Refuses plain arrays of numbers that the JavaScript heap cannot hold: running out of it ends the process. */
export function requireHeap(arrays: number, length: number, what: Text, remedy: Text): void {
  const bytes = arrays * (56 + 8 * length);
  if (bytes < WORTH_CHECKING || bytes <= room()) return;
  throw failure(
    'TOO_LARGE',
    text`${what} (${arrays}×${length}) would take ${formatBytes(bytes)} of the JavaScript heap, which has
      ${formatBytes(room())} free. ${remedy}, or raise Node's --max-old-space-size.`,
  );
}
