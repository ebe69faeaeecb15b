/** Gives zeroed memory. */
export type Allocate = (bytes: number) => ArrayBufferLike;

export const ownBuffer: Allocate = (bytes) => new ArrayBuffer(bytes);

const counterweights = new WeakMap<ArrayBufferLike, ArrayBuffer>();

/** glibc maps anything larger than this afresh. A smaller block may be one that it has to clear, which the system then backs. */
const LEAST_COUNTERWEIGHT = 2 ** 25;
let uncounted = 0;

/**
 * V8 leaves shared memory out of the count that starts a garbage collection, so dead copies of a matrix would pile up.
 * This makes up for it with ordinary buffers. Nothing touches those, so the system never backs them.
 */
export function countTowardsCollection(buffer: ArrayBufferLike): ArrayBufferLike {
  if (!(buffer instanceof ArrayBuffer)) uncounted += buffer.byteLength;
  if (uncounted > LEAST_COUNTERWEIGHT) {
    counterweights.set(buffer, new ArrayBuffer(uncounted));
    uncounted = 0;
  }
  return buffer;
}

/** Memory that other threads can be given without a copy. */
export const sharedBuffer: Allocate = (bytes) => countTowardsCollection(new SharedArrayBuffer(bytes));
