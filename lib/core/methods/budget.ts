import type { Backend, RouteOptions, Sizes } from '../../../types/backend.js';
import type { Call } from '../runtime/call.js';
import { requireHeap } from '../support/heap.js';
import { option, text } from '../support/message.js';
import { type Demand, explainFootprint, footprint, sizesOf, type Workload } from './workload.js';

/** Keeps a call within the memory limit: by a leaner route if need be, then by fewer threads, and else by refusing it. */
export class Budget {
  readonly threads: number;
  private sizes!: Sizes;

  constructor(
    private readonly call: Call,
    private readonly backend: Backend,
    private readonly workload: Workload,
    private demand: Demand,
    mostThreads: number,
  ) {
    let threads = mostThreads;
    while (threads > 1 && !this.fitting(threads).fits) threads--;
    this.threads = threads;
    this.raise({});
  }

  /** How the trials run, for the demand as it stands. */
  get route(): RouteOptions {
    const { count, solver, lean } = this.sizes;
    return { count, solver, lean };
  }

  /** Reserves what the call needs once the demand has changed. */
  raise(change: Partial<Demand>): void {
    const keys = Object.keys(change) as (keyof Demand)[];
    if (keys.length > 0 && keys.every((key) => change[key] === this.demand[key])) return;
    const demand = (this.demand = { ...this.demand, ...change });
    const { sizes, bytes } = this.fitting(this.threads);
    this.call.reserve(bytes, () => explainFootprint(this.workload, demand));
    requireHeap(
      demand.trials,
      demand.count,
      'The null values',
      text`Lower ${option('trials')} or ${option('leading')}`,
    );
    this.sizes = sizes;
  }

  /** The same for a request for the data's components, whose memory stays counted. */
  raiseComponents(count: number, vectors: boolean): void {
    this.raise({ components: Math.max(count, this.demand.components), vectors: vectors || this.demand.vectors });
  }

  private fitting(threads: number): { sizes: Sizes; bytes: number; fits: boolean } {
    const planned = (lean: boolean): ReturnType<Budget['fitting']> => {
      const sizes = sizesOf(this.backend, this.workload, this.demand, { threads, lean });
      const bytes = footprint(this.backend, this.workload, sizes);
      return { sizes, bytes, fits: bytes <= this.call.runtime.resources().memoryLimit() };
    };
    const fastest = planned(false);
    if (fastest.fits) return fastest;
    const leanest = planned(true);
    return leanest.bytes < fastest.bytes ? leanest : fastest;
  }
}
