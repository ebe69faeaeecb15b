import { dot, dotRows, rowOf } from '../../numerics/rows.js';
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
/** At these odds the cells need no support from the residuals, of which exact copies leave nothing. */
const SURE_ODDS = 100;

/** Gives a test of whether two of the suspects, by their places in that list, are nearly copies. */
function* copyTest(
  evidence: DataEvidence,
  suspects: Uint32Array,
): Procedure<(a: number, b: number, odds?: number) => boolean> {
  const cells = sourceOf(evidence, 'cells');
  const own = yield* sampleVectors(cells, 'rows', suspects, COLUMNS);
  const others = yield* sampleVectors(cells, 'rows', spreadOver(evidence.rows, OTHER_ROWS), COLUMNS);
  return (a, b, odds = ODDS) => {
    const [first, second] = [rowOf(own, a), rowOf(own, b)];
    let [nearer, further] = [0, 0];
    first.forEach((cell, j) => {
      const gain = Math.abs(cell - others.data[(j % others.count) * others.length + j]) - Math.abs(cell - second[j]);
      if (gain > 0) nearer++;
      if (gain < 0) further++;
    });
    return a !== b && nearer > odds * further;
  };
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
  if (suspects.length < 2) return [];
  const areCopies = yield* copyTest(evidence, Uint32Array.from(suspects.sort((a, b) => a - b)));
  const holders = suspects.filter((_, a) => suspects.some((_, b) => areCopies(a, b)));
  if (holders.length < 2) return [];

  const contrast = new Float64Array(rows);
  for (const i of holders) contrast[i] = rowFactors[i];
  const overlaps = new Float64Array(components.values.length);
  const vectors = { data: components.left, count: overlaps.length, length: rows };
  yield* inSlices(inSteps(overlaps.length, rows, (from, to) => dotRows(vectors, from, to, contrast, overlaps)));
  return largestEntries(overlaps, 1).map((component) => ({ component, holders }));
}

const [MOST_HOLDERS, COMPARED_COLUMNS] = [100, 512];

/**
 * Once their component is removed, the residuals of k related rows sum to nothing, and so correlate at −1/(k − 1). Those
 * of copies stay equal. A correlation of the first size shows a pair, and the second a set of up to four, if the rows'
 * entries in the kept components have a cosine above the third.
 */
const [PAIRED, OPPOSED, SAME_DIRECTION] = [0.7, 0.28, 0.8];

/**
 * The sets of two or more rows that go together, among the `holders` of a component and the rows like them. The
 * components alone do not show them, since they mix sets that are about equally close.
 */
export function* relatedSets(evidence: DataEvidence, holders: readonly number[]): Procedure<number[][]> {
  const { rows, columns, rowFactors, components } = evidence;
  const { left, values } = components;
  // A holder's partner may itself have fallen short of being one.
  const leverages = new Float64Array(rows);
  left.forEach((entry, at) => (leverages[at % rows] += entry ** 2));
  const suspects = holders.slice(0, MOST_HOLDERS);
  const others = [leverages, ...(rowFactors ? [rowFactors] : [])].flatMap((sizes) =>
    largestEntries(sizes, 2 * suspects.length + 2),
  );
  const candidates = Uint32Array.from(new Set([...suspects, ...others])).sort();
  const residuals = yield* sampleVectors(sourceOf(evidence, 'residual'), 'rows', candidates, COMPARED_COLUMNS);

  const areCopies = yield* copyTest(evidence, candidates);
  const cosine = (x: Float64Array, y: Float64Array): number => dot(x, y) / Math.sqrt(dot(x, x) * dot(y, y));
  const entries = Array.from(candidates, (i) => values.map((_, k) => left[k * rows + i]));
  // With few columns, unrelated rows correlate by chance.
  const chance = Math.min(0.999, 4 / Math.sqrt(Math.min(columns, COMPARED_COLUMNS)));
  const goesWith = (a: number, set: number[]): boolean => {
    const [b] = set;
    const correlation = cosine(rowOf(residuals, a), rowOf(residuals, b));
    if (correlation > Math.max(chance, PAIRED)) return areCopies(a, b);
    const isLargerSet = cosine(entries[a], entries[b]) > SAME_DIRECTION;
    return (isLargerSet || set.length === 1) && correlation < -Math.max(chance, isLargerSet ? OPPOSED : PAIRED);
  };
  /** Each row joins the first set that it fits, or starts one. */
  function* group(members: number[], fits: (member: number, set: number[]) => boolean): Procedure<number[][]> {
    const sets: number[][] = [];
    yield* inSlices(
      inSteps(members.length, 3 * residuals.data.length, (from, to) => {
        for (const k of members.slice(from, to)) if (!sets.find((set) => fits(k, set))?.push(k)) sets.push([k]);
      }),
    );
    return sets;
  }
  const copies = yield* group([...candidates.keys()], (a, [b]) => areCopies(a, b, SURE_ODDS));
  const related = yield* group(copies.filter((set) => set.length === 1).flat(), goesWith);
  return [...copies, ...related].filter((set) => set.length > 1).map((set) => set.map((k) => candidates[k]));
}
