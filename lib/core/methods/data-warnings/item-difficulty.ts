// Two yes-or-no items can correlate strongly only if they are about equally easy. So the items of a single trait give a
// further component that sets the easy ones against the hard: Ferguson's difficulty factor (Psychometrika 6, 1941).
import { rowOf } from '../../numerics/rows.js';
import type { Procedure } from '../../runtime/call.js';
import type { Text } from '../../support/message.js';
import type { DataEvidence } from '../evidence.js';
import { sampleVectors, sourceOf, spreadOver } from './sample.js';

const [FEWEST_ITEMS, MOST_ITEMS, SAMPLED_ROWS] = [8, 300, 256];

/** Rules of thumb: the range of the items' shares of "yes", and the correlation of a component's loadings with them. */
const [WIDE_RANGE, FOLLOWS] = [0.4, 0.7];

/** The share of the higher value, or NaN unless there are just two. */
function shareOfYes(cells: Float64Array): number {
  const known = cells.filter((cell) => !Number.isNaN(cell)).sort();
  const [low, high] = [known[0], known[known.length - 1]];
  const isAt = (level: number) => (cell: number) => Math.abs(cell - level) < 1e-6 * (high - low);
  const [no, yes] = [low, high].map((level) => known.filter(isAt(level)).length);
  return no + yes === known.length ? yes / known.length : NaN;
}

function correlation(first: number[], second: number[]): number {
  const [x, y] = [first, second].map((values) => {
    const mean = values.reduce((sum, value) => sum + value) / values.length;
    return values.map((value) => value - mean);
  });
  return x.reduce((sum, value, j) => sum + value * y[j], 0) / (Math.hypot(...x) * Math.hypot(...y));
}

export function* itemDifficulty(evidence: DataEvidence): Procedure<Text | undefined> {
  const {
    rows,
    columns,
    components: { values, right },
  } = evidence;
  if (values.length < 2 || columns < FEWEST_ITEMS || columns > MOST_ITEMS || rows < columns) return undefined;
  const sample = yield* sampleVectors(
    sourceOf(evidence, 'cells'),
    'columns',
    spreadOver(columns, columns),
    SAMPLED_ROWS,
  );
  const shares = Array.from({ length: columns }, (_, j) => shareOfYes(rowOf(sample, j)));
  const items = [...shares.keys()].filter((j) => !Number.isNaN(shares[j]));
  if (items.length < 0.8 * columns) return undefined;
  // An item that is keyed the other way is easy when few say yes.
  const keyed = (of: (j: number) => number): number[] => items.map((j) => Math.sign(right[j]) * of(j));
  const ease = keyed((j) => shares[j] - 0.5);
  if (Math.max(...ease) - Math.min(...ease) < WIDE_RANGE) return undefined;
  const found = values.findIndex(
    (_, k) =>
      k > 0 &&
      Math.abs(
        correlation(
          ease,
          keyed((j) => right[k * columns + j]),
        ),
      ) > FOLLOWS,
  );
  if (found < 0) return undefined;
  return `Component ${found + 1} sets the easy yes-or-no items against the hard ones. Items of one trait do that when they differ in difficulty, so the rank may be too high. Add up items of mixed difficulty into parcels, or use tetrachoric correlations or an item response model.`;
}
