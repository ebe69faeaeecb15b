import { createHash } from 'node:crypto';
import type { ComparedMethod } from '../../types/estimators.js';
import type { Model } from '../support/paper-data.js';

export type Method = ComparedMethod | 'deflation';

/** One setting of a simulation, and what to run on each of its matrices. */
export interface Point {
  model: Model;
  methods: readonly Method[];
  prewhiten?: boolean;
  /** Also record, for each of these quantiles, whether FlipPA finds a component. */
  quantiles?: readonly number[];
  /** The paper's number of runs. */
  runs: number;
}

/** How much of the paper's work to do. */
export interface Effort {
  /** The share of each point's runs. */
  share: number;
  bema: { runs: number; fitDraws: number; draws: number };
}

export const FULL: Effort = { share: 1, bema: { runs: 20, fitDraws: 2, draws: 50 } };
export const QUICK: Effort = { share: 0.02, bema: { runs: 1, fitDraws: 1, draws: 10 } };

/** One matrix of one point. */
export interface Run {
  point: Point;
  index: number;
  effort: Effort;
}

/** The true rank and each method's, which is `null` where the method failed. */
export interface Outcome {
  truth: number;
  ranks: Record<string, number | null>;
}

/** All the outcomes of a point. */
export type Results = (point: Point) => Outcome[];

export const atQuantile = (quantile: number): string => `q = ${quantile}`;

const digest = (value: unknown): Buffer => createHash('sha256').update(JSON.stringify(value)).digest();

/** Names a run by all that defines it, so that experiments share equal runs and an edited one is run afresh. */
export const keyOf = (run: Run): string => digest(run).toString('hex', 0, 12);

/** One seed serves the data and the methods, whose streams are apart. Prewhitening sees the same matrices. */
export const seedOf = ({ point, index }: Run): number => digest([point.model, index]).readUIntBE(0, 6);

export const runsOf = (point: Point, effort: Effort): Run[] =>
  Array.from({ length: Math.ceil(point.runs * effort.share) }, (_, index) => ({ point, index, effort }));

/** The runs in an order that advances all points alike. Once time is up, only a point's first run is still given. */
export function* evenly(runs: readonly Run[], timeIsUp: () => boolean): Generator<Run, void> {
  const shareBefore = ({ index, point }: Run): number => index / point.runs;
  for (const run of runs.toSorted((a, b) => shareBefore(a) - shareBefore(b))) {
    if (run.index > 0 && timeIsUp()) return;
    yield run;
  }
}
