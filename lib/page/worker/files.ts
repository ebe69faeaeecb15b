import type { ReadOptions } from '../../../types/io.js';
import { splitMissingValues } from '../../io/options.js';
import { listSheets, type Reading, readPortable } from '../../io/portable.js';
import type { CommandOptions } from '../../present/advice/command.js';
import { readingOptions } from '../choices.js';

export class FileChanged extends Error {}

/**
 * The size and the 32-bit FNV-1a hash of what the files hold now. Chromium refuses to read a file that has changed
 * since it was chosen, but Firefox gives the new contents, and cuts slices of them at the old size.
 */
async function fingerprintOf(files: readonly File[]): Promise<string> {
  let [size, hash] = [0, 0x811c9dc5 | 0];
  for (const file of files) {
    const reader = file.stream().getReader();
    for (let bytes; (bytes = (await reader.read()).value); size += bytes.length) hash = hashed(bytes, hash);
  }
  if (size !== files.reduce((sum, file) => sum + file.size, 0)) throw new FileChanged();
  return `${size} ${hash}`;
}

function hashed(bytes: Uint8Array, hash: number): number {
  for (let k = 0; k < bytes.length; k++) hash = Math.imul(hash ^ bytes[k], 0x01000193);
  return hash;
}

/** The chosen files, and the last matrices that were read from them. */
export class OpenFiles {
  private readonly kept: { whole?: [key: string, Reading]; exact?: [key: string, Reading] } = {};
  private listed?: ReturnType<typeof listSheets>;

  constructor(
    private readonly files: readonly File[],
    public fingerprint: string | undefined,
  ) {}

  async sheets(): Promise<string[]> {
    const sheets = await (this.listed ??= listSheets(this.files[0]));
    return sheets.flatMap(({ name, hidden }) => (hidden ? [] : name));
  }

  /** With every column and unswapped, so that the preview can follow ticks without reading again. */
  whole(options: CommandOptions): Promise<Reading> {
    return this.read('whole', { ...readingOptions(options), transpose: undefined });
  }

  /** As the command line would read it. */
  exactly(options: CommandOptions): Promise<Reading> {
    const { colorBy } = options;
    return this.read('exact', { ...readingOptions(options), annotationColumns: colorBy && [colorBy].flat() });
  }

  private async read(use: 'whole' | 'exact', options: CommandOptions): Promise<Reading> {
    const { kept } = this;
    const key = JSON.stringify(options, Object.keys(options).sort());
    let known = [kept.whole, kept.exact].find((own) => own?.[0] === key);
    if (!known || use === 'exact') await this.checkUnchanged();
    if (!known) {
      kept[use] = kept.exact = undefined; // Frees the old matrices before the new one is made.
      // The readers check every option themselves.
      const given = options as ReadOptions;
      known = [key, await readPortable(this.files, { ...given, missingValues: splitMissingValues(given) })];
    }
    return (kept[use] = known)[1];
  }

  private async checkUnchanged(): Promise<void> {
    const now = await fingerprintOf(this.files).catch(() => undefined);
    if (now === undefined || now !== (this.fingerprint ??= now)) throw new FileChanged();
  }
}
