// Memory starts with a table of sign bits, and then room for one draw: lib/backends/pure/simd/arena.ts leaves both free.

/** Where the four words of a draw are kept. */
export const WORDS: u32 = 256 * 32;

/** Where the table has eight floats' sign bits for these eight bits. */
export function masksOf(bits: u32): u32 {
  return bits << 5;
}

/** The same for the eight bits at `signs`. */
export function masksFor(signs: u32): u32 {
  return masksOf(load<u8>(signs));
}
