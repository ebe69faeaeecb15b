import { rowOf } from '../../numerics/rows.js';
import type { Procedure } from '../../runtime/call.js';
import { columnsAt, type Text, text } from '../../support/message.js';
import type { DataEvidence } from '../evidence.js';
import { sampleVectors, sourceOf, spreadOver } from './sample.js';

/** A column is censored when over this share of its cells sit at its lowest value. */
const MOST_AT_LIMIT = 0.3;
/** Fewer censored columns than this share do not add up to a component. */
const FEW_COLUMNS = 0.02;

// A first look at a few rows of many columns picks the columns that get a second look.
const FIRST_LOOK = { rows: 48, columns: 128, share: 0.2 };
const SECOND_LOOK = { rows: 512, columns: 32 };

/** The fewest ties, and the fewest other values, that tell a limit from chance and from a rating scale. */
const [FEWEST_TIES, FEWEST_VALUES] = [4, 5];

function shareAtLowest(column: Float64Array): number {
  let [lowest, ties, present] = [Infinity, 0, 0];
  for (const value of column) {
    if (value < lowest) [lowest, ties] = [value, 0];
    if (value === lowest) ties++;
    if (!Number.isNaN(value)) present++;
  }
  return ties < FEWEST_TIES ? 0 : ties / present;
}

/** Whether the cells above the lowest value mostly differ from each other. */
function isContinuous(column: Float64Array): boolean {
  const sorted = column.filter((value) => !Number.isNaN(value)).sort();
  const above = sorted.subarray(sorted.lastIndexOf(sorted[0]) + 1);
  const distinct = above.reduce((count, value, k) => (value === above[k - 1] ? count : count + 1), 0);
  return distinct >= Math.max(FEWEST_VALUES, above.length / 2);
}

export function* censoredColumns(evidence: DataEvidence): Procedure<Text | undefined> {
  // Zeros are what counts are expected to have.
  if (evidence.settings.center === 'totals') return undefined;
  const seen = spreadOver(evidence.columns, FIRST_LOOK.columns);
  const glance = yield* sampleVectors(sourceOf(evidence, 'cells'), 'columns', seen, FIRST_LOOK.rows);
  const suspects = seen.filter(
    (_, k) => shareAtLowest(rowOf(glance, k)) > FIRST_LOOK.share && isContinuous(rowOf(glance, k)),
  );
  if (suspects.length <= FEW_COLUMNS * seen.length) return undefined;

  const checked = spreadOver(suspects.length, SECOND_LOOK.columns).map((k) => suspects[k]);
  const sample = yield* sampleVectors(sourceOf(evidence, 'cells'), 'columns', checked, SECOND_LOOK.rows);
  const censored = checked.filter((_, k) => shareAtLowest(rowOf(sample, k)) > MOST_AT_LIMIT);
  const share = (censored.length / checked.length) * (suspects.length / seen.length);
  if (share <= FEW_COLUMNS) return undefined;

  const named = Array.from(censored, (j) => evidence.inputColumn(j));
  const cause = text`over ${100 * MOST_AT_LIMIT}% of the cells sit at one lowest value, as at a detection limit. That bends
    real components and can add false ones.`;
  if (seen.length === evidence.columns && checked.length === suspects.length) {
    return text`In ${columnsAt(...named)}, ${cause} Leave ${named.length === 1 ? 'it' : 'them'} out.`;
  }
  return text`In about ${Math.round(100 * share)}% of the columns, such as ${columnsAt(...named.slice(0, 5))}, ${cause}
    Leave out every such column, not only these.`;
}
