import { newRows, type Rows } from '../../numerics/rows.js';
import { outcomeOf, type Procedure } from '../../runtime/call.js';
import { CooperativeTask } from '../../runtime/cooperative.js';
import type { Work } from '../../support/work.js';
import type { DataEvidence } from '../evidence.js';

export type Axis = 'rows' | 'columns';

/** A matrix whose cells are read a few rows and columns at a time. */
export interface CellSource {
  rows: number;
  columns: number;
  read: DataEvidence['cells'];
}

export const sourceOf = (evidence: DataEvidence, matrix: 'residual' | 'cells'): CellSource => ({
  rows: evidence.rows,
  columns: evidence.columns,
  read: (rows, columns) => evidence[matrix](rows, columns),
});

const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/**
 * At most `count` ascending indices below `size`, one from each of as many equal stretches. Its place in the stretch
 * varies, so that the sample does not fall in step with blocks or with a repeating design.
 */
export function spreadOver(size: number, count: number): Uint32Array {
  const indices = new Uint32Array(Math.min(size, count));
  const start = (k: number): number => Math.floor((k * size) / indices.length);
  return indices.map((_, k) => start(k) + Math.floor(((k * GOLDEN_RATIO) % 1) * (start(k + 1) - start(k))));
}

/** The chosen rows or columns as one vector each, at no more than `length` places along them. */
export function* sampleVectors(source: CellSource, axis: Axis, chosen: Uint32Array, length: number): Procedure<Rows> {
  const places = spreadOver(axis === 'rows' ? source.columns : source.rows, length);
  if (axis === 'rows') return { data: yield* source.read(chosen, places), count: chosen.length, length: places.length };
  const cells = yield* source.read(places, chosen);
  const vectors = newRows(chosen.length, places.length);
  for (let j = 0, k = 0; j < chosen.length; j++) {
    for (let i = 0; i < places.length; i++) vectors.data[k++] = cells[i * chosen.length + j];
  }
  return vectors;
}

/** Runs work that may be long, in slices between turns of the event loop. */
export function* inSlices<T>(work: Work<T>): Procedure<T> {
  // Most work ends in its first step, and need not wait for a turn.
  const first = work.next();
  return first.done ? first.value : yield* outcomeOf(new CooperativeTask(work));
}

/** The indices of the `count` largest entries in size, largest first. */
export function largestEntries(vector: Float64Array, count: number): number[] {
  const largest: number[] = [];
  for (let k = 0, floor = 0; k < vector.length; k++) {
    if (Math.abs(vector[k]) <= floor) continue;
    largest.push(k);
    largest.sort((a, b) => Math.abs(vector[b]) - Math.abs(vector[a]));
    if (largest.length > count) floor = Math.abs(vector[largest.pop()!]);
  }
  return largest;
}
