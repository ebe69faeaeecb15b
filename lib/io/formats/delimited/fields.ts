import Papa from 'papaparse';
import { type DecimalMark, isNumber, parseEitherWay } from '../../../core/support/parse-number.js';
import { parseLabelled } from '../../../core/input/tables/answers.js';

export const WHITESPACE = 'whitespace';

/** In order of precedence: a comma is more often part of a cell than the others are. */
const DELIMITERS = ['\t', ';', '|', ','];

/** The delimiter is judged on the sample's last lines, which are past any title, and on only the start of each. */
const JUDGED_LINES = 30;
const JUDGED_LENGTH = 10_000;

/** The share of lines that may be titles, notes or faults in a table whose rows are of one length. */
const MOST_UNEVEN = 0.2;

/** A word, or a quoted text with R's or CSV's way to escape a quote. */
const WORD = /"((?:[^"\\]|\\.|""){0,10000})"(?![^ \t])|[^ \t]+/g;

function splitWords(text: string): string[] {
  if (!text.includes('"')) return text.trim().split(/[ \t]+/);
  return Array.from(text.matchAll(WORD), ([word, quoted]) => quoted?.replace(/["\\]"/g, '"').trim() ?? word);
}

/** Whether each quote opens a cell, closes one, or is doubled inside one, as RFC 4180 has it. */
function isWellQuoted(text: string, delimiter: string): boolean {
  // What lies outside the quotes is at the even places. It is empty between doubled ones.
  const parts = text.split('"');
  const last = parts.length - 1;
  const isBetweenCells = (part: string, k: number): boolean =>
    part === '' || ((k === 0 || part.startsWith(delimiter)) && (k === last || part.endsWith(delimiter)));
  return last % 2 === 0 && parts.every((part, k) => k % 2 === 1 || isBetweenCells(part, k));
}

/** R's write.table and MySQL write a quote inside a text as \". In other files, a path may end in a backslash. */
function withDoubledQuotes(text: string, delimiter: string): string {
  if (!text.includes('\\"') || isWellQuoted(text, delimiter)) return text;
  const readings = [
    text.replaceAll('\\"', '""'),
    text.replace(/\\([\\"])/g, (_, escaped) => (escaped === '"' ? '""' : '\\')),
  ];
  return readings.find((reading) => isWellQuoted(reading, delimiter)) ?? text;
}

function splitQuoted(given: string, delimiter: string): string[] | undefined {
  const text = withDoubledQuotes(given, delimiter);
  const { data, errors } = Papa.parse<string[]>(text, { delimiter, newline: '\n' });
  return errors.some(({ code }) => code === 'MissingQuotes') ? undefined : data[0];
}

/** A list of numbers in brackets, such as an embedding. */
const LIST = /\[[-+\d\s.,eE]+\]/g;

/** Whoever joins printed values with commas leaves a list without the quotes that its own commas need. */
const withQuotedLists = (text: string): string =>
  text.includes('[') && !text.includes('"')
    ? text.replace(new RegExp(`(?<=^|,) *(${LIST.source})(?= *(?:,|$))`, 'g'), '"$1"')
    : text;

/** A record's trimmed fields, or `undefined` if it ends inside quotes. */
export function splitFields(given: string, delimiter: string): string[] | undefined {
  if (delimiter === WHITESPACE) return splitWords(given);
  const text = delimiter === ',' ? withQuotedLists(given) : given;
  let fields = text.includes('"') ? splitQuoted(text.replace(/(?<=") +$/, ''), delimiter) : text.split(delimiter);
  if (text.includes(' "') && fields?.some((field) => /^ +"/.test(field))) {
    // Strictly, a quote after a space opens nothing; whoever typed it meant it to.
    const parts = text.split(delimiter).map((part) => part.replace(/^ +"/, '"'));
    fields = splitQuoted(parts.join(delimiter).trimEnd(), delimiter);
  }
  if (fields) for (let j = 0; j < fields.length; j++) fields[j] = fields[j].trim();
  return fields;
}

function tally(lines: readonly string[], delimiter: string): { delimiter: string; numbers: number; texts: number } {
  const values = lines.flatMap((line) => {
    const cells = splitFields(line, delimiter) ?? [line];
    return cells.map((cell) => parseEitherWay(cell) ?? (cells.length > 1 ? parseLabelled(cell)?.value : undefined));
  });
  const texts = values.filter((value) => value === undefined).length;
  return { delimiter, numbers: values.filter(isNumber).length, texts };
}

/** The delimiter that makes the most numbers of these lines. The last candidate stands in if they have none. */
function bestDelimiter(lines: readonly string[], candidates: string[]): string {
  const present = candidates.filter((delimiter) =>
    lines.some((line) => (splitFields(line, delimiter)?.length ?? 0) > 1),
  );
  const best = (present.length > 0 ? present : candidates.slice(-1))
    .map((delimiter) => tally(lines, delimiter))
    .reduce((most, next) => (next.numbers > most.numbers ? next : most));
  // Spaces split names such as "day 1" into numbers too, so they must do more than find some.
  const words = tally(lines, WHITESPACE);
  // Between tabs, a single cell with a space in it is a typing error.
  const explainsMore =
    words.numbers >= Math.max(best.numbers, 1) && words.texts < best.texts - Number(best.delimiter === '\t');
  const splitsMostLines = lines.filter((line) => line.includes(best.delimiter)).length > lines.length / 2;
  const foundMore = words.numbers > best.numbers && (!splitsMostLines || best.numbers === 0);
  return explainsMore || foundMore ? WHITESPACE : best.delimiter;
}

/** The share of lines that a delimiter splits into the usual number of cells, or 0 if those are no rows of numbers. */
function evenness(lines: readonly string[], delimiter: string): number {
  const rows = lines.map((line) => splitFields(line, delimiter) ?? []);
  const usual = rows.map((cells) => cells.length).sort((a, b) => a - b)[rows.length >> 1];
  const even = rows.filter((cells) => cells.length === usual);
  // Decimal commas make a number of each end of a line, and a tab may only pad the cells of another delimiter.
  const fewest =
    delimiter === '\t' && !lines.some((line) => /[,;|] *\t|\t *[,;|]/.test(line) && !/\d\t\d/.test(line)) ? 1 : 3;
  const hasNumbers = even.some((cells) => cells.map(parseEitherWay).filter(isNumber).length >= fewest);
  return usual > 1 && hasNumbers ? even.length / rows.length : 0;
}

/** Cells that hold lists, such as 200;900;1800, split into more numbers than the table has, but not into even rows. */
function withoutListSeparators(lines: readonly string[], candidates: string[]): string[] {
  const present = candidates.filter((delimiter) => lines.some((line) => line.includes(delimiter)));
  if (present.length < 2) return candidates;
  const shares = present.map((delimiter) => evenness(lines, delimiter));
  const best = Math.max(...shares);
  return best >= 1 - MOST_UNEVEN ? [present[shares.indexOf(best)]] : candidates;
}

/** Where the comma is the decimal mark, it separates cells only if the lines make no sense otherwise. */
export function guessDelimiter(sample: readonly string[], decimal?: DecimalMark): string {
  const whole = sample.slice(-JUDGED_LINES).map((line) => line.replace(LIST, '0'));
  const lines = whole.map((line) => line.slice(0, JUDGED_LENGTH));
  // The first line is often the header, which has no lists.
  const candidates = withoutListSeparators(sample.length > whole.length ? [sample[0], ...whole] : whole, DELIMITERS);
  if (decimal !== ',' || candidates.length === 1) return bestDelimiter(lines, candidates);
  const other = bestDelimiter(lines, ['\t', ';', '|']);
  const cells = lines.flatMap((line) => splitFields(line, other) ?? [line]);
  const isJoined = (cell: string): boolean => /,(?! \p{L})/u.test(cell) && parseEitherWay(cell) === undefined;
  const hasQuotedCells = lines.some((line) => /",|,"/.test(line));
  return hasQuotedCells || cells.some(isJoined) ? bestDelimiter(lines, DELIMITERS) : other;
}
