import type { FileFormat, ReadOptions } from '../../types/io.js';
import { describe, invalidOption } from '../core/errors.js';
import { choiceOption, integerOption, knownOptions, numberOption } from '../core/options/check.js';
import { option, text } from '../core/support/message.js';
import { isNumber, parseEitherWay, parseNumber } from '../core/support/parse-number.js';
import type { Unchecked } from '../core/support/unchecked.js';

export const FORMATS = ['text', 'xlsx', 'npy', 'mtx', 'json', 'sav', 'parquet', 'npz', 'h5ad', '10x', 'bed'] as const;

export const READ_OPTIONS = [
  ...['format', 'encoding', 'delimiter', 'decimal', 'comment', 'header', 'skip', 'skipFooter', 'missingValues'],
  ...['rowNames', 'labelColumn', 'columns', 'exclude', 'sheet', 'transpose', 'memoryLimit', 'unpackLimit'],
  ...['annotationColumns', 'layer', 'featureTypes', 'genome', 'excludeRows', 'missingIn', 'log'],
];

/** A browser does not say how much memory it has. Its tabs can count on about this much. */
const BROWSER_MEMORY = 4e9;

/** Options that would change the matrix, so must not be ignored by formats other than these. */
export const FORMATS_OF_OPTION: Record<string, FileFormat[]> = {
  sheet: ['xlsx'],
  header: ['text', 'xlsx', 'json'],
  skip: ['text', 'xlsx', 'json'],
  skipFooter: ['text', 'xlsx', 'json'],
  missingValues: ['text', 'xlsx', 'json', 'sav', 'parquet'],
  missingIn: ['text', 'xlsx', 'json', 'sav', 'parquet'],
  layer: ['h5ad', 'npz'],
  featureTypes: ['10x'],
  genome: ['10x'],
};

export interface ReadSettings extends ReadOptions {
  columns?: readonly string[];
  exclude?: readonly string[];
  excludeRows?: readonly string[];
  missingIn?: readonly string[];
  annotationColumns?: readonly string[];
  featureTypes?: readonly string[];
  memoryLimit: number;
  unpackLimit: number;
}

function textOption(
  options: Unchecked,
  name: string,
  expected: string,
  accepts: (value: string) => boolean = () => true,
): string | undefined {
  const value = options[name];
  if (value === undefined || (typeof value === 'string' && accepts(value))) return value;
  throw invalidOption(text`${option(name)} must be ${expected}; got ${describe(value)}.`);
}

function listOption(options: Unchecked, name: string, example: string): string[] | undefined {
  if (options[name] === undefined) return undefined;
  const list = [options[name]].flat();
  if (list.every((item) => typeof item === 'string')) return list;
  const found = describe(list.find((item) => typeof item !== 'string'));
  throw invalidOption(text`${option(name)} must be a string or an array of strings, such as ${example}; got ${found}.`);
}

function isEncoding(label: string): boolean {
  try {
    new TextDecoder(label);
    return true;
  } catch {
    return false;
  }
}

export function resolveReadOptions(given: unknown, usableMemory = BROWSER_MEMORY): ReadSettings {
  const options = knownOptions(given, READ_OPTIONS);
  const bytes = (name: string): number | undefined =>
    numberOption(options, name, 'a number of bytes, at least 1', (limit) => limit >= 1);
  const column = "a column's name or position, as a string";
  return {
    format: choiceOption(options, 'format', FORMATS),
    encoding: textOption(options, 'encoding', 'an encoding such as utf-8, windows-1251 or shift_jis', isEncoding),
    delimiter: textOption(options, 'delimiter', 'one character other than a quote, or "whitespace"', (value) =>
      /^([^"\r\n\uFEFF]|whitespace)$/.test(value),
    ),
    decimal: choiceOption(options, 'decimal', ['.', ',']),
    comment: textOption(options, 'comment', 'the text that starts a comment line'),
    header: choiceOption(options, 'header', [true, false]),
    skip: integerOption(options, 'skip', 0),
    skipFooter: integerOption(options, 'skipFooter', 0),
    missingValues: listOption(options, 'missingValues', '"-999"'),
    rowNames: options.rowNames === false ? false : textOption(options, 'rowNames', `${column}, or false`),
    labelColumn: textOption(options, 'labelColumn', column),
    columns: listOption(options, 'columns', '"1-100"'),
    exclude: listOption(options, 'exclude', '"1-100"'),
    excludeRows: listOption(options, 'excludeRows', '"7"'),
    missingIn: listOption(options, 'missingIn', '"q1:q20=99"'),
    log: choiceOption(options, 'log', [true, false]),
    annotationColumns: listOption(options, 'annotationColumns', '"batch"'),
    layer: textOption(options, 'layer', 'the name of a layer, such as "raw"'),
    featureTypes: listOption(options, 'featureTypes', '"Antibody Capture"'),
    genome: textOption(options, 'genome', 'the name of a genome, such as "GRCh38"'),
    sheet: typeof options.sheet === 'string' ? options.sheet : integerOption(options, 'sheet', 1),
    transpose: choiceOption(options, 'transpose', [true, false]),
    memoryLimit: bytes('memoryLimit') ?? Math.floor(usableMemory / 2),
    unpackLimit: bytes('unpackLimit') ?? 2e9,
  };
}

export function refuseForeignOptions(format: FileFormat, options: ReadSettings): void {
  for (const [name, formats] of Object.entries(FORMATS_OF_OPTION)) {
    const value = options[name as keyof ReadOptions];
    if (value === undefined || value === false || formats.includes(format)) continue;
    throw invalidOption(text`${option(name)} does not apply to this file, whose format is ${format}. Leave it out.`);
  }
}

/** Splits lists such as -999,-99. A wrong split would blank good cells, so what may be one number is refused. */
export function splitMissingValues({ missingValues, decimal }: ReadOptions): string[] | undefined {
  return missingValues?.flatMap((list) => {
    if (!list.includes(',')) return [list];
    const isOneNumber = isNumber(decimal ? parseNumber(list, decimal) : parseEitherWay(list));
    // The whole text stays too, for a cell such as "lost, not measured".
    if (!isOneNumber) return [list, ...list.split(',')];
    if (decimal === ',') return [list];
    throw invalidOption(
      text`${option('missingValues')} ${describe(list)} could be one number or a list. For a list, give each code separately;
        for one number, write it without a comma.`,
    );
  });
}

/** The two parts of a value of `missingIn`, such as "q1:q20=99". */
export function splitMissingIn(value: string): { columns: string; code: number } {
  const at = value.lastIndexOf('=');
  const code = parseEitherWay(value.slice(at + 1).trim());
  if (at > 0 && isNumber(code)) return { columns: value.slice(0, at), code };
  throw invalidOption(
    text`${option('missingIn')} must be columns, "=" and one number, such as "q1:q20=99"; got ${describe(value)}.`,
  );
}
