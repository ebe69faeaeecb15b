import { leavesOf, recordsOf } from './b-trees.js';
import { extensibleArray, fixedArray } from './chunk-arrays.js';
import { type Cursor, damaged, NONE, type Storage, unsupported } from './storage.js';

/** Where a chunk is stored. */
export interface Chunk {
  address: number;
  /** Left out if the chunk is stored unfiltered. */
  size?: number;
  /** A bit for each filter that it did not go through. */
  skipped?: number;
}

/** A dataset's chunks, row by row. One of one dimension counts as a single column. */
export interface ChunkGrid {
  height: number;
  width: number;
  across: number;
  chunks: Chunk[];
}

type Place = (chunk: Chunk, row: number, column: number) => void;

const [B_TREE_1, SINGLE, IMPLICIT, FIXED_ARRAY, EXTENSIBLE_ARRAY, B_TREE_2] = Array(6).keys();

/** How many bytes of parameters each kind of index has in the layout message. */
const PARAMETER_BYTES = [0, 0, 0, 1, 5, 6];

const [UNFILTERED_EDGES, FILTERED_SINGLE] = [1, 2];

/** An entry of any newer index. That of a filtered chunk is longer, by its size and four bytes of `skipped`. */
function parseEntry(entry: Cursor): Chunk {
  const address = entry.address();
  return entry.left === 0 ? { address } : { address, size: entry.uint(entry.left - 4), skipped: entry.uint(4) };
}

/** The rest of a layout message for chunked storage (section IV.A.2.i). */
function parseLayout(layout: Cursor, version: number): { index: number; root: Chunk; sizes: number[] } {
  const flags = version > 3 ? layout.uint(1) : 0;
  if (flags & UNFILTERED_EDGES) throw unsupported('unfiltered chunks at the edges of an array');
  const length = layout.uint(1);
  const readSizes = (bytes: number): number[] => Array.from({ length }, () => layout.uint(bytes));
  if (version === 3) return { index: B_TREE_1, root: { address: layout.address() }, sizes: readSizes(4) };
  const sizes = readSizes(layout.uint(1));
  const index = layout.uint(1);
  if (index === B_TREE_1 || index > B_TREE_2) throw unsupported(`an index of type ${index}`);
  const filtered =
    index === SINGLE && flags & FILTERED_SINGLE ? { size: layout.length(), skipped: layout.uint(4) } : {};
  return { index, root: { ...filtered, address: layout.skip(PARAMETER_BYTES[index]).address() }, sizes };
}

/** Finds every chunk of a dataset of one or two dimensions. */
export async function findChunks(
  storage: Storage,
  layout: Cursor,
  version: number,
  { shape, largest }: { shape: number[]; largest: number[] },
): Promise<ChunkGrid> {
  // The last of the sizes is that of an element.
  const { index, root, sizes } = parseLayout(layout, version);
  const rank = shape.length;
  if (sizes.length !== rank + 1 || sizes.includes(0)) throw damaged('the chunks of an array do not fit its shape');
  const [height, width = 1] = sizes.slice(0, rank);
  const gridOf = ([rows, columns = 1]: number[]): number[] => [Math.ceil(rows / height), Math.ceil(columns / width)];
  const [down, across] = gridOf(shape);

  const found = new Map<number, Chunk>();
  const place: Place = (chunk, row, column) => {
    const isInGrid = Number.isInteger(row) && Number.isInteger(column) && row < down && column < across;
    if (isInGrid && chunk.address !== NONE) found.set(row * across + column, chunk);
  };
  // The arrays have room for the largest shape, and go through a dimension without limit last.
  const [mostDown, mostAcross] = gridOf(largest);
  const isByColumns = largest[1] === NONE;
  const placeNth = (chunk: Chunk, k: number): void =>
    isByColumns
      ? place(chunk, k % mostDown, Math.floor(k / mostDown))
      : place(chunk, Math.floor(k / mostAcross), k % mostAcross);

  if (root.address === NONE || index === SINGLE) {
    place(root, 0, 0);
  } else if (index === B_TREE_1) {
    for (const { key, address } of await leavesOf(storage, root.address, 8 + 8 * sizes.length)) {
      place({ address, size: key.uint(4), skipped: key.uint(4) }, key.uint(8) / height, key.uint(8) / width);
    }
  } else if (index === B_TREE_2) {
    for (const record of await recordsOf(storage, root.address)) {
      place(parseEntry(record.part(record.left - 8 * rank)), record.uint(8), rank > 1 ? record.uint(8) : 0);
    }
  } else if (index === IMPLICIT) {
    const size = height * width * sizes[rank];
    for (let k = 0; k < mostDown * mostAcross && root.address + k * size < storage.file.size; k++) {
      placeNth({ address: root.address + k * size }, k);
    }
  } else if (index === FIXED_ARRAY || index === EXTENSIBLE_ARRAY) {
    let k = 0;
    for await (const entry of (index === FIXED_ARRAY ? fixedArray : extensibleArray)(storage, root.address)) {
      placeNth(parseEntry(entry), k++);
      if (found.size === down * across) break;
    }
  }
  // HDF5 would give zeros for these. In a single-cell file they mean that the writing stopped halfway.
  if (found.size < down * across) throw damaged('part of an array was never written');
  return { height, width, across, chunks: Array.from({ length: found.size }, (_, k) => found.get(k)!) };
}
