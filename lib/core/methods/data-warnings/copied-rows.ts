import { dotRows, rowOf } from '../../numerics/rows.js';
import type { Procedure } from '../../runtime/call.js';
import { quantile } from '../../statistics/quantile.js';
import { inSteps } from '../../support/work.js';
import type { DataEvidence } from '../evidence.js';
import { inSlices, largestEntries, sampleVectors, sourceOf, spreadOver } from './sample.js';

/** As a multiple of the median row's factor. In simulations, copies reach 50 and near copies 5. */
const LARGE_FACTOR = 3;
const MOST_SUSPECTS = 20;
const [OTHER_ROWS, COLUMNS] = [16, 256];
/** A row is nearer to its copy than to another row in this many times as many columns. For unrelated rows it is 1. */
const ODDS = 4;

/** Those of the suspects that are nearly a copy of another suspect. */
function* copiesAmong(evidence: DataEvidence, suspects: Uint32Array): Procedure<number[]> {
  const cells = sourceOf(evidence, 'cells');
  const own = yield* sampleVectors(cells, 'rows', suspects, COLUMNS);
  const others = yield* sampleVectors(cells, 'rows', spreadOver(evidence.rows, OTHER_ROWS), COLUMNS);
  const areCopies = (first: Float64Array, second: Float64Array): boolean => {
    let [nearer, further] = [0, 0];
    first.forEach((cell, j) => {
      const gain = Math.abs(cell - others.data[(j % others.count) * others.length + j]) - Math.abs(cell - second[j]);
      if (gain > 0) nearer++;
      if (gain < 0) further++;
    });
    return nearer > ODDS * further;
  };
  return [...suspects].filter((_, a) => suspects.some((_, b) => a !== b && areCopies(rowOf(own, a), rowOf(own, b))));
}

/**
 * Rows that are copies of each other have no noise left once their component is removed, so `scale: 'both'` gives them
 * huge factors. They then set the column means, and their component shows as all the other rows differing from them.
 * This finds such rows, and the kept component that is nearest to that contrast.
 */
export function* componentOfCopies(evidence: DataEvidence): Procedure<{ component: number; holders: number[] }[]> {
  const { rows, rowFactors, components } = evidence;
  if (!rowFactors || components.values.length === 0) return [];
  const typical = quantile(Float64Array.from(spreadOver(rows, 64), (i) => rowFactors[i]).sort(), 0.5);
  const suspects = largestEntries(rowFactors, MOST_SUSPECTS).filter((i) => rowFactors[i] > LARGE_FACTOR * typical);
  const holders = suspects.length < 2 ? [] : yield* copiesAmong(evidence, Uint32Array.from(suspects).sort());
  if (holders.length < 2) return [];

  const contrast = new Float64Array(rows);
  for (const i of holders) contrast[i] = rowFactors[i];
  const overlaps = new Float64Array(components.values.length);
  const vectors = { data: components.left, count: overlaps.length, length: rows };
  yield* inSlices(inSteps(overlaps.length, rows, (from, to) => dotRows(vectors, from, to, contrast, overlaps)));
  return largestEntries(overlaps, 1).map((component) => ({ component, holders }));
}
