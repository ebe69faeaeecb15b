import { closeSync, existsSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { Addon } from '../../../types/addon.js';

interface Finder {
  resolve(directory: string): string;
}

const ELF_MACHINES: Partial<Record<string, number>> = { x64: 62, arm64: 183 };

/** The dynamic loader dies of SIGBUS on a file that is cut short, and calls one for another CPU missing. */
function checkElf(path: string): void {
  const header = Buffer.alloc(64);
  const file = openSync(path, 'r');
  try {
    const { size } = fstatSync(file);
    readSync(file, header);
    if (header.toString('latin1', 0, 6) !== '\x7fELF\x02\x01') return;
    const machine = header.readUInt16LE(18);
    if (machine !== (ELF_MACHINES[process.arch] ?? machine))
      throw new Error(`${path} was built for another CPU than ${process.arch}`);
    // The table of sections is the last thing in the file.
    const expected = Number(header.readBigUInt64LE(40)) + header.readUInt16LE(58) * header.readUInt16LE(60);
    if (size < expected) throw new Error(`${path} is cut short, at ${size} of ${expected} bytes`);
  } finally {
    closeSync(file);
  }
}

function findBinary(finder: Finder, root: string): string {
  try {
    return finder.resolve(root);
  } catch (error) {
    const note = join(root, 'prebuilds/not-built.txt');
    if (!existsSync(note)) throw error;
    throw new Error(`it could not be built at install. ${readFileSync(note, 'utf8')}`, { cause: error });
  }
}

/** Windows says only that some module could not be found. */
const lacksVisualCRuntime = (): boolean => !existsSync(join(process.env.SystemRoot ?? '', 'System32/vcruntime140.dll'));

/** Loads the binary for this platform, or throws an error that says why it cannot. */
export function loadAddon(): Addon {
  // Not the ambient require, which bundlers rewrite.
  const load = createRequire(__filename);
  const root = dirname(load.resolve('flippa/package.json'));
  const path = findBinary(load('node-gyp-build') as Finder, root);
  checkElf(path);
  try {
    return load(path) as Addon;
  } catch (error) {
    if (process.platform !== 'win32' || !lacksVisualCRuntime()) throw error;
    throw new Error("its OpenBLAS needs vcruntime140.dll: install Microsoft's Visual C++ Redistributable for x64", {
      cause: error,
    });
  }
}
