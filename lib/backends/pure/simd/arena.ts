import { inSteps, type Work } from '../../../core/support/work.js';
import { BINARIES } from './generated/binaries.js';

/** What the modules of assembly/ export. Each takes numbers only: counts, and pointers and strides in bytes. */
interface Exports {
  cells: 'makeRow' | 'narrow';
  nulls:
    'writeSignMasks' | 'selectStream' | 'drawSigns' | 'drawGroupSigns' | 'drawStoredSigns' | 'flip' | 'shuffleColumn';
  products: 'dotRows' | 'addRows' | 'addGram' | 'sparseProduct';
  gram: 'addToGramRows' | 'addSymmetricProduct' | 'subtractRankTwo';
  blocks: 'addProduct' | 'gather' | 'scatter' | 'gatherSigned' | 'scatterSigned' | 'writeChanges' | 'sweepChanges';
  signed: 'addSignedTiles';
  thinning: 'selectStream' | 'tally' | 'keep' | 'drawKeptSigns';
}

export type Kernels<Module extends keyof Exports> = {
  [Name in Exports[Module]]: (...numbers: number[]) => Name extends 'keep' ? number : void;
};

/** WebAssembly memory, which can grow, or a plain buffer. */
export interface Memory {
  buffer: ArrayBufferLike;
  grow?(pages: number): void;
}

/** The part of the WebAssembly API that is used. Its own declarations come only with the DOM's. */
declare const WebAssembly: {
  Module: new (binary: Uint8Array) => object;
  Memory: new (pages: { initial: number; maximum: number; shared?: boolean }) => Memory;
  Instance: new (module: object, imports: object) => { exports: object };
};

const PAGE_BYTES = 65_536;
const CACHE_LINE = 64;
/** assembly/masks.ts keeps a table and one draw here. */
const RESERVED_BYTES = 256 * 32 + CACHE_LINE;
/** Half of what a pointer can reach, which every engine allows. */
export const MOST_ARENA_BYTES = 2 ** 31;

/** The bytes that each part of an arena needs. */
export type Layout<Part extends string> = Record<Part, number>;

export const roundUp = (value: number, unit: number): number => unit * Math.ceil(value / unit);

/** A length that the single-precision kernels can work on: a multiple of eight cells. */
export const padded = (length: number): number => roundUp(length, 8);

export const arenaBytes = (layout: Layout<string>): number =>
  roundUp(
    Object.values(layout).reduce((sum, bytes) => sum + roundUp(bytes, CACHE_LINE), RESERVED_BYTES),
    PAGE_BYTES,
  );

/** WebAssembly memory of this size, in the place of `old` if that can grow. Nothing if the engine refuses it. */
export function grownMemory(old: Memory | undefined, bytes: number, shared: boolean): Memory | undefined {
  if (bytes > MOST_ARENA_BYTES) return undefined;
  try {
    if (!old?.grow)
      return new WebAssembly.Memory({ initial: bytes / PAGE_BYTES, maximum: MOST_ARENA_BYTES / PAGE_BYTES, shared });
    old.grow((bytes - old.buffer.byteLength) / PAGE_BYTES);
    return old;
  } catch {
    return undefined;
  }
}

/**
 * A module says whether the memory that it imports is shared. These are its import section, as compiled and for shared memory
 * of up to 2¹⁶ pages (WebAssembly's binary format, and its threads proposal). Changing it saves shipping each module twice.
 */
const IMPORTS = {
  own: '\x02\x0f\x01\x03env\x06memory\x02\x00\x00',
  shared: '\x02\x12\x01\x03env\x06memory\x02\x03\x00\x80\x80\x04',
};

const compiled: Record<keyof typeof IMPORTS, Partial<Record<keyof Exports, object>>> = { own: {}, shared: {} };

function moduleFor(name: keyof Exports, kind: keyof typeof IMPORTS): object {
  return (compiled[kind][name] ??= new WebAssembly.Module(
    Uint8Array.from(atob(BINARIES[name]).replace(IMPORTS.own, IMPORTS[kind]), (byte) => byte.charCodeAt(0)),
  ));
}

/** Makes zeros of some bytes, by default of all. */
export function clear({ buffer }: Memory, first = 0, end = buffer.byteLength): Work<void> {
  const all = new Float64Array(buffer, first, (end - first) / 8);
  return inSteps(all.length, 1, (from, to) => all.fill(0, from, to));
}

/** Memory that is laid out in named parts. */
export class Arena<Part extends string> {
  /** Where each part starts. */
  readonly at = {} as Record<Part, number>;

  constructor(
    private readonly memory: Memory,
    private readonly layout: Layout<Part>,
  ) {
    let next = RESERVED_BYTES;
    for (const part of Object.keys(layout) as Part[]) {
      this.at[part] = next;
      next += roundUp(layout[part], CACHE_LINE);
    }
  }

  /**
   * One in the memory given, if that will do, and else in new WebAssembly memory. Nothing if the engine refuses that,
   * as it does when address space runs short. Plain loops then do the work.
   */
  static of<Part extends string>(layout: Layout<Part>, memory?: Memory): Arena<Part> | undefined {
    const bytes = arenaBytes(layout);
    if (memory?.grow && memory.buffer.byteLength >= bytes) return new Arena(memory, layout);
    if (bytes > MOST_ARENA_BYTES) return undefined;
    try {
      return new Arena(new WebAssembly.Memory({ initial: bytes / PAGE_BYTES, maximum: bytes / PAGE_BYTES }), layout);
    } catch {
      return undefined;
    }
  }

  get hasKernels(): boolean {
    return this.memory.grow !== undefined;
  }

  /** A module's kernels, bound to this memory. */
  kernels<Module extends keyof Exports>(name: Module): Kernels<Module> {
    const { memory } = this;
    const module = moduleFor(name, memory.buffer.constructor.name === 'ArrayBuffer' ? 'own' : 'shared');
    return new WebAssembly.Instance(module, { env: { memory } }).exports as Kernels<Module>;
  }

  /** A part as a typed array, or one of its equal `pieces`. */
  view<Typed>(
    part: Part,
    type: { new (buffer: ArrayBuffer, at: number, length: number): Typed; BYTES_PER_ELEMENT: number },
    piece = 0,
    pieces = 1,
  ): Typed {
    const bytes = this.layout[part] / pieces;
    return new type(this.memory.buffer as ArrayBuffer, this.at[part] + piece * bytes, bytes / type.BYTES_PER_ELEMENT);
  }

  /** Makes zeros of a part and all after it. */
  clearFrom(part: Part): Work<void> {
    return clear(this.memory, this.at[part], arenaBytes(this.layout));
  }
}

/** A page's content security policy, an old engine or a flag such as --jitless may each forbid the kernels. */
function kernelsRun(): boolean {
  try {
    return Arena.of({})?.kernels('cells') !== undefined;
  } catch {
    return false;
  }
}

function plainLoopsAreForced(): boolean {
  try {
    return (globalThis as { process?: NodeJS.Process }).process?.env.FLIPPA_SIMD === 'portable';
  } catch {
    // Deno throws for a variable that its --allow-env leaves out.
    return false;
  }
}

let usable: boolean | undefined;

/** Whether the WebAssembly kernels are used. */
export const usesSimd = (): boolean => (usable ??= !plainLoopsAreForced() && kernelsRun());
