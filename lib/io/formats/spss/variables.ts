import { concat, latin1, viewOf } from '../../bytes/bytes.js';
import type { Field } from '../../table/typed-table.js';
import { type Dictionary, SLOT_BYTES, type VariableRecord } from './dictionary.js';
import { damaged } from './fields.js';

export interface Variable extends Field {
  slot: number;
  /** It is shown as a month, a quarter or a week of some year, and stored as seconds. */
  isPeriod: boolean;
  labels: Map<number, string>;
  /** Its value in a case, or NaN. */
  numberIn(slots: DataView): number;
  textIn(slots: DataView): string | null;
}

// Subtypes of extension record.
const [MACHINE_INTEGERS, MACHINE_FLOATS, LONG_NAMES, VERY_LONG_TEXTS, ENCODING, MISSING_LONG_TEXTS] = [
  3, 4, 13, 14, 20, 22,
];

/** DATE, DATETIME, ADATE, JDATE, EDATE, SDATE and YMDHMS. */
const DATE_FORMATS = [20, 22, 23, 24, 38, 39, 41];
/** TIME, DTIME and MTIME. */
const TIME_FORMATS = [21, 25, 40];
/** MOYR, QYR and WKYR, which R's haven also reads as numbers. */
const PERIOD_FORMATS = [28, 29, 30];

/** SPSS counts seconds from the eve of the Gregorian calendar. */
const EPOCH = Date.UTC(1582, 9, 14);

/** Text of over 255 bytes is split among variables, one for every 252 bytes, of which each but the last holds 255. */
const BYTES_PER_SEGMENT = 252;

const CODE_PAGES: Record<number, string | undefined> = {
  932: 'shift_jis',
  936: 'gbk',
  949: 'euc-kr',
  950: 'big5',
  65_001: 'utf-8',
};

function decoderFor({ extensions, little }: Dictionary, encoding: string | undefined): (bytes: Uint8Array) => string {
  const machine = extensions.get(MACHINE_INTEGERS);
  const page = machine?.length === 32 ? viewOf(machine).getInt32(28, little) : 0;
  const declared = latin1(extensions.get(ENCODING) ?? new Uint8Array(0));
  for (const label of [encoding ?? declared, CODE_PAGES[page] ?? `windows-${page}`, 'windows-1252']) {
    try {
      const decoder = new TextDecoder(label);
      // Without `stream`, some releases of Node decode Windows-1252 as Latin-1.
      return (bytes) => (decoder.decode(bytes, { stream: true }) + decoder.decode()).replace(/\0/g, ' ').trimEnd();
    } catch {
      // This runtime does not know the label, so try the next.
    }
  }
  return latin1;
}

/** Such as "Q1=question_one", between tabs. A short name may end in half a character, so it is matched as bytes. */
function pairsIn(content: Uint8Array = new Uint8Array(0)): Map<string, Uint8Array> {
  const pairs = new Map<string, Uint8Array>();
  for (const { 0: pair, index } of latin1(content).matchAll(/[^\t]+/g)) {
    const equals = pair.indexOf('=');
    pairs.set(keyOf(pair.slice(0, equals)), content.subarray(index + equals + 1, index + pair.length));
  }
  return pairs;
}

const keyOf = (shortName: string): string => shortName.replace(/[ \0]/g, '').replace(/[a-z]/g, (c) => c.toUpperCase());

/** The missing values of texts of over eight bytes. Each variable has its name, a count, and the values' length. */
function missingLongTexts({ extensions, little }: Dictionary): { name: Uint8Array; values: Uint8Array[] }[] {
  const content = extensions.get(MISSING_LONG_TEXTS) ?? new Uint8Array(0);
  const integerAt = (at: number): number =>
    at + 4 <= content.length ? viewOf(content).getUint32(at, little) : Infinity;
  const found = [];
  for (let at = 0; at < content.length;) {
    const name = content.subarray(at + 4, (at += 4 + integerAt(at)));
    const values = Array.from({ length: content[at++] ?? 0 }, () => {
      // Some releases of PSPP repeat the length before each value.
      if (integerAt(at) === SLOT_BYTES) at += 4;
      return content.subarray(at, (at += SLOT_BYTES));
    });
    found.push({ name, values });
  }
  return found;
}

function dateText(seconds: number): string {
  const date = new Date(EPOCH + 1000 * seconds);
  return Number.isNaN(date.getTime()) ? String(seconds) : date.toISOString().replace(/(T00:00:00)?\.000Z$|Z$/, '');
}

/** The variables as SPSS shows them: with their long names, and long texts in one piece. */
export function variablesOf(dictionary: Dictionary, encoding: string | undefined): Variable[] {
  const { records, extensions, little } = dictionary;
  const decode = decoderFor(dictionary, encoding);
  const toNumber = (bytes: Uint8Array): number => viewOf(bytes).getFloat64(0, little);
  const floats = extensions.get(MACHINE_FLOATS);
  const systemMissing = floats?.length === 24 ? toNumber(floats) : -Number.MAX_VALUE;
  const longNames = pairsIn(extensions.get(LONG_NAMES));
  const longWidths = pairsIn(extensions.get(VERY_LONG_TEXTS));
  const longMissing = new Map(missingLongTexts(dictionary).map(({ name, values }) => [decode(name), values]));

  const numeric = ({ slot, format, missing, hasRange, labels }: VariableRecord, name: string): Variable => {
    const codes = missing.map(toNumber);
    const [low, high] = hasRange ? codes.splice(0, 2) : [Infinity, -Infinity];
    const numberIn = (slots: DataView): number => {
      const value = slots.getFloat64(slot * SLOT_BYTES, little);
      const isAbsent = value === systemMissing || value === -Number.MAX_VALUE;
      return isAbsent || (value >= low && value <= high) || codes.includes(value) ? NaN : value;
    };
    const isDate = DATE_FORMATS.includes(format);
    return {
      name,
      kind: isDate || TIME_FORMATS.includes(format) ? 'dates' : 'numbers',
      slot,
      isPeriod: PERIOD_FORMATS.includes(format),
      labels: new Map(labels.map(({ value, label }) => [toNumber(value), decode(label)])),
      numberIn,
      textIn: (slots) => (Number.isNaN(numberIn(slots)) ? null : (isDate ? dateText : String)(numberIn(slots))),
    };
  };

  const textual = (segments: VariableRecord[], name: string): Variable => {
    const codes = ['', ...(longMissing.get(name) ?? segments[0].missing).map(decode)];
    const textIn = (slots: DataView): string | null => {
      const value = decode(
        concat(segments.map(({ slot, width }) => new Uint8Array(slots.buffer, slot * SLOT_BYTES, width))),
      );
      return codes.includes(value) ? null : value;
    };
    return {
      name,
      kind: 'text',
      slot: segments[0].slot,
      isPeriod: false,
      labels: new Map(),
      numberIn: () => NaN,
      textIn,
    };
  };

  const variables = [];
  for (let k = 0; k < records.length;) {
    const { shortName, width } = records[k];
    const key = keyOf(latin1(shortName));
    const name = decode(longNames.get(key) ?? shortName);
    const longWidth = longWidths.get(key);
    const count = width > 0 && longWidth ? Math.ceil(parseInt(latin1(longWidth)) / BYTES_PER_SEGMENT) : 1;
    const segments = records.slice(k, (k += count));
    if (segments.length !== count || count < 1 || (width > 0 && segments.some((segment) => segment.width === 0))) {
      throw damaged('a long text lacks some of its parts');
    }
    variables.push(width > 0 ? textual(segments, name) : numeric(segments[0], name));
  }
  return variables;
}
