export type DecimalMark = '.' | ',';

const PLAIN = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?$/;
const PLAIN_WITH_COMMA = /^[-+]?(?:\d+(?:,\d+)?|,\d+)(?:[eE][-+]?\d+)?$/;

/** Digits in threes, or in the Indian manner, then a fraction. */
const GROUPED = {
  '.': /^(?:[1-9]\d{0,2}([, '’])\d{3}(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d*)?$/,
  ',': /^[1-9]\d{0,2}([. '’])\d{3}(?:\1\d{3})*(?:,\d+)?$/,
};

/** What R, pandas, SAS, Stata, databases, spreadsheets and people write for "no value". */
const MISSING =
  /^(?:|[-+]?nan|na|n\/a|n\.a\.|<na>|nat|null|none|missing|\\n|[.?–—]|--?|#(?:n\/a|na|nv|div\/0!|value!|ref!|name\?|num!|null!))$/i;

export const meansMissing = (text: string): boolean => MISSING.test(text);

/** Nothing longer is a number with decorations, and the limit keeps the patterns quick. */
const MAX_DECORATED_LENGTH = 64;

const ZERO = '0'.charCodeAt(0);

function parsePlain(text: string, decimal: DecimalMark): number | undefined {
  if (decimal === '.') return PLAIN.test(text) ? Number(text) : undefined;
  return PLAIN_WITH_COMMA.test(text) ? Number(text.replace(',', '.')) : undefined;
}

function parseMagnitude(text: string, decimal: DecimalMark): number | undefined {
  if (/^(?:inf|infinity|∞)$/i.test(text)) return Infinity;
  if (/^[-+]/.test(text)) return undefined;
  if (GROUPED[decimal].test(text))
    return parsePlain(text.replace(decimal === '.' ? /[, '’]/g : /[. '’]/g, ''), decimal);
  // Fortran writes the exponent of a double with a D.
  return parsePlain(text.replace(/(?<=[.,]\d*)d(?=[-+]?\d+$)/i, 'e'), decimal);
}

/** Numbers as spreadsheets show them: with other minus signs, brackets, a currency or a percent sign. */
function parseDecorated(given: string, decimal: DecimalMark): number | undefined {
  // Only full-width forms are folded: folding everything would read 10² as 102.
  const text = given
    .replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize('NFKC'))
    .replace(/\s/g, ' ')
    .replace(/[−–]/g, '-')
    .replace(/ ?[$€£¥] ?(?![\d.,])|(?<![\d.,] ?)[$€£¥] ?/, '');
  const negative = /^(?:-(.+)|(.+)-|\((.+)\))$/.exec(text);
  const unsigned = negative ? (negative[1] ?? negative[2] ?? negative[3]) : text.replace(/^\+/, '');
  const digits = unsigned.replace(/ ?%$/, '');
  const magnitude = parseMagnitude(digits, decimal);
  if (magnitude === undefined) return undefined;
  // Rounding undoes the error of the division: 12.3% is 0.123.
  const value = digits === unsigned ? magnitude : Number((magnitude / 100).toPrecision(15));
  return negative ? -value : value;
}

/** A trimmed cell's number: NaN if it is missing, and `undefined` if it is text. */
export function parseNumber(text: string, decimal: DecimalMark): number | undefined {
  // Ratings, genotypes and sparse counts are mostly single digits.
  if (text.length === 1 && text >= '0' && text <= '9') return text.charCodeAt(0) - ZERO;
  const plain = parsePlain(text, decimal);
  if (plain !== undefined) return plain;
  if (meansMissing(text)) return NaN;
  if (text.length > MAX_DECORATED_LENGTH || !/^[^a-z]|^inf/i.test(text)) return undefined;
  return parseDecorated(text, decimal);
}

/** For looking at a file before its decimal mark is known. */
export const parseEitherWay = (cell: string | number): number | undefined =>
  typeof cell === 'number' ? cell : (parseNumber(cell, '.') ?? parseNumber(cell, ','));

export const isNumber = (value: number | undefined): value is number => value !== undefined && !Number.isNaN(value);
