import { describe, formatBytes } from '../../../core/errors.js';
import type { RandomAccess } from '../../bytes/bytes.js';
import { findHdf5Start } from '../../bytes/sniff.js';
import type { ReadSettings } from '../../options.js';
import { leavesOf, recordsOf } from './b-trees.js';
import { Dataset } from './dataset.js';
import { parseDataspace, parseDatatype } from './datatype.js';
import { toTexts } from './elements.js';
import { Header, MESSAGES } from './header.js';
import { openFractalHeap, openLocalHeap } from './heaps.js';
import { type Cursor, damaged, NONE, padded, Storage, unsupported, utf8 } from './storage.js';

const SIGNATURE_BYTES = 8;

// The flags of a link message.
const [HAS_ORDER, HAS_TYPE, HAS_ENCODING] = [0x04, 0x08, 0x10];

/** A name and the address that it leads to, which is NONE for a soft or external link (section IV.A.2.g). */
function parseLink(link: Cursor): [string, number] {
  const flags = link.skip(1).uint(1);
  const isHard = !(flags & HAS_TYPE) || link.uint(1) === 0;
  link.skip((flags & HAS_ORDER ? 8 : 0) + (flags & HAS_ENCODING ? 1 : 0));
  return [utf8.decode(link.bytes(link.uint(1 << (flags & 3)))), isHard ? link.address() : NONE];
}

/** A group or a dataset. */
export class Hdf5Object {
  private links?: Promise<Map<string, number>>;

  private constructor(
    private readonly storage: Storage,
    private readonly header: Header,
    readonly path: string,
  ) {}

  /** The root group, by way of the superblock (section II.A). */
  static async open(file: RandomAccess, options: ReadSettings): Promise<Hdf5Object> {
    const start = await findHdf5Start(file);
    if (start === undefined) throw damaged('it does not start as one does');
    // Addresses count from the superblock, except that of the file's end.
    const storage = new Storage(
      { size: file.size - start, read: (at, length) => file.read(start + at, length) },
      options,
    );
    const head = (await storage.head(0)).skip(SIGNATURE_BYTES);
    const version = head.uint(1);
    if (version > 3) throw unsupported(`a superblock of version ${version}`);
    const sizes = head.skip(version < 2 ? 4 : 0).bytes(2);
    if (!sizes.every((size) => size === 4 || size === 8)) throw damaged('its addresses have an impossible size');
    [storage.addressBytes, storage.lengthBytes] = sizes;
    const end = head.skip([9, 13, 1, 1][version] + 2 * storage.addressBytes).address();
    if (end > file.size) throw damaged(`it lacks the last ${formatBytes(end - file.size)} of its ${formatBytes(end)}`);
    const root = head.skip(version < 2 ? 2 * storage.addressBytes : 0).address();
    return new Hdf5Object(storage, await Header.read(storage, root), '');
  }

  get isDataset(): boolean {
    return this.header.find(MESSAGES.layout) !== undefined;
  }

  get dataset(): Dataset {
    return new Dataset(this.storage, this.header);
  }

  /** The names of a group's members, sorted. */
  async names(): Promise<string[]> {
    return [...(await (this.links ??= this.readLinks())).keys()].sort();
  }

  /** The object at a path such as "raw/X", if there is one. */
  async find(path: string): Promise<Hdf5Object | undefined> {
    const [name, ...rest] = path.split('/');
    const address = (await (this.links ??= this.readLinks())).get(name);
    if (address === undefined) return undefined;
    const own = this.pathTo(name);
    if (address === NONE) throw unsupported(`a link to another place for ${describe(own)}`);
    const member = new Hdf5Object(this.storage, await Header.read(this.storage, address), own);
    return rest.length > 0 ? member.find(rest.join('/')) : member;
  }

  async require(path: string): Promise<Hdf5Object> {
    const found = await this.find(path);
    if (!found) throw damaged(`it lacks ${describe(this.pathTo(path))}`);
    return found;
  }

  async datasetAt(path: string): Promise<Dataset> {
    return (await this.require(path)).dataset;
  }

  /** An attribute's values, as text (section IV.A.2.m). */
  async attribute(name: string): Promise<string[] | undefined> {
    const inHeap = await this.messagesInHeap(MESSAGES.attributeInfo, 2, 0);
    for (const message of [...this.header.all(MESSAGES.attribute), ...inHeap]) {
      const [version, flags] = message.bytes(2);
      const sizes = [message.uint(2), message.uint(2), message.uint(2)];
      message.skip(version === 3 ? 1 : 0);
      const [label, datatype, dataspace] = sizes.map((size) => message.part(version === 1 ? padded(size) : size));
      if (label.name() !== name) continue;
      if (version > 1 && flags !== 0) throw unsupported('shared types or messages');
      const type = parseDatatype(datatype);
      const count = parseDataspace(dataspace).shape.reduce((product, size) => product * size, 1);
      return toTexts({ bytes: message.bytes(count * type.size), type, count, stride: type.size }, this.storage);
    }
    return undefined;
  }

  private pathTo(name: string): string {
    return this.path ? `${this.path}/${name}` : name;
  }

  /** The links or attributes that no longer fit in the header. Each record of their index has an ID at `idOffset`. */
  private async messagesInHeap(infoType: number, orderBytes: number, idOffset: number): Promise<Cursor[]> {
    const info = this.header.find(infoType);
    const heap = info?.skip(info.skip(1).uint(1) & 1 ? orderBytes : 0).address() ?? NONE;
    if (!info || heap === NONE) return [];
    const lookUp = await openFractalHeap(this.storage, heap);
    const messages = [];
    for (const record of await recordsOf(this.storage, info.address())) {
      const message = await lookUp(record.skip(idOffset));
      if (message) messages.push(message);
    }
    return messages;
  }

  private async readLinks(): Promise<Map<string, number>> {
    const { storage, header } = this;
    const inHeap = await this.messagesInHeap(MESSAGES.linkInfo, 8, 4);
    const links = new Map([...header.all(MESSAGES.link), ...inHeap].map(parseLink));

    // An older group lists its members in symbol table nodes (sections III.B and III.C).
    const table = header.find(MESSAGES.symbolTable);
    if (!table) return links;
    const nodes = await leavesOf(storage, table.address(), storage.lengthBytes);
    const nameAt = await openLocalHeap(storage, table.address());
    const entryBytes = 2 * storage.addressBytes + 24;
    for (const { address } of nodes) {
      const count = (await storage.at(address, 8)).expect('SNOD').skip(2).uint(2);
      const entries = await storage.at(address + 8, count * entryBytes);
      while (entries.left > 0) {
        const entry = entries.part(entryBytes);
        links.set(nameAt(entry.address()), entry.address());
      }
    }
    return links;
  }
}
