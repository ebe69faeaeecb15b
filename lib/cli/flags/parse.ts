import { existsSync } from 'node:fs';
import { InvalidArgumentError } from 'commander';

/** Only the form is checked here. The library knows the ranges. */
export function toNumber(text: string): number {
  const value = text.trim() === '' ? NaN : Number(text);
  if (Number.isNaN(value)) throw new InvalidArgumentError('Give a number, with a point as its decimal mark.');
  return value;
}

export function toBytes(text: string): number {
  const [, amount, prefix, binary] = /^(\d+(?:\.\d+)?(?:e\d+)?) ?(?:([kmgt])(i?))?b?$/i.exec(text) ?? [];
  if (!amount) throw new InvalidArgumentError('Give a size such as 500MB or 8GB.');
  const power = prefix ? 'kmgt'.indexOf(prefix.toLowerCase()) + 1 : 0;
  return Math.round(Number(amount) * (binary ? 1024 : 1000) ** power);
}

/** Splits FILE:name. Both parts may hold colons of their own, so the file is the longest start that exists. */
export function splitFileAndName(word: string): { path: string; name?: string } {
  const ends = [word.length, ...[...word.matchAll(/:/g)].map(({ index }) => index).reverse()];
  // Where none exists, the error should name the likeliest: that before a colon that follows an extension.
  const end = ends.find((own) => existsSync(word.slice(0, own))) ?? word.search(/(?<=\.\w+):|$/);
  return end === word.length ? { path: word } : { path: word.slice(0, end), name: word.slice(end + 1) };
}

/** For a flag that may be given several times. */
export const collect = (text: string, earlier: string[] = []): string[] => [...earlier, text];

/** The flags of these names that were given, as options for the library. */
export function pick<T extends object, K extends keyof T>(flags: T, names: readonly K[]): Pick<T, K> {
  return Object.fromEntries(names.flatMap((name) => (flags[name] === undefined ? [] : [[name, flags[name]]]))) as Pick<
    T,
    K
  >;
}
