// What each binary asks of the system that loads it, read from the file.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

const output = (command: string, ...args: string[]): string =>
  execFileSync(command, args, { encoding: 'utf8', maxBuffer: 1e8, env: { ...process.env, LC_ALL: 'C' } });

const captures = (text: string, pattern: RegExp): string[] => [...text.matchAll(pattern)].map((match) => match[1]);

const expectOnly = (names: string[], allowed: RegExp, what: string): void =>
  assert.deepEqual(
    names.filter((name) => !allowed.test(name)),
    [],
    `Unexpected ${what}`,
  );

const NODE_API = /^_?(napi|node_api)_/;

/** The global symbols that an ELF file defines, and those that it cannot load without. */
function elfSymbols(path: string): { defined: string[]; needed: string[] } {
  const table = output('readelf', '--dyn-syms', '--wide', path);
  return {
    defined: captures(table, /(?:GLOBAL|WEAK|UNIQUE) +DEFAULT +\d+ (\S+)/g),
    needed: captures(table, /GLOBAL +DEFAULT +UND (\S+)/g),
  };
}

/** It needs nothing but Node and glibc 2.28, or else the musl at this path. */
export function inspectLinux(path: string, musl?: string): void {
  const dynamic = output('readelf', '--dynamic', path);
  assert.doesNotMatch(dynamic, /RPATH|RUNPATH/);
  expectOnly(captures(dynamic, /Shared library: \[(.*)\]/g), /^(libc|libm|libpthread|libdl|ld-linux)[.-]/, 'libraries');
  const { defined, needed } = elfSymbols(path);
  expectOnly(defined, NODE_API, 'exports');
  const inMusl = musl ? elfSymbols(musl).defined : [];
  const inLibc = (name: string): boolean => inMusl.includes(name) || Number(/@GLIBC_2\.(\d+)/.exec(name)?.[1]) <= 28;
  expectOnly(
    needed.filter((name) => !inLibc(name)),
    NODE_API,
    'imports',
  );
}

/** It names no host program, so any may load it. */
export const inspectWindows = (path: string): void =>
  expectOnly(
    captures(output('objdump', '-p', path), /DLL Name: (.*)/g),
    /^(kernel32|msvcrt|openblas)\.dll/i,
    'imports',
  );

/** The symbols that Zig's linker found in no library. The layout is that of Apple's mach-o/loader.h and nlist.h. */
function unresolvedInMachO(file: Buffer): string[] {
  const [HEADER_BYTES, LC_SYMTAB, SYMBOL_BYTES, UNDEFINED_EXTERNAL, NO_LIBRARY] = [32, 2, 16, 1, 0];
  let command = HEADER_BYTES;
  while (file.readUInt32LE(command) !== LC_SYMTAB) command += file.readUInt32LE(command + 4);
  const [symbols, count, strings] = [8, 12, 16].map((field) => file.readUInt32LE(command + field));
  return Array.from({ length: count }, (_, k) => symbols + k * SYMBOL_BYTES)
    .filter((symbol) => file[symbol + 4] === UNDEFINED_EXTERNAL && file[symbol + 7] === NO_LIBRARY)
    .map((symbol) => strings + file.readUInt32LE(symbol))
    .map((name) => file.toString('latin1', name, file.indexOf(0, name)));
}

/** All its linear algebra goes to Accelerate's present interface. */
export function inspectMac(path: string): void {
  const names = unresolvedInMachO(readFileSync(path)).filter((name) => !NODE_API.test(name));
  assert.ok(
    names.includes('_dgesdd$NEWLAPACK') && names.includes('_cblas_dgemm$NEWLAPACK'),
    'It does not call Accelerate.',
  );
  expectOnly(names, /^_\w+[^_]\$NEWLAPACK$/, 'imports');
}
