import { accessSync, constants, fstatSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { invalidOption } from '../../core/errors.js';
import { fileError } from '../../io/bytes/file-error.js';
import { OUTPUT_FILES, type OutputFlags, type OutputKind } from '../flags/output.js';
import { splitFileAndName } from '../flags/parse.js';

export interface Target {
  kind: OutputKind;
  /** As the user gave it. */
  path: string;
  extension: string;
  /** With links followed. */
  destination: string;
  existing?: Stats;
}

const TABLE_EXTENSIONS = ['.csv', '.tsv', '.npy'];
const EXTENSIONS: Record<OutputKind, string[]> = {
  scores: [...TABLE_EXTENSIONS, '.eigenvec'],
  loadings: TABLE_EXTENSIONS,
  denoised: TABLE_EXTENSIONS,
  plot: ['.svg'],
  report: ['.html', '.htm'],
};

/** By device and inode, so that no link or other spelling hides an input. */
function isInput(target: Stats, input: string): boolean {
  try {
    const { dev, ino } = input === '-' ? fstatSync(0) : statSync(input);
    return target.isFile() && dev === target.dev && ino === target.ino;
  } catch {
    // Reading it will say what is wrong.
    return false;
  }
}

function locate(path: string): Pick<Target, 'destination' | 'existing'> {
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing?.isDirectory()) throw Object.assign(new Error(), { code: 'EISDIR' });
    if (existing) accessSync(path, constants.W_OK);
    if (existing && !existing.isFile()) return { destination: path, existing };
    const destination = existing ? realpathSync(path) : join(realpathSync(dirname(path)), basename(path));
    accessSync(dirname(destination), constants.W_OK);
    return { destination, existing };
  } catch (error) {
    throw fileError('write', path, error);
  }
}

/** The files to write, checked before any time is spent on the analysis. */
export function planOutputs(flags: OutputFlags, given: readonly string[]): Target[] {
  const inputs = flags.colorBy === undefined ? given : [...given, splitFileAndName(flags.colorBy).path];
  const targets: Target[] = [];
  for (const kind of OUTPUT_FILES) {
    const path = flags[kind];
    if (path === undefined) continue;
    const subject = `--${kind} ${JSON.stringify(path)}`;
    const { destination, existing } = locate(path);
    if (existing && inputs.some((input) => isInput(existing, input))) {
      throw invalidOption(`${subject} would replace an input. Choose another name.`);
    }
    const extension = extname(path).toLowerCase();
    const isDevice = existing && !existing.isFile();
    if (!isDevice && !EXTENSIONS[kind].includes(extension)) {
      throw invalidOption(`${subject} does not say its format. End the name with ${EXTENSIONS[kind].join(' or ')}.`);
    }
    const rival = targets.find((target) => target.destination === destination);
    if (rival && !isDevice) throw invalidOption(`${subject} is also the file of --${rival.kind}. Give each its own.`);
    targets.push({ kind, path, extension, destination, existing });
  }
  return targets;
}
