import { BYTES_PER_TEXT, checkMemory } from '../../bytes/limits.js';
import { findChunks } from './chunks.js';
import { type Datatype, type Member, parseDataspace, parseDatatype } from './datatype.js';
import { type Elements, isText, toNumbers, toTexts } from './elements.js';
import { parseFilters, unfilter } from './filters.js';
import { type Header, MESSAGES } from './header.js';
import { damaged, NONE, type Storage, unsupported } from './storage.js';

/** A rectangle of a dataset. Only `columns` of the `width` elements in each of its rows are inside the dataset. */
export interface Tile extends Elements {
  top: number;
  left: number;
  rows: number;
  columns: number;
  width: number;
}

const [COMPACT, CONTIGUOUS, CHUNKED] = [0, 1, 2];

/** How many elements of an unchunked dataset are read at a time. */
const PIECE_LENGTH = 32_768;

/** An array of one or two dimensions, or one field of an array of records. It is read a tile at a time. */
export class Dataset {
  readonly shape: number[];
  readonly length: number;
  readonly type: Datatype;
  private readonly largest: number[];
  private readonly stride: number;

  constructor(
    private readonly storage: Storage,
    private readonly header: Header,
    private readonly member?: Member,
  ) {
    ({ shape: this.shape, largest: this.largest } = parseDataspace(header.require(MESSAGES.dataspace)));
    const whole = parseDatatype(header.require(MESSAGES.datatype));
    this.length = this.shape.reduce((product, size) => product * size, 1);
    this.type = member?.type ?? whole;
    this.stride = whole.size;
  }

  field(member: Member): Dataset {
    return new Dataset(this.storage, this.header, member);
  }

  /** In order, row by row. */
  async *tiles(): AsyncGenerator<Tile, void> {
    const { storage, header, type, stride, shape } = this;
    if (this.length === 0) return;
    if (shape.length > 2) throw unsupported(`an array of ${shape.length} dimensions`);
    if (header.find(MESSAGES.externalFiles)) throw unsupported('values kept in other files');
    const [allRows = 1, allColumns = 1] = shape;
    const tile = (bytes: Uint8Array, top: number, left: number, height: number, width: number): Tile => {
      const [rows, columns] = [Math.min(height, allRows - top), Math.min(width, allColumns - left)];
      const count = rows * width;
      return { bytes: bytes.subarray(this.member?.offset), type, count, stride, top, left, rows, columns, width };
    };

    const layout = header.require(MESSAGES.layout);
    const [version, kind] = layout.bytes(2);
    if (version < 3 || version > 5) throw unsupported(`a layout of version ${version}`);
    if (kind === COMPACT) {
      yield tile(layout.skip(2).bytes(this.length * stride), 0, 0, allRows, allColumns);
    } else if (kind === CONTIGUOUS) {
      const address = layout.address();
      if (address === NONE) throw damaged('an array was never written');
      if (layout.length() !== this.length * stride) throw damaged('the size of an array does not fit its shape');
      const height = Math.ceil(PIECE_LENGTH / allColumns);
      const rowBytes = allColumns * stride;
      for (let top = 0; top < allRows; top += height) {
        const bytes = await storage.bytes(address + top * rowBytes, Math.min(height, allRows - top) * rowBytes);
        yield tile(bytes, top, 0, height, allColumns);
      }
    } else if (kind === CHUNKED) {
      const pipeline = header.find(MESSAGES.filters);
      const filters = pipeline ? parseFilters(pipeline) : [];
      const { height, width, across, chunks } = await findChunks(storage, layout, version, {
        shape,
        largest: this.largest,
      });
      const plainSize = height * width * stride;
      checkMemory(plainSize, 'One chunk of the file', storage.options);
      for (const [k, { address, size = plainSize, skipped = 0 }] of chunks.entries()) {
        const bytes = await unfilter(await storage.bytes(address, size), filters, skipped, plainSize);
        yield tile(bytes, Math.floor(k / across) * height, (k % across) * width, height, width);
      }
    } else {
      throw unsupported('a virtual dataset');
    }
  }

  /** The numbers of a list, a piece at a time. */
  async *pieces(): AsyncGenerator<Float64Array, void> {
    for await (const tile of this.listTiles()) yield toNumbers(tile);
  }

  async numbers(): Promise<Float64Array> {
    checkMemory(8 * this.length, `A list of ${this.length} numbers`, this.storage.options);
    const numbers = new Float64Array(this.length);
    for await (const tile of this.listTiles()) numbers.set(toNumbers(tile), tile.top);
    return numbers;
  }

  async texts(): Promise<string[]> {
    checkMemory(BYTES_PER_TEXT * this.length, `A list of ${this.length} names`, this.storage.options);
    const texts: string[] = [];
    for await (const tile of this.listTiles()) for (const one of await toTexts(tile, this.storage)) texts.push(one);
    return texts;
  }

  values(): Promise<Float64Array | string[]> {
    return isText(this.type) ? this.texts() : this.numbers();
  }

  private listTiles(): AsyncGenerator<Tile, void> {
    if (this.shape.length > 1) throw damaged(`a list has ${this.shape.length} dimensions`);
    return this.tiles();
  }
}
