import { type FlipPAError, invalidInput } from '../../../core/errors.js';
import { type Bytes, viewOf } from '../../bytes/bytes.js';
import { checkMemory } from '../../bytes/limits.js';
import type { ReadSettings } from '../../options.js';

export const damaged = (what: string): FlipPAError =>
  invalidInput(`The SPSS file is damaged or cut short: ${what}. Copy it again, or save it again from SPSS.`);

/** Reads the fields of a dictionary in turn, in the byte order of the machine that wrote them. */
export class FieldReader {
  little = true;
  position = 0;

  constructor(
    private readonly source: Bytes,
    private readonly options: ReadSettings,
  ) {}

  async bytes(count: number): Promise<Uint8Array> {
    const size = this.source.whence.file?.size ?? Infinity;
    if (count < 0) throw damaged('a record has a negative length');
    if (this.position + count <= size) {
      checkMemory(count, 'One record of the file', this.options);
      const bytes = await this.source.take(count);
      this.position += count;
      if (bytes.length === count) return bytes;
    }
    throw damaged('it ends among its variables');
  }

  async integers(count: number): Promise<number[]> {
    const view = viewOf(await this.bytes(4 * count));
    return Array.from({ length: count }, (_, k) => view.getInt32(4 * k, this.little));
  }
}
