import { bytesFor, type Cursor, damaged, NONE, onlyOnce, type Storage } from './storage.js';

/** Deeper trees than this would hold more records than a file has bytes. */
const MAX_DEPTH = 64;

/** The signature, version, type and checksum of a version 2 node. */
const NODE_OVERHEAD = 10;

/** The addresses at the bottom of a version 1 B-tree, each with the key before it (section III.A.1). */
export async function leavesOf(
  storage: Storage,
  root: number,
  keyBytes: number,
): Promise<{ key: Cursor; address: number }[]> {
  const leaves = [];
  const visit = onlyOnce();
  const headBytes = 8 + 2 * storage.addressBytes;
  const nodes = root === NONE ? [] : [root];
  for (const node of nodes) {
    visit(node);
    const head = (await storage.at(node, headBytes)).expect('TREE').skip(1);
    const level = head.uint(1);
    const body = await storage.at(node + headBytes, head.uint(2) * (keyBytes + storage.addressBytes));
    while (body.left > 0) {
      const entry = { key: body.part(keyBytes), address: body.address() };
      if (level > 0) nodes.push(entry.address);
      else leaves.push(entry);
    }
  }
  return leaves;
}

/** The records of a version 2 B-tree, in no particular order (section III.A.2). */
export async function recordsOf(storage: Storage, address: number): Promise<Cursor[]> {
  if (address === NONE) return [];
  const head = (await storage.head(address)).expect('BTHD').skip(2);
  const [nodeBytes, recordBytes, depth] = [head.uint(4), head.uint(2), head.uint(2)];
  if (recordBytes === 0 || depth > MAX_DEPTH) throw damaged('an index has an impossible size');
  const nodes = [{ address: head.skip(2).address(), count: head.uint(2), depth }];

  // A pointer to a child counts its records, and those of all below it, in fields just wide enough for the most.
  let most = Math.floor((nodeBytes - NODE_OVERHEAD) / recordBytes);
  const countBytes = bytesFor(most);
  const totalBytes = [0];
  const pointerBytes = (level: number): number => storage.addressBytes + countBytes + totalBytes[level - 1];
  for (let level = 1; level <= depth; level++) {
    const own = Math.floor((nodeBytes - NODE_OVERHEAD - pointerBytes(level)) / (recordBytes + pointerBytes(level)));
    most = (own + 1) * most + own;
    totalBytes.push(bytesFor(most));
  }

  const records = [];
  const visit = onlyOnce();
  for (const node of nodes) {
    if (node.address === NONE) continue;
    visit(node.address);
    const children = node.depth > 0 ? node.count + 1 : 0;
    const size = 6 + node.count * recordBytes + (children && children * pointerBytes(node.depth));
    const body = (await storage.at(node.address, size)).expect(children ? 'BTIN' : 'BTLF').skip(2);
    for (let k = 0; k < node.count; k++) records.push(body.part(recordBytes));
    for (let k = 0; k < children; k++) {
      const pointer = body.part(pointerBytes(node.depth));
      nodes.push({ address: pointer.address(), count: pointer.uint(countBytes), depth: node.depth - 1 });
    }
  }
  return records;
}
