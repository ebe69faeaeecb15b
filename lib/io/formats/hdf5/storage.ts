// This folder reads the parts of HDF5 that single-cell files use. The layout of every structure is that of the HDF
// Group's "HDF5 File Format Specification Version 3.0", whose sections the comments cite.
// It is our own because h5wasm, the HDF5 library in WebAssembly, takes 14 MB, and lacks the LZF filter that AnnData files
// often use: by default it returns wrong values for such an array, with no error.
import { type FlipPAError, invalidInput } from '../../../core/errors.js';
import { latin1, type RandomAccess } from '../../bytes/bytes.js';
import { checkMemory } from '../../bytes/limits.js';
import type { ReadSettings } from '../../options.js';

export const damaged = (what: string): FlipPAError =>
  invalidInput(`The HDF5 file is damaged or cut short: ${what}. Copy, download or save it again.`);

export const unsupported = (what: string): FlipPAError =>
  invalidInput(
    `The HDF5 file uses ${what}, which flippa does not read, or else is damaged. ` +
      'Save it again with anndata, as write_h5ad(path, compression="gzip").',
  );

/** What a field of all ones stands for: no address, or no limit to a size. */
export const NONE = -1;

export const padded = (length: number): number => Math.ceil(length / 8) * 8;

/** The bytes of a field that must hold numbers up to `most`. */
export const bytesFor = (most: number): number => Math.floor(Math.log2(Math.max(most, 1)) / 8) + 1;

export const utf8 = new TextDecoder();

export function untilZero(bytes: Uint8Array): Uint8Array {
  const end = bytes.indexOf(0);
  return end < 0 ? bytes : bytes.subarray(0, end);
}

/** The bytes that a file gives to each address and to each length. */
interface FieldSizes {
  addressBytes: number;
  lengthBytes: number;
}

/** Reads the little-endian fields of a structure in turn. */
export class Cursor {
  position = 0;

  constructor(
    private readonly source: Uint8Array,
    private readonly sizes: FieldSizes,
  ) {}

  get left(): number {
    return this.source.length - this.position;
  }

  bytes(count: number): Uint8Array {
    if (!(count >= 0 && count <= this.left)) throw damaged('a record ends too soon');
    return this.source.subarray(this.position, (this.position += count));
  }

  skip(count: number): this {
    this.bytes(count);
    return this;
  }

  part(count: number): Cursor {
    return new Cursor(this.bytes(count), this.sizes);
  }

  uint(count: number): number {
    return this.bytes(count).reduceRight((value, byte) => value * 256 + byte, 0);
  }

  address(): number {
    return this.uintOrNone(this.sizes.addressBytes);
  }

  length(): number {
    return this.uintOrNone(this.sizes.lengthBytes);
  }

  /** Text that ends with a zero, and is then padded to a multiple of `alignment` bytes. */
  name(alignment = 1): string {
    const name = untilZero(this.source.subarray(this.position));
    this.skip(Math.ceil((name.length + 1) / alignment) * alignment);
    return utf8.decode(name);
  }

  expect(signature: string): this {
    if (latin1(this.bytes(signature.length)) === signature) return this;
    throw damaged(`a record lacks its signature, ${signature}`);
  }

  private uintOrNone(count: number): number {
    const value = this.uint(count);
    return value >= 256 ** count - 1 ? NONE : value;
  }
}

/** More than the fixed fields at the start of any structure take. */
const HEAD_BYTES = 256;

/** The bytes of an open file. */
export class Storage implements FieldSizes {
  addressBytes = 8;
  lengthBytes = 8;

  constructor(
    readonly file: RandomAccess,
    readonly options: ReadSettings,
  ) {}

  async bytes(address: number, count: number): Promise<Uint8Array> {
    if (address >= 0 && count >= 0 && address + count <= this.file.size) {
      checkMemory(count, 'One piece of the file', this.options);
      const bytes = await this.file.read(address, count);
      if (bytes.length === count) return bytes;
    }
    throw damaged('a record points past its end');
  }

  async at(address: number, count: number): Promise<Cursor> {
    return new Cursor(await this.bytes(address, count), this);
  }

  /** The start of a structure whose size is not yet known. */
  head(address: number): Promise<Cursor> {
    return this.at(address, Math.min(HEAD_BYTES, this.file.size - address));
  }
}

/** Gives a check that fails on an address that it has seen, which only a damaged file leads back to. */
export function onlyOnce(): (address: number) => void {
  const seen = new Set<number>();
  return (address) => {
    if (seen.has(address)) throw damaged('its records form a loop');
    seen.add(address);
  };
}
