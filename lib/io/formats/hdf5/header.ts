import { Cursor, damaged, onlyOnce, type Storage, unsupported } from './storage.js';

/** The types of message that are read here (section IV.A.2). */
export const MESSAGES = {
  dataspace: 0x01,
  linkInfo: 0x02,
  datatype: 0x03,
  link: 0x06,
  externalFiles: 0x07,
  layout: 0x08,
  filters: 0x0b,
  attribute: 0x0c,
  continuation: 0x10,
  symbolTable: 0x11,
  attributeInfo: 0x15,
};

interface Message {
  type: number;
  flags: number;
  bytes: Uint8Array;
}

/** The flag of a message that only points to its content. */
const SHARED = 2;

// The flags of a version 2 header.
const [HAS_ORDER, HAS_LIMITS, HAS_TIMES] = [0x04, 0x10, 0x20];

/** The messages that describe a group or a dataset (section IV.A.1). */
export class Header {
  private constructor(
    private readonly storage: Storage,
    private readonly messages: Message[],
  ) {}

  static async read(storage: Storage, address: number): Promise<Header> {
    const head = await storage.head(address);
    const isOld = head.uint(1) === 1;
    let flags = 0;
    let size: number;
    if (isOld) {
      size = head.skip(7).uint(4);
      head.skip(4);
    } else {
      head.position = 0;
      flags = head.expect('OHDR').skip(1).uint(1);
      size = head.skip((flags & HAS_TIMES ? 16 : 0) + (flags & HAS_LIMITS ? 4 : 0)).uint(1 << (flags & 3));
    }

    const messages: Message[] = [];
    const visit = onlyOnce();
    const spareBytes = isOld ? 3 : flags & HAS_ORDER ? 2 : 0;
    const typeBytes = isOld ? 2 : 1;
    const blocks = [await storage.at(address + head.position, size)];
    for (const block of blocks) {
      while (block.left >= typeBytes + 3 + spareBytes) {
        const [type, length] = [block.uint(typeBytes), block.uint(2)];
        const message = { type, flags: block.uint(1), bytes: block.skip(spareBytes).bytes(length) };
        messages.push(message);
        if (type !== MESSAGES.continuation) continue;
        const pointer = new Cursor(message.bytes, storage);
        const next = pointer.address();
        visit(next);
        // A newer block starts with a signature, and ends with a checksum.
        const more = await storage.at(next, pointer.length() - (isOld ? 0 : 4));
        blocks.push(isOld ? more : more.expect('OCHK'));
      }
    }
    return new Header(storage, messages);
  }

  all(type: number): Cursor[] {
    const found = this.messages.filter((message) => message.type === type);
    if (found.some(({ flags }) => flags & SHARED)) throw unsupported('shared types or messages');
    return found.map(({ bytes }) => new Cursor(bytes, this.storage));
  }

  find(type: number): Cursor | undefined {
    return this.all(type)[0];
  }

  require(type: number): Cursor {
    const found = this.find(type);
    if (!found) throw damaged('an array lacks its type, shape or layout');
    return found;
  }
}
