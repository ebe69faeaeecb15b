// Compiles assembly/ into one TypeScript file, so that the package needs no fetch and no bundler set-up.
// Usage: node scripts/setup/compile-kernels.mjs OUTPUT.ts
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { main, root } from './shell.mjs';

/**
 * @typedef {{ stderr: NodeJS.WritableStream, writeFile: (name: string, contents: Uint8Array) => void }} Streams
 * @typedef {{ main: (args: string[], streams: Streams) => Promise<{ error: Error | null }> }} Compiler
 */

// By a name that the type checker does not follow: the compiler's own types would redefine Array for the whole project.
const COMPILER = 'assemblyscript/asc';
/** @type {unknown} */
const loaded = await import(COMPILER);
const asc = /** @type {Compiler} */ (loaded);

const SOURCES = 'lib/backends/pure/assembly';
/** These are only imported. Each other file becomes a module. */
const SHARED = ['masks.ts', 'philox.ts'];
const MODULES = readdirSync(join(root, SOURCES))
  .filter((file) => file.endsWith('.ts') && !SHARED.includes(file))
  .map((file) => basename(file, '.ts'));

/** The kernels allocate nothing, and work in memory that the caller provides. */
const FLAGS = ['--optimizeLevel=3', '--enable=simd', '--runtime=stub', '--importMemory', '--noExportMemory'];

/** Versions of Chrome from before 2023 compile no larger module synchronously on a page's main thread. */
const MOST_BYTES = 4096;

/** @param {string} name */
async function compile(name) {
  let binary = Buffer.alloc(0);
  const { error } = await asc.main([`${SOURCES}/${name}.ts`, '--baseDir', root, '--outFile', name, ...FLAGS], {
    stderr: process.stderr,
    writeFile: (_, contents) => void (binary = Buffer.from(contents)),
  });
  if (error) throw error;
  if (binary.length > MOST_BYTES) {
    throw new Error(`${SOURCES}/${name}.ts compiles to ${binary.length} bytes, over ${MOST_BYTES}. Split it in two.`);
  }
  return binary.toString('base64');
}

await main(async () => {
  const lines = [
    '// WebAssembly modules in base64, which the build makes from assembly/.',
    'export const BINARIES = {',
  ];
  for (const name of MODULES) lines.push(`  ${name}: '${await compile(name)}',`);
  const output = process.argv[2];
  mkdirSync(dirname(output), { recursive: true });
  writeFileSync(output, `${lines.join('\n')}\n};\n`);
});
