import type { Procedure } from '../../runtime/call.js';
import { joined, option, phrase, rowsAt, type Text, text } from '../../support/message.js';
import type { DataEvidence } from '../evidence.js';
import { closestPair, excessLikeness, type Products } from './neighbours.js';
import { sourceOf, spreadOver } from './sample.js';

const FEWEST_ROWS = 20;
const STANDARD_ERRORS = 4;

/**
 * A correlation ρ raises the noise's largest singular value by about ρ²√p, and the cutoff stands about p^(−1/6) above
 * the value that noise passes one time in six (Johnstone 2001). Below 0.1, a sample cannot tell ρ from nothing.
 */
const harmfulCorrelation = (columns: number): number => Math.max(0.1, columns ** (-1 / 3));

/** Fewer components that vary smoothly are a trend. */
const FEWEST_WAVES = 5;
/** Squared changes from row to row add up if scores move in steps. Smooth scores move further, by up to twice. */
const SMOOTH = 1.04;

/** Blocks for the remedy: this many times the correlation's reach, but no fewer blocks than this. */
const [REACHES, FEWEST_BLOCKS] = [20, 5];

/** The sum over the kept components of the product of two rows' entries. */
function overlap({ rows, components: { left } }: DataEvidence, first: number, second: number): number {
  let sum = 0;
  for (let start = 0; start < left.length; start += rows) sum += left[start + first] * left[start + second];
  return sum;
}

/** Removing a component that two rows share makes their residuals opposed. This is the correlation beyond that. */
const correlationIn =
  (evidence: DataEvidence) =>
  ({ xy, xx, yy }: Products, first: number, second: number): number => {
    const left = (1 - overlap(evidence, first, first)) * (1 - overlap(evidence, second, second));
    return xy > 0 || xy < 0
      ? xy / Math.sqrt(xx * yy) + overlap(evidence, first, second) / Math.sqrt(Math.max(left, 1e-6))
      : 0;
  };

/**
 * With many more columns than rows, deflation takes all the slow waves of a time series for components, and the residual
 * shows nothing. Rows that are merely sorted by group give components that move in steps.
 */
function keepsWaves({ rows, components: { values, left } }: DataEvidence): boolean {
  // By angle, which the rows' factors do not change.
  const distance = (first: number, second: number): number => {
    let [xy, xx, yy] = [0, 0, 0];
    values.forEach((value, k) => {
      const [x, y] = [value * left[k * rows + first], value * left[k * rows + second]];
      xy += x * y;
      xx += x * x;
      yy += y * y;
    });
    return 1 - xy / Math.sqrt(xx * yy) || 0;
  };
  let [inOneStep, inTwoSteps] = [0, 0];
  for (const i of values.length < FEWEST_WAVES ? [] : spreadOver(rows - 2, 128)) {
    inOneStep += distance(i, i + 2);
    inTwoSteps += distance(i, i + 1) + distance(i + 1, i + 2);
  }
  return inOneStep > SMOOTH * inTwoSteps;
}

/**
 * The mean squared step from row to row, over the variance, is 2(1 − ρ) for noise with a correlation of ρ (von Neumann
 * 1941). For a random walk of n steps it is about 6/n.
 */
const WANDERING = 0.1;

/** Whether the columns drift without returning to a level, as prices do. No length of block is enough for that. */
function* wander(evidence: DataEvidence): Procedure<boolean> {
  const rows = Uint32Array.from({ length: Math.min(evidence.rows, 1000) }, (_, i) => i);
  const columns = spreadOver(evidence.columns, 15);
  const cells = yield* evidence.cells(rows, columns);
  const drifts = (_: number, j: number): boolean => {
    const series = Array.from(rows, (i) => cells[i * columns.length + j]).filter((cell) => !Number.isNaN(cell));
    const mean = series.reduce((sum, cell) => sum + cell, 0) / series.length;
    const steps = series.reduce((sum, cell, i) => sum + (cell - (series[i - 1] ?? cell)) ** 2, 0);
    return steps < WANDERING * series.reduce((sum, cell) => sum + (cell - mean) ** 2, 0);
  };
  return columns.filter(drifts).length > columns.length / 2;
}

export function* correlatedRows(evidence: DataEvidence): Procedure<Text | undefined> {
  const { rows, settings } = evidence;
  if (rows < FEWEST_ROWS) return undefined;
  const adjacent = yield* excessLikeness(sourceOf(evidence, 'residual'), 'rows', 1, correlationIn(evidence));
  const waves = keepsWaves(evidence);
  if (
    !waves &&
    !(adjacent.mean > Math.max(harmfulCorrelation(evidence.columns), STANDARD_ERRORS * adjacent.standardError))
  )
    return undefined;

  if (yield* wander(evidence)) {
    return text`The columns drift from row to row, as prices and running totals do. Drift is counted as components even
      where the series are unrelated. Analyse the differences between consecutive rows, or for prices the returns.`;
  }

  // Where the components hold the correlation, the residual says nothing of its reach.
  const reach = waves ? Infinity : 1 / Math.max(0, 1 - adjacent.mean);
  const size = Math.ceil(Math.min(REACHES * reach, rows / FEWEST_BLOCKS));
  const others = [option('center', true), ...(settings.scale ? [option('scale', true)] : []), option('deflate', true)];
  return text`Consecutive rows share noise, as in a time series; ${rowsAt(...closestPair(adjacent, (i) => evidence.inputRow(i)))}
    are an example. Shared noise is counted as components, so the rank may be far too high. Use
    ${phrase('blockFlippa with ', '')}${option('blocks.rows', size)}, ${joined(others, ', ')}, in place of a preset or the
    projection correction.`;
}
