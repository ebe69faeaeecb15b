import { invalidInput } from '../../../core/errors.js';

/** Both x87's 80-bit format and IEEE 754's quadruple have a sign, then 15 bits of exponent with this bias. */
const BIAS = 16_383;
const NOT_FINITE = 0x7fff;

/** A little beyond the exponents that a double can hold. */
const WIDEST_EXPONENT = 1100;

function scale(signAndExponent: number, significand: number): number {
  const exponent = signAndExponent & NOT_FINITE;
  if (exponent === NOT_FINITE && significand !== 1) return NaN;
  return (signAndExponent >> 15 ? -1 : 1) * significand * 2 ** (exponent - BIAS);
}

/**
 * NumPy's `longdouble` is x87's 80 bits and padding, or on ARM an IEEE quadruple, and the header does not say which.
 * An x87 number has its leading bit set exactly when it is not zero; that, and a size that a double can hold, tells
 * them apart in `cells`. In big-endian order, either has all its bytes reversed, the padding too.
 */
export function longDoubleReader(
  cells: DataView,
  size: number,
  little: boolean,
): (view: DataView, at: number) => number {
  // Offsets count from the least significant byte.
  const short = (view: DataView, at: number, offset: number): number =>
    view.getUint16(at + (little ? offset : size - 2 - offset), little);
  const long = (view: DataView, at: number, offset: number): bigint =>
    view.getBigUint64(at + (little ? offset : size - 8 - offset), little);
  const everyCell = (test: (at: number) => boolean): boolean => {
    for (let at = 0; at + size <= cells.byteLength; at += size) if (!test(at)) return false;
    return true;
  };

  const readExtended = (view: DataView, at: number): number =>
    scale(short(view, at, 8), Number(long(view, at, 0)) / 2 ** 63);
  const isExtended = (at: number): boolean => {
    const exponent = short(cells, at, 8) & NOT_FINITE;
    if (exponent === 0) return long(cells, at, 0) === 0n;
    return short(cells, at, 6) >= 0x8000 && (exponent === NOT_FINITE || Math.abs(exponent - BIAS) < WIDEST_EXPONENT);
  };
  // Short quadruples, such as small integers, are all zeros where x87 keeps its number.
  if (size === 12 || (everyCell(isExtended) && !everyCell((at) => readExtended(cells, at) === 0))) return readExtended;

  // A fraction without an exponent is far too small to be data, and would be read as 0.
  if (!everyCell((at) => (short(cells, at, 14) & NOT_FINITE) !== 0 || long(cells, at, 6) === 0n)) {
    throw invalidInput('The .npy file has long doubles of an unknown kind. Convert it with astype(float).');
  }
  return (view, at) => scale(short(view, at, 14), 1 + Number(long(view, at, 6)) / 2 ** 64);
}
