import type { Backend, Plan, RouteOptions, Sizes } from '../../../types/backend.js';
import type { Call } from '../runtime/call.js';
import { requireHeap } from '../support/heap.js';
import { option, text } from '../support/message.js';
import { type Demand, explainFootprint, ownBytes, sizesOf, type Workload } from './workload.js';

/** From the fastest to the leanest. Past 32 trials, the products that a batch shares are a small part of its cost. */
const WAYS = [
  { lean: false, batch: 32 },
  { lean: false, batch: 16 },
  { lean: false, batch: 8 },
  { lean: true, batch: 1 },
];

interface Planned extends Plan {
  sizes: Sizes;
}

/** Keeps a call within the memory limit: by a leaner route if need be, then by fewer threads, and else by refusing it. */
export class Budget {
  readonly threads: number;
  private planned!: Planned;

  constructor(
    private readonly call: Call,
    private readonly backend: Backend,
    private readonly workload: Workload,
    private demand: Demand,
    mostThreads: number,
  ) {
    let threads = mostThreads;
    let planned = this.fitting(threads);
    while (threads > 1 && !this.fits(planned)) planned = this.fitting(--threads);
    this.threads = threads;
    this.adopt(planned);
  }

  /** How the trials run, for the demand as it stands. */
  get route(): RouteOptions {
    const { count, solver, lean, batch, sparse, fast, thinTo } = this.planned.sizes;
    return { count, solver, lean, batch, sparse, fast, thinTo };
  }

  get plan(): Plan {
    return this.planned;
  }

  /** Reserves what the call needs once the demand has changed. */
  raise(change: Partial<Demand>): void {
    const keys = Object.keys(change) as (keyof Demand)[];
    if (keys.every((key) => change[key] === this.demand[key])) return;
    this.demand = { ...this.demand, ...change };
    this.adopt(this.fitting(this.threads));
  }

  private adopt(planned: Planned): void {
    const { demand } = this;
    this.call.reserve(planned.bytes, () => explainFootprint(this.workload, demand));
    requireHeap(
      demand.trials,
      demand.count,
      'The null values',
      text`Lower ${option('trials')} or ${option('leading')}`,
    );
    this.planned = planned;
  }

  /** The same for a request for the data's components, whose memory stays counted. */
  raiseComponents(count: number, vectors: boolean): void {
    this.raise(this.withComponents(count, vectors));
  }

  hasRoomForComponents(count: number, vectors: boolean): boolean {
    return this.fits(this.fitting(this.threads, this.withComponents(count, vectors)));
  }

  private withComponents(count: number, vectors: boolean): Demand {
    const { demand } = this;
    return { ...demand, components: Math.max(count, demand.components), vectors: vectors || demand.vectors };
  }

  private fits({ bytes }: Plan): boolean {
    return bytes <= this.call.runtime.resources().memoryLimit();
  }

  /** The fastest way that fits, or else the smallest. */
  private fitting(threads: number, demand = this.demand): Planned {
    const tried: Planned[] = [];
    for (const { lean, batch } of WAYS) {
      const sizes = sizesOf(this.backend, this.workload, demand, { threads, lean, batch });
      const { bytes, sharesWork, iterates } = this.backend.plan(sizes);
      const planned = { sizes, bytes: bytes + ownBytes(this.workload, sizes) + demand.heldBytes, sharesWork, iterates };
      if (this.fits(planned)) return planned;
      tried.push(planned);
    }
    return tried.reduce((least, next) => (next.bytes < least.bytes ? next : least));
  }
}
