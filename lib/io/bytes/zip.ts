// The layout of the records is that of PKWARE's APPNOTE.TXT, section 4.3.
// This reader is our own because it must do four things at once: seek in a file or a Blob, stream one entry, stop at the
// size that the entry declares, and run in a browser. The unpacking itself is the runtime's, so only the records are here.
import { FlipPAError, messageOf } from '../../core/errors.js';
import { chunksBetween, inMemory, type RandomAccess, viewOf } from './bytes.js';
import { decompress } from './unpack.js';

export interface ZipEntry {
  name: string;
  /** The unpacked bytes. Reading fails rather than give more. */
  size: number;
  packedSize: number;
  position: number;
  method: number;
  encrypted: boolean;
  checksum: number;
}

/** Makes the error for a fault, such as "it is cut short", in the words of the format that the zip file holds. */
export type Damaged = (what: string) => FlipPAError;

const SIGNATURES = { header: 0x04034b50, entry: 0x02014b50, end: 0x06054b50, end64: 0x06064b50, locator: 0x07064b50 };
const LENGTHS = { header: 30, entry: 46, end: 22, end64: 56, locator: 20, comment: 65_535 };
const [STORED, DEFLATED] = [0, 8];

/** Stands for a number that is in the entry's Zip64 field. */
const IN_ZIP64 = 0xffffffff;

const uint64 = (view: DataView, at: number): number => Number(view.getBigUint64(at, true));

/** CRC-32, as RFC 1952 defines it in section 8. */
const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  for (let bit = 0; bit < 8; bit++) byte = byte & 1 ? 0xedb88320 ^ (byte >>> 1) : byte >>> 1;
  return byte;
});

export function updateChecksum(checksum: number, bytes: Uint8Array): number {
  let crc = ~checksum;
  for (let k = 0; k < bytes.length; k++) crc = CRC_TABLE[(crc ^ bytes[k]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

/** An entry as a gzip stream (RFC 1952), which every runtime unpacks and checks. Bare deflate needs Node 20.12. */
async function* asGzip(packed: AsyncIterable<Uint8Array>, entry: ZipEntry): AsyncGenerator<Uint8Array, void> {
  yield Uint8Array.of(0x1f, 0x8b, DEFLATED, 0, 0, 0, 0, 0, 0, 0xff);
  yield* packed;
  const trailer = new Uint8Array(8);
  viewOf(trailer).setUint32(0, entry.checksum, true);
  viewOf(trailer).setUint32(4, entry.size % 2 ** 32, true);
  yield trailer;
}

/** The entry at this place in the directory, and the place of the next. */
function parseEntry(directory: Uint8Array, at: number): [ZipEntry, number] {
  const view = viewOf(directory);
  if (view.getUint32(at, true) !== SIGNATURES.entry) throw new RangeError('Not an entry.');
  const extra = at + LENGTHS.entry + view.getUint16(at + 28, true);
  const comment = extra + view.getUint16(at + 30, true);
  const entry: ZipEntry = {
    // Some Windows programs write backslashes.
    name: new TextDecoder().decode(directory.subarray(at + LENGTHS.entry, extra)).replaceAll('\\', '/'),
    encrypted: (view.getUint16(at + 8, true) & 1) === 1,
    method: view.getUint16(at + 10, true),
    checksum: view.getUint32(at + 16, true),
    packedSize: view.getUint32(at + 20, true),
    size: view.getUint32(at + 24, true),
    position: view.getUint32(at + 42, true),
  };
  for (let field = extra; field + 4 <= comment; field += 4 + view.getUint16(field + 2, true)) {
    if (view.getUint16(field, true) !== 1) continue;
    const large = (['size', 'packedSize', 'position'] as const).filter((key) => entry[key] === IN_ZIP64);
    large.forEach((key, k) => (entry[key] = uint64(view, field + 4 + 8 * k)));
  }
  return [entry, comment + view.getUint16(at + 32, true)];
}

/** A zip file whose entries are unpacked on demand, piece by piece. It needs nothing of Node. */
export class Zip {
  readonly entries: ZipEntry[] = [];

  private constructor(
    private readonly source: RandomAccess,
    private readonly damaged: Damaged,
  ) {}

  static async open(input: Uint8Array | RandomAccess, damaged: Damaged): Promise<Zip> {
    const zip = new Zip('read' in input ? input : inMemory(input), damaged);
    const directory = await zip.readDirectory();
    try {
      for (let at = 0; at < directory.length;) {
        const [entry, next] = parseEntry(directory, at);
        zip.entries.push(entry);
        at = next;
      }
    } catch (error) {
      throw error instanceof RangeError ? damaged('its list of contents cannot be read') : error;
    }
    return zip;
  }

  /** An entry's bytes. Its checksum is tested after the last of them, so read to the end. */
  async *read(entry: ZipEntry): AsyncGenerator<Uint8Array, void> {
    const part = `the part ${JSON.stringify(entry.name)}`;
    if (entry.encrypted) throw this.damaged(`${part} has a password`);
    if (entry.method !== STORED && entry.method !== DEFLATED) {
      throw this.damaged(`${part} is packed with method ${entry.method}, not with deflate`);
    }
    const header = viewOf(await this.slice(entry.position, LENGTHS.header));
    if (header.getUint32(0, true) !== SIGNATURES.header) throw this.damaged(`${part} is not where it should be`);
    const start = entry.position + LENGTHS.header + header.getUint16(26, true) + header.getUint16(28, true);
    const packed = chunksBetween(this.source, start, start + entry.packedSize);

    let size = 0;
    let checksum = 0;
    for await (const chunk of entry.method === STORED ? packed : this.inflate(packed, entry, part)) {
      if ((size += chunk.length) > entry.size) throw this.damaged('it unpacks to more than it says');
      if (entry.method === STORED) checksum = updateChecksum(checksum, chunk);
      yield chunk;
    }
    if (size < entry.size) throw this.damaged(`${part} is cut short`);
    if (entry.method === STORED && checksum !== entry.checksum) throw this.damaged(`${part} fails its checksum`);
  }

  private async *inflate(
    packed: AsyncIterable<Uint8Array>,
    entry: ZipEntry,
    part: string,
  ): AsyncGenerator<Uint8Array, void> {
    try {
      yield* decompress(asGzip(packed, entry), 'gzip');
    } catch (error) {
      if (error instanceof FlipPAError) throw error;
      const reason = messageOf(error);
      if (/length check/.test(reason)) throw this.damaged('it unpacks to more than it says, or to less');
      throw this.damaged(`${part} cannot be unpacked${reason ? ` (${reason})` : ''}`);
    }
  }

  private async slice(position: number, length: number): Promise<Uint8Array> {
    const bytes = position + length <= this.source.size ? await this.source.read(position, length) : undefined;
    if (bytes?.length !== length) throw this.damaged('it is cut short');
    return bytes;
  }

  private async readDirectory(): Promise<Uint8Array> {
    const length = Math.min(this.source.size, LENGTHS.locator + LENGTHS.end + LENGTHS.comment);
    const tail = viewOf(await this.slice(this.source.size - length, length));
    let end = length - LENGTHS.end;
    while (end >= 0 && tail.getUint32(end, true) !== SIGNATURES.end) end--;
    if (end < 0) throw this.damaged('it is cut short');

    const locator = end - LENGTHS.locator;
    if (locator < 0 || tail.getUint32(locator, true) !== SIGNATURES.locator) {
      return this.slice(tail.getUint32(end + 16, true), tail.getUint32(end + 12, true));
    }
    const end64 = viewOf(await this.slice(uint64(tail, locator + 8), LENGTHS.end64));
    if (end64.getUint32(0, true) !== SIGNATURES.end64) throw this.damaged('its list of contents cannot be found');
    return this.slice(uint64(end64, 48), uint64(end64, 40));
  }
}
