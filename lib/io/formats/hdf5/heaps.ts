import { type Cursor, damaged, onlyOnce, padded, type Storage, unsupported, untilZero, utf8 } from './storage.js';

/** Gives the name at an offset in a local heap (section III.D). */
export async function openLocalHeap(storage: Storage, address: number): Promise<(offset: number) => string> {
  const head = (await storage.head(address)).expect('HEAP').skip(4);
  const size = head.length();
  const names = await storage.bytes(head.skip(storage.lengthBytes).address(), size);
  return (offset) => utf8.decode(untilZero(names.subarray(offset)));
}

/** The objects in one collection of the global heap, by their index (section III.E). */
export async function readCollection(storage: Storage, address: number): Promise<Map<number, Uint8Array>> {
  const head = (await storage.head(address)).expect('GCOL').skip(4);
  const body = (await storage.at(address, head.length())).skip(padded(head.position));
  const objects = new Map<number, Uint8Array>();
  const headBytes = padded(8 + storage.lengthBytes);
  while (body.left >= headBytes) {
    const object = body.part(headBytes);
    const index = object.uint(2);
    // Index 0 is the free space at the end.
    if (index === 0) break;
    const size = object.skip(6).length();
    objects.set(index, body.part(padded(size)).bytes(size));
  }
  return objects;
}

/**
 * Gives the object that an ID names in a fractal heap (section III.G), where a group with many members keeps its links.
 * It gives nothing for a "huge" object, such as a very long list in an attribute.
 */
export async function openFractalHeap(
  storage: Storage,
  address: number,
): Promise<(id: Cursor) => Promise<Cursor | undefined>> {
  const { addressBytes, lengthBytes } = storage;
  const head = (await storage.head(address)).expect('FRHP').skip(1);
  const idBytes = head.uint(2);
  if (head.uint(2) > 0) throw unsupported('a compressed group');
  head.skip(5 + 10 * lengthBytes + 2 * addressBytes);
  const [width, firstSize, largestDirect] = [head.uint(2), head.length(), head.length()];
  const offsetBytes = Math.ceil(head.uint(2) / 8);
  const root = head.skip(2).address();
  const isRootDirect = head.uint(2) === 0;
  if (width < 1 || firstSize < 1) throw damaged('a heap has an impossible size');

  return async (id) => {
    if (id.uint(1) >> 4 !== 0) return undefined;
    let offset = id.uint(offsetBytes);
    const length = id.uint(idBytes - 1 - offsetBytes);
    let block = root;
    const visit = onlyOnce();
    // An indirect block is a table of blocks, whose size doubles in each row after the second.
    for (let isDirect = isRootDirect; !isDirect;) {
      visit(block);
      let [row, size] = [0, firstSize];
      while (offset >= width * size) {
        offset -= width * size;
        if (++row > 1) size *= 2;
      }
      const entry = row * width + Math.floor(offset / size);
      const before = 1 + addressBytes + offsetBytes + entry * addressBytes;
      block = (await storage.at(block, 4 + before + addressBytes)).expect('FHIB').skip(before).address();
      offset %= size;
      isDirect = size <= largestDirect;
    }
    return storage.at(block + offset, length);
  };
}
