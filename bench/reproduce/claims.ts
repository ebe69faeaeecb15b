import { type Interval, wilsonInterval } from '../support/interval.js';
import type { Point, Results } from './point.js';
import { type Event, labelOf, ranksOf, shareOf, type Tally, tally } from './tally.js';

export type Verdict = 'yes' | 'no' | 'unclear';

/** What we measured for one method, and whether it bears the paper out. */
export interface Finding {
  method: string;
  tally: Tally;
  /** The tally that it was compared with, where that is ours too. */
  baseline?: Tally;
  verdict: Verdict;
}

/** A row of the table. */
export interface Claim {
  /** Which runs are counted. */
  measure: string;
  paper: string;
  check(results: Results): Finding[];
}

/** The shares of runs that we take the paper's words to mean. */
export const USUALLY = 0.8;
export const MOSTLY = 0.5;

const intervalOf = ({ hits, runs }: Pick<Tally, 'hits' | 'runs'>): Interval => wilsonInterval(hits, runs);
const overlap = (a: Interval, b: Interval): Verdict => (a.low <= b.high && b.low <= a.high ? 'yes' : 'no');

/** The event has at least this share of the runs at every point. The worst point is the one reported. */
export const atLeast =
  (share: number, event: Event, methods: readonly string[], points: readonly Point[]): Claim['check'] =>
  (results) =>
    methods.map((method) => {
      const tallies = points.map((point) => tally(results(point), method, event));
      const worst = tallies.reduce((least, next) => (shareOf(next) < shareOf(least) ? next : least));
      const { low, high } = intervalOf(worst);
      return { method, tally: worst, verdict: low >= share ? 'yes' : high < share ? 'no' : 'unclear' };
    });

const OPPOSITES: Record<Verdict, Verdict> = { yes: 'no', no: 'yes', unclear: 'unclear' };

/** The paper says that the methods fail this check. */
export const fails =
  (check: Claim['check']): Claim['check'] =>
  (results) =>
    check(results).map((finding) => ({ ...finding, verdict: OPPOSITES[finding.verdict] }));

/** The paper counted the event in this many of 100 runs at each point. Its count is an estimate too. */
export const asCounted =
  (event: Event, percentages: Record<string, number>, points: readonly Point[]): Claim['check'] =>
  (results) =>
    Object.entries(percentages).map(([method, percentage]) => {
      const ours = tally(points.flatMap(results), method, event);
      const theirs = { hits: percentage * points.length, runs: 100 * points.length };
      return { method, tally: ours, verdict: overlap(intervalOf(ours), intervalOf(theirs)) };
    });

/** The event's chance has a proven bound. As it may be tight, only an interval wholly above it disagrees. */
export const boundedBy =
  (event: Event, bounds: Record<string, number>, points: readonly Point[]): Claim['check'] =>
  (results) =>
    Object.entries(bounds).map(([method, bound]) => {
      const ours = tally(points.flatMap(results), method, event);
      return { method, tally: ours, verdict: intervalOf(ours).low <= bound ? 'yes' : 'no' };
    });

/** Each method gives its commonest rank at `reference` as often at `point`. */
export const unchanged =
  (methods: readonly string[], point: Point, reference: Point): Claim['check'] =>
  (results) =>
    methods.map((method) => {
      const count = (at: Point, wanted: number) => tally(results(at), method, (rank) => rank === wanted);
      const commonest = ranksOf(results(reference), method).reduce(
        (best, rank) => (count(reference, rank).hits > count(reference, best).hits ? rank : best),
        0,
      );
      const [ours, baseline] = [point, reference].map((at) => count(at, commonest));
      return { method, tally: ours, baseline, verdict: overlap(intervalOf(ours), intervalOf(baseline)) };
    });

function describeTally(counted: Tally): string {
  const { low, high } = intervalOf(counted);
  const percent = (share: number) => (100 * share).toFixed(counted.runs > 100 ? 1 : 0);
  const failures = counted.failures > 0 ? `; ${counted.failures} failed` : '';
  return `${counted.hits}/${counted.runs} (${percent(low)}–${percent(high)}%${failures})`;
}

export function describeFinding({ method, tally: counted, baseline }: Finding): string {
  return `${labelOf(method)} ${describeTally(counted)}${baseline ? ` against ${describeTally(baseline)}` : ''}`;
}

/** "yes" if every method agrees; otherwise it names those that do not. */
export function describeVerdict(findings: readonly Finding[]): string {
  const doubts = (['no', 'unclear'] as const).flatMap((verdict) => {
    const names = findings.filter((finding) => finding.verdict === verdict).map(({ method }) => labelOf(method));
    if (names.length === 0) return [];
    const word = verdict === 'no' ? '**no**' : verdict;
    return names.length === findings.length ? word : `${word} for ${names.join(', ')}`;
  });
  if (doubts.length === 0) return 'yes';
  return [...doubts, ...(findings.some(({ verdict }) => verdict === 'yes') ? ['otherwise yes'] : [])].join('; ');
}
