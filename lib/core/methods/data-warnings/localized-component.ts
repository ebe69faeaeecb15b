import type { Procedure } from '../../runtime/call.js';
import { columnsAt, joined, rowsAt, type Text, text } from '../../support/message.js';
import { inSteps, type Work } from '../../support/work.js';
import type { DataEvidence } from '../evidence.js';
import { componentOfCopies, relatedSets } from './related-rows.js';
import { type Axis, inSlices, largestEntries } from './sample.js';

/** On a shorter side, any two entries may hold half of a vector. */
const SHORTEST_SIDE = 30;
const MOST_NAMED = 10;

/** An entry is named if its square is at least this share of the largest. */
const COMPARABLE = 0.1;

interface Finding {
  component: number;
  holders: number[];
}

function* findLocalized(evidence: DataEvidence, axis: Axis): Work<Finding[]> {
  const { components, cutoff, [axis]: size } = evidence;
  const findings: Finding[] = [];
  if (size < SHORTEST_SIDE) return findings;
  const few = axis === 'columns' ? 2 : Math.max(2, Math.min(10, Math.floor(size / 20)));
  const vectors = axis === 'rows' ? components.left : components.right;
  yield* inSteps(components.values.length, size, (from, to) => {
    for (let component = from; component < to; component++) {
      const vector = vectors.subarray(component * size, (component + 1) * size);
      const shareOf = (entries: number[]): number => entries.reduce((sum, k) => sum + vector[k] ** 2, 0);
      const largest = largestEntries(vector, few);
      const held = shareOf(largest);
      // A component that would pass without them is real, however uneven it is. But centring spreads a part of a
      // component of a few rows over all the others, so that test is not for rows that hold nearly all.
      const passesWithout = components.values[component] ** 2 * (1 - held) > cutoff ** 2;
      if (held <= 0.5 || (passesWithout && (axis === 'columns' || held <= 2 / 3))) continue;
      const holders = largest.filter(
        (k, place) => shareOf(largest.slice(0, place)) <= 0.5 || shareOf([k]) >= COMPARABLE * shareOf([largest[0]]),
      );
      findings.push({ component, holders });
    }
  });
  return findings;
}

function* rowRemedy(evidence: DataEvidence, holders: number[]): Procedure<Text> {
  const sets = (yield* relatedSets(evidence, holders)).map((set) => set.map((i) => evidence.inputRow(i)));
  const causes = 'Repeated samples, relatives and outliers do that.';
  if (sets.length === 0) return `${causes} Leave them out to see the rank of the rest.`;
  const pairs = sets.slice(0, MOST_NAMED).map(([first, ...others]) => text`${rowsAt(first)} with ${rowsAt(...others)}`);
  return text`${causes} These go together: ${joined(pairs, '; ')}${sets.length > MOST_NAMED ? '; and more' : ''}. To keep one
    of each set, leave out ${rowsAt(...sets.flatMap((set) => set.slice(1)))}.`;
}

function* describe(evidence: DataEvidence, axis: Axis, findings: Finding[]): Procedure<Text> {
  const holders = [...new Set(findings.flatMap((finding) => finding.holders))];
  const named = holders.slice(0, MOST_NAMED).sort((a, b) => a - b);
  const places =
    axis === 'rows'
      ? rowsAt(...named.map((i) => evidence.inputRow(i)))
      : columnsAt(...named.map((j) => evidence.inputColumn(j)));
  const others = holders.length > named.length ? ` and ${holders.length - named.length} more` : '';
  const numbers = [...new Set(findings.map(({ component }) => component + 1))].sort((a, b) => a - b);
  const several = numbers.length > MOST_NAMED ? `${numbers.length} components` : `Components ${numbers.join(', ')}`;
  const remedy =
    axis === 'rows'
      ? yield* rowRemedy(evidence, holders)
      : 'Columns that measure the same thing do that. Keep one of each pair.';
  return text`${numbers.length === 1 ? `Component ${numbers[0]} comes` : `${several} come`} mostly from ${places}${others}. ${remedy}`;
}

export function* localizedComponent(evidence: DataEvidence): Procedure<Text | undefined> {
  const messages: Text[] = [];
  for (const axis of ['rows', 'columns'] as const) {
    const findings = yield* inSlices(findLocalized(evidence, axis));
    if (axis === 'rows') findings.unshift(...(yield* componentOfCopies(evidence)));
    if (findings.length > 0) messages.push(yield* describe(evidence, axis, findings));
  }
  return messages.length > 0 ? joined(messages, ' ') : undefined;
}
