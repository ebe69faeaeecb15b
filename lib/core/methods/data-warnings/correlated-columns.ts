import { addScaled } from '../../numerics/rows.js';
import type { Procedure } from '../../runtime/call.js';
import { columnsAt, option, type Text, text } from '../../support/message.js';
import { inSteps } from '../../support/work.js';
import type { DataEvidence } from '../evidence.js';
import { closestPair, type Excess, excessLikeness, meanOf, type Products } from './neighbours.js';
import { type CellSource, inSlices, sourceOf } from './sample.js';

/** Among fewer columns, neighbours that are alike are usually what the analysis is meant to find. */
const FEWEST_COLUMNS = 200;

/** Blocks longer than this share of the columns leave too few signs. */
const LONGEST_BLOCK = 1 / 8;

// Correlation between columns multiplies the variance of the rows' inner products by 1 + 2 Σ r², summed over the lags.
// Flipped copies keep only the terms within blocks. These two shares of that variance come from `npm run calibrate`.
const MOST_LOST = 0.12;
const LOST_AFTER_REMEDY = 0.04;

/** The squared correlation, less what independent noise of the same sizes would give. Linkage has either sign. */
const squaredCorrelation = ({ xy, xx, yy, squares }: Products): number => (xy * xy - squares) / (xx * yy);

/** Standard errors to start on, and to go on to the next lag. */
const [CLEAR, LIKELY] = [4, 3];

/** Deflation takes shared noise out of the residual as weak components. This puts back those below twice the cutoff. */
function withWeakComponents(evidence: DataEvidence): CellSource {
  const {
    rows: n,
    columns: p,
    components: { values, left, right },
    cutoff,
  } = evidence;
  const weak = [...values.keys()].filter((k) => values[k] < 2 * cutoff);
  function* read(rows: Uint32Array, columns: Uint32Array): Procedure<Float64Array> {
    const cells = yield* evidence.residual(rows, columns);
    const addBack = (k: number): void => {
      const loading = new Float64Array(columns).map((j) => right[k * p + j]);
      rows.forEach((i, at) =>
        addScaled(cells.subarray(at * columns.length, (at + 1) * columns.length), values[k] * left[k * n + i], loading),
      );
    };
    yield* inSlices(inSteps(weak.length, cells.length, (from, to) => weak.slice(from, to).forEach(addBack)));
    return cells;
  }
  return { rows: n, columns: p, read };
}

export function* correlatedColumns(evidence: DataEvidence): Procedure<Text | undefined> {
  const { columns, columnGroups: groups } = evidence;
  if (columns < FEWEST_COLUMNS) return undefined;
  const adjacent = yield* excessLikeness(sourceOf(evidence, 'residual'), 'columns', 1, squaredCorrelation);
  if (!(adjacent.mean > CLEAR * adjacent.standardError)) return undefined;

  let [whole, lost, reach] = [1, 0, 0];
  const add = ({ firsts, byPair, mean }: Excess, lag: number): void => {
    // Lags double, so each stands for those halfway to the next on either side. Each counts in both directions.
    const weight = 2 * Math.max(1, 0.75 * lag);
    const acrossBlocks = byPair.map((value, k) =>
      groups && groups[firsts[k]] === groups[firsts[k] + lag] ? 0 : value,
    );
    whole += weight * mean;
    lost += weight * meanOf(acrossBlocks);
    reach += weight * mean * lag;
  };
  const noise = withWeakComponents(evidence);
  const longest = Math.floor(LONGEST_BLOCK * columns);
  for (let lag = 1; lag <= longest; lag *= 2) {
    const excess = yield* excessLikeness(noise, 'columns', lag, squaredCorrelation);
    if (!(excess.mean > LIKELY * excess.standardError)) break;
    add(excess, lag);
  }
  if (lost <= MOST_LOST * whole) return undefined;

  // Blocks of b columns part a share lag / b of the pairs.
  const size = Math.min(longest, Math.ceil(reach / (whole * LOST_AFTER_REMEDY)));
  const present = groups ? columns / new Set(groups).size : 1;
  const remedy =
    size > 1.5 * present
      ? text`Use ${option('blocks.columns', size)}, so that neighbours are flipped together.`
      : text`Blocks cannot hold it: keep columns that are further apart, or average neighbours.`;
  const example = columnsAt(...closestPair(adjacent, (j) => evidence.inputColumn(j)));
  return text`Neighbouring columns share noise${groups ? ' beyond their blocks' : ''}, as linked variants or the peptides
    of a protein do; ${example} are an example. Shared noise is counted as components, so the rank may be far too
    high, unless groups of neighbours are what you are looking for. ${remedy}`;
}
