// This folder is our own because a sheet has to stream through the table reader, within limits on what it unpacks to, in
// Node and in a browser, and has to show which formulas were never calculated. SheetJS holds the whole workbook, and its
// release on npm is no longer kept up. ExcelJS streams only in Node. The XML itself is parsed by sax.
import sax from 'sax';
import { FlipPAError, invalidInput, messageOf } from '../../../core/errors.js';
import { Bytes, type RandomAccess } from '../../bytes/bytes.js';
import { checkUnpacked } from '../../bytes/limits.js';
import type { ReadSettings } from '../../options.js';
import { wideEncoding } from '../../bytes/text.js';
import { Zip, type ZipEntry } from '../../bytes/zip.js';

export type Attributes = Record<string, string | undefined>;

/** Element names come without their namespace prefix. */
export interface XmlVisitor {
  open?: (name: string, attributes: Attributes) => void;
  text?: (text: string) => void;
  close?: (name: string) => void;
  /** What follows the end of this element is not parsed. */
  lastElement?: string;
}

/** A tag may list a few hundred thousand cells. The parser takes some 30 bytes for each of its characters. */
const MAX_TAG_BYTES = 4_000_000;

export const damaged = (what: string): FlipPAError =>
  invalidInput(`The workbook is damaged: ${what}. Open it in a spreadsheet program, and save it again.`);

const explain = (error: unknown): FlipPAError =>
  error instanceof FlipPAError ? error : damaged(messageOf(error).split('\n')[0]);

const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

async function parseXml(bytes: Bytes, visitor: XmlVisitor): Promise<void> {
  let isOver = false;
  let sinceTag = 0;
  // The parser's own limit of 64 KB is too low, and can be raised only for all its users at once.
  const parser = Object.assign(sax.parser(true), { bufferCheckPosition: Infinity });
  parser.onopentag = ({ name, attributes }) => {
    sinceTag = 0;
    if (!isOver) visitor.open?.(localName(name), attributes as Attributes);
  };
  parser.ontext = parser.oncdata = (text) => visitor.text?.(text);
  parser.onclosetag = (tag) => {
    const name = localName(tag);
    if (!isOver) visitor.close?.(name);
    isOver ||= name === visitor.lastElement;
  };
  parser.onerror = (error) => {
    throw error;
  };
  // The standard allows UTF-8 and UTF-16.
  const decoder = new TextDecoder(wideEncoding(await bytes.peek(6)));
  for await (const chunk of bytes) {
    // The rest is still unpacked, since the checksum comes last.
    if (isOver) continue;
    if ((sinceTag += chunk.length) > MAX_TAG_BYTES) throw damaged(`it has a tag of over ${MAX_TAG_BYTES} bytes`);
    parser.write(decoder.decode(chunk, { stream: true }));
  }
  if (!isOver) parser.close();
}

/** The XML parts in a zip file, unpacked on demand and within the limit. */
export class Archive {
  private unpacked = 0;

  private constructor(
    private readonly zip: Zip,
    private readonly entries: Map<string, ZipEntry>,
    private readonly options: ReadSettings,
  ) {}

  static async open(file: RandomAccess, options: ReadSettings): Promise<Archive> {
    const zip = await Zip.open(file, damaged);
    return new Archive(zip, new Map(zip.entries.map((entry) => [entry.name.toLowerCase(), entry])), options);
  }

  has(path: string): boolean {
    return this.entries.has(path.toLowerCase());
  }

  async read(path: string, visitor: XmlVisitor): Promise<void> {
    const entry = this.entries.get(path.toLowerCase());
    if (!entry) throw damaged(`it lacks the part ${JSON.stringify(path)}`);
    checkUnpacked((this.unpacked += entry.size), this.options);
    const bytes = new Bytes(this.zip.read(entry));
    try {
      await parseXml(bytes, visitor);
    } catch (error) {
      throw explain(error);
    } finally {
      await bytes.close();
    }
  }
}
