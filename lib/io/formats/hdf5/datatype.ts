import { bytesFor, type Cursor, damaged } from './storage.js';

export interface Member {
  name: string;
  offset: number;
  type: Datatype;
}

export interface Datatype {
  /** A `'heap-text'` element points to its text, which may have any length. An enumeration counts as its integers. */
  kind: 'signed' | 'unsigned' | 'float' | 'text' | 'heap-text' | 'compound' | 'other';
  /** The bytes of an element. */
  size: number;
  bigEndian?: boolean;
  members?: Member[];
  /** The value of an enumeration's member "NA". */
  notAvailable?: number;
}

const [INTEGER, FLOAT, TIME, STRING, BITS, OPAQUE, COMPOUND, REFERENCE, ENUMERATION, VARIABLE, ARRAY] =
  Array(11).keys();

/** Types nest two or three deep. */
const MAX_NESTING = 16;

/** Section IV.A.2.d. The cursor ends after the type, since that is the only way to find the next member. */
export function parseDatatype(cursor: Cursor, depth = 0): Datatype {
  const [first, bits, size] = [cursor.uint(1), cursor.uint(3), cursor.uint(4)];
  if (depth > MAX_NESTING || size === 0) throw damaged('a type cannot be read');
  const version = first >> 4;
  const bigEndian = (bits & 1) === 1;
  const count = bits & 0xffff;
  const name = (): string => cursor.name(version < 3 ? 8 : 1);
  const inner = (): Datatype => parseDatatype(cursor, depth + 1);
  const other = (skipped: number): Datatype => (cursor.skip(skipped), { kind: 'other', size });

  switch (first & 15) {
    case INTEGER:
    case FLOAT: {
      const isFloat = (first & 15) === FLOAT;
      const [offset, precision] = [cursor.uint(2), cursor.uint(2)];
      // R's logicals use two bits of a byte. Without a sign, and with zeros above them, they read as any other.
      const isWhole = offset === 0 && (precision === 8 * size || (!isFloat && (bits & 12) === 0));
      if (!isWhole) return other(isFloat ? 8 : 0);
      if (!isFloat) return { kind: bits & 8 ? 'signed' : 'unsigned', size, bigEndian };
      // The width of the exponent tells IEEE 754's half precision from bfloat16.
      const isIeee = cursor.bytes(8)[1] === { 2: 5, 4: 8, 8: 11 }[size];
      return isIeee ? { kind: 'float', size, bigEndian } : other(0);
    }
    case STRING:
      return { kind: 'text', size };
    case VARIABLE:
      inner();
      return { kind: (bits & 15) === 1 ? 'heap-text' : 'other', size };
    case ENUMERATION: {
      const base = inner();
      const names = Array.from({ length: count }, name);
      const values = names.map(() => cursor.uint(base.size));
      return { ...base, notAvailable: values[names.indexOf('NA')] };
    }
    case COMPOUND: {
      const members = Array.from({ length: count }, (): Member => {
        const place = { name: name(), offset: cursor.uint(version < 3 ? 4 : bytesFor(size)) };
        const isArray = version === 1 && cursor.bytes(28)[0] > 0;
        const type = inner();
        if (place.offset + type.size > size) throw damaged('a field lies outside its record');
        return { ...place, type: isArray ? { ...type, kind: 'other' } : type };
      });
      return { kind: 'compound', size, members };
    }
    case ARRAY: {
      const rank = cursor.uint(1);
      cursor.skip(version < 3 ? 3 + 8 * rank : 4 * rank);
      inner();
      return other(0);
    }
    case TIME:
      return other(2);
    case BITS:
      return other(4);
    case OPAQUE:
      return other(bits & 255);
    case REFERENCE:
    default:
      return other(0);
  }
}

/** An array's sizes, and those that it may grow to (section IV.A.2.b). A single value has none. */
export function parseDataspace(cursor: Cursor): { shape: number[]; largest: number[] } {
  const [version, rank, flags, type] = cursor.bytes(4);
  if (version === 1) cursor.skip(4);
  else if (type === 2) return { shape: [0], largest: [0] };
  const sizes = (): number[] => Array.from({ length: rank }, () => cursor.length());
  const shape = sizes();
  if (shape.some((size) => size < 0)) throw damaged('an array has an impossible size');
  return { shape, largest: flags & 1 ? sizes() : shape };
}
