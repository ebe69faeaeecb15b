/** What `ask` returns, or `undefined` if it throws, as Deno does for whatever its --allow flags leave out. */
export function ifPermitted<T>(ask: () => T): T | undefined {
  try {
    return ask();
  } catch {
    return undefined;
  }
}

/** The memory of a machine that does not tell: that of a small laptop. */
export const ASSUMED_MEMORY = 4 * 2 ** 30;
