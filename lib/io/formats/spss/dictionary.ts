// The records are those of "System File Format" in the GNU PSPP Developers Guide.
import { latin1, viewOf } from '../../bytes/bytes.js';
import { damaged, type FieldReader } from './fields.js';

/** A case is a run of slots: one for each number, and one for every eight bytes of text. */
export const SLOT_BYTES = 8;

/** A variable as its record has it. Names and values stay bytes until the encoding, which comes later, is known. */
export interface VariableRecord {
  shortName: Uint8Array;
  /** The bytes of its text, or 0 for a number. */
  width: number;
  slot: number;
  /** The type of its print format. */
  format: number;
  /** If `hasRange`, the first two are the ends of a range. */
  missing: Uint8Array[];
  hasRange: boolean;
  labels: { value: Uint8Array; label: Uint8Array }[];
}

export interface Dictionary {
  little: boolean;
  compression: 'none' | 'bytecode' | 'zlib';
  /** What a compressed number has added to it. */
  bias: number;
  /** Unless the writer did not know. */
  cases?: number;
  slots: number;
  /** The slot of the variable that weights the cases, or −1. */
  weightSlot: number;
  records: VariableRecord[];
  /** The content of the extension records, by subtype. */
  extensions: Map<number, Uint8Array>;
}

const HEADER_BYTES = 176;
const COMPRESSIONS = ['none', 'bytecode', 'zlib'] as const;
const [VARIABLE, VALUE_LABELS, LABELLED_VARIABLES, DOCUMENT, EXTENSION, END] = [2, 3, 4, 6, 7, 999];
const DOCUMENT_LINE_BYTES = 80;

/** The width of a record that only continues the text of the one before. */
const CONTINUATION = -1;
const MAX_WIDTH = 255;

export const slotsFor = (width: number): number => Math.max(1, Math.ceil(width / SLOT_BYTES));

const roundUp = (length: number, unit: number): number => Math.ceil(length / unit) * unit;

async function readVariable(fields: FieldReader, slot: number): Promise<VariableRecord> {
  const [width, hasLabel, missingCount, print] = await fields.integers(5);
  if (
    width < CONTINUATION ||
    width > MAX_WIDTH ||
    hasLabel >>> 1 ||
    Math.abs(missingCount) > 3 ||
    missingCount === -1
  ) {
    throw damaged('the record of a variable makes no sense');
  }
  const shortName = await fields.bytes(8);
  if (hasLabel) await fields.bytes(roundUp((await fields.integers(1))[0], 4));
  const missing = [];
  for (let k = 0; k < Math.abs(missingCount); k++) missing.push(await fields.bytes(SLOT_BYTES));
  return { shortName, width, slot, format: (print >> 16) & 255, missing, hasRange: missingCount < 0, labels: [] };
}

async function readValueLabels(fields: FieldReader, bySlot: VariableRecord[]): Promise<void> {
  const labels = [];
  for (let [left] = await fields.integers(1); left > 0; left--) {
    const value = await fields.bytes(SLOT_BYTES);
    const [length] = await fields.bytes(1);
    labels.push({ value, label: (await fields.bytes(roundUp(length + 1, 8) - 1)).subarray(0, length) });
  }
  const [type, count] = await fields.integers(2);
  if (type !== LABELLED_VARIABLES) throw damaged('some value labels belong to no variable');
  // These count from 1.
  for (const slot of await fields.integers(count)) if (bySlot[slot - 1]) bySlot[slot - 1].labels = labels;
}

/** Reads everything before the cases. */
export async function readDictionary(fields: FieldReader): Promise<Dictionary> {
  const header = await fields.bytes(HEADER_BYTES);
  if (!/^\$FL[23]/.test(latin1(header))) throw damaged('it does not start as one does');
  const view = viewOf(header);
  // The layout code is 2 or 3, which shows the byte order.
  const little = (fields.little = [2, 3].includes(view.getInt32(64, true)));
  const [layout, , method, weight, cases] = [64, 68, 72, 76, 80].map((at) => view.getInt32(at, little));
  const compression = COMPRESSIONS.at(method >>> 0);
  const bias = view.getFloat64(84, little);
  if (![2, 3].includes(layout) || !compression || (compression !== 'none' && !Number.isInteger(bias))) {
    throw damaged('its header makes no sense');
  }

  const bySlot: VariableRecord[] = [];
  const extensions = new Map<number, Uint8Array>();
  for (let [type] = await fields.integers(1); type !== END; [type] = await fields.integers(1)) {
    if (type === VARIABLE) {
      bySlot.push(await readVariable(fields, bySlot.length));
    } else if (type === VALUE_LABELS) {
      await readValueLabels(fields, bySlot);
    } else if (type === DOCUMENT) {
      await fields.bytes(DOCUMENT_LINE_BYTES * (await fields.integers(1))[0]);
    } else if (type === EXTENSION) {
      const [subtype, size, count] = await fields.integers(3);
      extensions.set(subtype, await fields.bytes(size * count));
    } else {
      throw damaged(`it has a record of the unknown type ${type}`);
    }
  }
  await fields.integers(1);

  const slots = bySlot.length;
  const records = bySlot.filter(({ width }) => width !== CONTINUATION);
  const isTiled = records.every(({ slot, width }, k) => slot + slotsFor(width) === (records[k + 1]?.slot ?? slots));
  if (records[0]?.slot !== 0 || !isTiled) throw damaged('the widths of its variables do not add up');
  return {
    little,
    compression,
    bias,
    cases: cases < 0 ? undefined : cases,
    slots,
    weightSlot: weight - 1,
    records,
    extensions,
  };
}
