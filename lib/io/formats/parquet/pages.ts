// hyparquet trusts every size in a page, and ignores its checksum. A damaged size can keep it in a loop for ever, on the
// calling thread. So the pages are unpacked and checked here first, by Parquet's "Encodings" document.
import type { ColumnMetaData, Compressors } from 'hyparquet' with { 'resolution-mode': 'import' };
import { type FlipPAError, invalidInput } from '../../../core/errors.js';
import { viewOf } from '../../bytes/bytes.js';
import { zlib } from '../../bytes/unpack.js';
import { updateChecksum } from '../../bytes/zip.js';

export const damaged = (what: string): FlipPAError =>
  invalidInput(`The Parquet file is damaged or cut short: ${what}. Copy, download or write it again.`);

/** The fields of a page's header, by their numbers in parquet.thrift. */
interface PageHeader {
  /** Its type, and its bytes when unpacked and as stored. */
  field_1: number;
  field_2: number;
  field_3: number;
  /** Its CRC-32. */
  field_4?: number;
  /** A data page: its count of values, and their encoding. */
  field_5?: { field_1: number; field_2: number };
  /** A dictionary: its count of values. */
  field_7?: { field_1: number };
  /** Version 2: values, nulls, the encoding, the bytes of definition and repetition levels, and whether it is packed. */
  field_8?: { field_1: number; field_2: number; field_4: number; field_5: number; field_6: number; field_7?: boolean };
}

const [DATA_PAGE, DICTIONARY_PAGE, DATA_PAGE_V2] = [0, 2, 3];
const [PLAIN_DICTIONARY, RLE, DELTA, DELTA_LENGTHS, DELTA_TEXTS, RLE_DICTIONARY] = [2, 3, 5, 6, 7, 8];

/** Writers pad the last run of a page, by up to some hundreds of values. */
const MOST_PADDING = 65_536;

const isUpTo = (count: number, most: number): boolean => Number.isInteger(count) && count >= 0 && count <= most;

function demand(fits: boolean): asserts fits {
  if (!fits) throw damaged('a page does not fit its column');
}

/** Walks the encoded parts of one page without decoding them. */
class PageCursor {
  position = 0;

  constructor(private readonly bytes: Uint8Array) {}

  byte(): number {
    demand(this.position < this.bytes.length);
    return this.bytes[this.position++];
  }

  private varint(): number {
    for (let value = 0, factor = 1; ; factor *= 128) {
      const byte = this.byte();
      value += (byte & 127) * factor;
      if (byte < 128) return value;
    }
  }

  /** Runs of repeated or bit-packed values. With nulls there are fewer than `count`, and the page ends first. */
  runs(width: number, count: number): void {
    demand(width <= 32);
    for (let left = count; left > 0 && this.position < this.bytes.length;) {
      const header = this.varint();
      const length = header % 2 ? 4 * (header - 1) : header / 2;
      demand(isUpTo(length, left + MOST_PADDING));
      this.position += header % 2 ? Math.max(1, (length * width) / 8) : Math.ceil(width / 8);
      left -= length;
    }
  }

  /** Runs that follow their length in bytes. */
  sizedRuns(width: number, count: number): void {
    const size = this.byte() + 2 ** 8 * this.byte() + 2 ** 16 * this.byte() + 2 ** 24 * this.byte();
    const end = this.position + size;
    this.runs(width, count);
    this.position = end;
  }

  /** Blocks of differences, each in miniblocks with their own widths. */
  deltas(count: number): void {
    if (count === 0) return;
    const [size, parts, total] = [this.varint(), this.varint(), this.varint(), this.varint()];
    demand(size > 0 && size < 2 ** 31 && isUpTo(size / parts / 8, size) && total <= count);
    for (let left = total - 1; left > 0;) {
      this.varint();
      demand(parts <= this.bytes.length);
      for (const width of Array.from({ length: parts }, () => this.byte())) {
        if (left <= 0) break;
        demand(width <= 64);
        this.position += ((size / parts) * width) / 8;
        left -= size / parts;
      }
    }
  }

  values(encoding: number, count: number, isBoolean: boolean): void {
    if (count === 0 || this.position >= this.bytes.length) return;
    if (encoding === DELTA || encoding === DELTA_LENGTHS || encoding === DELTA_TEXTS) this.deltas(count);
    if (encoding === DELTA_TEXTS) this.deltas(count);
    if (encoding !== RLE && encoding !== PLAIN_DICTIONARY && encoding !== RLE_DICTIONARY) return;
    if (isBoolean) this.sizedRuns(1, count);
    else this.runs(this.byte(), count);
  }
}

async function compressorsFor(codec: ColumnMetaData['codec']): Promise<Compressors> {
  if (codec === 'LZO') throw invalidInput('The Parquet file is packed with LZO. Write it again with snappy or zstd.');
  // hyparquet has snappy itself.
  if (codec === 'UNCOMPRESSED' || codec === 'SNAPPY') return {};
  if (!zlib || (codec !== 'GZIP' && codec !== 'BROTLI')) return (await import('hyparquet-compressors')).compressors;
  // Node's gzip tests the checksum.
  const { gunzipSync, brotliDecompressSync } = zlib;
  return {
    GZIP: (packed, size) => gunzipSync(packed, { maxOutputLength: size + 1 }),
    BROTLI: (packed, size) => brotliDecompressSync(packed, { maxOutputLength: size + 1 }),
  };
}

/**
 * Checks a column's pages, and gives those that were packed, unpacked and in order. `levels` has the greatest
 * repetition level and definition level.
 */
export async function unpackPages(
  bytes: Uint8Array,
  chunk: ColumnMetaData,
  values: number,
  levels: readonly number[],
): Promise<Uint8Array[]> {
  const { deserializeTCompactProtocol } = await import('hyparquet/src/thrift.js');
  const { decompressPage } = await import('hyparquet/src/datapage.js');
  const compressors = await compressorsFor(chunk.codec);
  const widths = levels.map((level) => 32 - Math.clz32(level));
  const isBoolean = chunk.type === 'BOOLEAN';
  const unpacked: Uint8Array[] = [];
  const unpack = (packed: Uint8Array, size: number): PageCursor =>
    new PageCursor(unpacked[unpacked.push(decompressPage(packed, size, chunk.codec, compressors)) - 1]);

  const reader = { view: viewOf(bytes), offset: 0 };
  for (let left = values; left > 0;) {
    const header = deserializeTCompactProtocol(reader) as unknown as PageHeader;
    const { field_1: type, field_2: size, field_5: first, field_8: second } = header;
    demand(isUpTo(size, Math.max(Number(chunk.total_uncompressed_size), bytes.length)));
    demand(isUpTo(header.field_3, bytes.length - reader.offset));
    const page = bytes.subarray(reader.offset, (reader.offset += header.field_3));
    if (header.field_4 !== undefined && header.field_4 >>> 0 !== updateChecksum(0, page)) {
      throw damaged('a page fails its checksum');
    }
    if (type === DICTIONARY_PAGE) {
      // Arrow may store a category that no row has, so only the page's size bounds a dictionary.
      demand(isUpTo(header.field_7?.field_1 ?? -1, 8 * size));
      unpack(page, size);
    } else if (type === DATA_PAGE && first) {
      demand(isUpTo(first.field_1, left));
      const cursor = unpack(page, size);
      for (const width of widths) if (width > 0) cursor.sizedRuns(width, first.field_1);
      cursor.values(first.field_2, first.field_1, isBoolean);
      left -= first.field_1;
    } else {
      demand(type === DATA_PAGE_V2 && second !== undefined);
      const { field_1: count, field_2: nulls, field_5: definitions, field_6: repetitions } = second;
      const start = repetitions + definitions;
      demand(
        isUpTo(count, left) &&
          isUpTo(nulls, count) &&
          isUpTo(repetitions, start) &&
          isUpTo(start, Math.min(size, page.length)),
      );
      widths.forEach((width, k) => width > 0 && new PageCursor(page.subarray(k * repetitions)).runs(width, count));
      const body = page.subarray(start);
      const cursor = second.field_7 !== false && size > start ? unpack(body, size - start) : new PageCursor(body);
      cursor.values(second.field_4, count - nulls, isBoolean);
      left -= count;
    }
  }
  return unpacked;
}
