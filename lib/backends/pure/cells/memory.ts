/** Gives zeroed memory. */
export type Allocate = (bytes: number) => ArrayBufferLike;

export const ownBuffer: Allocate = (bytes) => new ArrayBuffer(bytes);

const counterweights = new WeakMap<ArrayBufferLike, ArrayBuffer>();

/**
 * V8 leaves shared memory out of the count that starts a garbage collection, so dead copies of a matrix would pile up.
 * This ties an ordinary buffer of the same size to it. Nothing touches that one, so the system never backs it.
 */
export function countTowardsCollection(buffer: ArrayBufferLike): ArrayBufferLike {
  if (!(buffer instanceof ArrayBuffer)) counterweights.set(buffer, new ArrayBuffer(buffer.byteLength));
  return buffer;
}

/** Memory that other threads can be given without a copy. */
export const sharedBuffer: Allocate = (bytes) => countTowardsCollection(new SharedArrayBuffer(bytes));
