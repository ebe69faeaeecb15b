// The two arrays in which HDF5 1.10 and later may list a dataset's chunks (Appendix C). Each function gives the
// entries in order, and stops at the first part that was never written.
import { type Cursor, damaged, NONE, type Storage } from './storage.js';

const CHECKSUM_BYTES = 4;

/** The signature, version and client of a block. */
const BLOCK_START = 6;

/** A block's entries come after its `headBytes`, or if they fill several pages, after its checksum, each page with its own. */
async function* entriesInBlock(
  storage: Storage,
  block: { address: number; signature: string; headBytes: number; count: number },
  entryBytes: number,
  pageLength: number,
): AsyncGenerator<Cursor, void> {
  const { address, signature, headBytes, count } = block;
  if (address === NONE) return;
  if (entryBytes < storage.addressBytes) throw damaged('an index has an impossible size');
  (await storage.at(address, signature.length)).expect(signature);
  let at = address + headBytes + (count > pageLength ? CHECKSUM_BYTES : 0);
  for (let first = 0; first < count; first += pageLength) {
    const page = await storage.at(at, Math.min(pageLength, count - first) * entryBytes);
    at += page.left + CHECKSUM_BYTES;
    while (page.left > 0) yield page.part(entryBytes);
  }
}

export async function* fixedArray(storage: Storage, address: number): AsyncGenerator<Cursor, void> {
  const head = (await storage.head(address)).expect('FAHD').skip(2);
  const [entryBytes, pageLength, count] = [head.uint(1), 2 ** head.uint(1), head.length()];
  const bitmapBytes = count > pageLength ? Math.ceil(Math.ceil(count / pageLength) / 8) : 0;
  const headBytes = BLOCK_START + storage.addressBytes + bitmapBytes;
  yield* entriesInBlock(
    storage,
    { address: head.address(), signature: 'FADB', headBytes, count },
    entryBytes,
    pageLength,
  );
}

export async function* extensibleArray(storage: Storage, address: number): AsyncGenerator<Cursor, void> {
  const { addressBytes, lengthBytes } = storage;
  const head = (await storage.head(address)).expect('EAHD').skip(2);
  const [entryBytes, indexBits, ownEntries, shortestBlock, fewestBlocks, pageBits] = head.bytes(6);
  const pageLength = 2 ** pageBits;
  const levels = 1 + indexBits - Math.log2(shortestBlock);
  // The index block points to the data blocks of the first levels itself, and to a super block for each later one.
  const ownLevels = 2 * Math.log2(fewestBlocks);
  const pointers = 2 * (fewestBlocks - 1) + levels - ownLevels;
  if (!Number.isInteger(pointers)) throw damaged('an index has an impossible size');
  const indexBytes = BLOCK_START + addressBytes + ownEntries * entryBytes + pointers * addressBytes;
  const index = (await storage.at(head.skip(6 * lengthBytes).address(), indexBytes)).expect('EAIB');
  index.skip(2 + addressBytes);
  for (let k = 0; k < ownEntries; k++) yield index.part(entryBytes);

  const headBytes = BLOCK_START + addressBytes + Math.ceil(indexBits / 8);
  for (let level = 0; level < levels; level++) {
    // The number of data blocks and their length double in turn.
    const blocks = 2 ** Math.floor(level / 2);
    const count = 2 ** Math.ceil(level / 2) * shortestBlock;
    let list = index;
    if (level >= ownLevels) {
      const superBlock = index.address();
      if (superBlock === NONE) return;
      const before = headBytes + (count > pageLength ? blocks * Math.ceil(count / pageLength / 8) : 0);
      list = (await storage.at(superBlock, before + blocks * addressBytes)).expect('EASB').skip(before - 4);
    }
    for (let k = 0; k < blocks; k++) {
      const block = { address: list.address(), signature: 'EADB', headBytes, count };
      if (block.address === NONE) return;
      yield* entriesInBlock(storage, block, entryBytes, pageLength);
    }
  }
}
