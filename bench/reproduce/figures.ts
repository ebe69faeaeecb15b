import type { Axis, Chart, GridPanel, LinePanel } from '../support/chart.js';
import { atQuantile, type Method, type Outcome, type Point, type Results } from './point.js';
import { correct, findsAny, labelOf, ranksOf, shareOf, tally } from './tally.js';

/** Points along one parameter. */
export interface Sweep {
  title: string;
  parameter: string;
  values: readonly number[];
  at(value: number): Point;
  /** The methods to draw, if not all that ran. */
  methods?: readonly Method[];
  ticks?: readonly number[];
}

/** Points over two parameters that take the same values. */
export interface Grid {
  parameters: readonly [string, string];
  values: readonly number[];
  at(first: number, second: number): Point;
}

export type Figure = Pick<Chart, 'panels' | 'columns' | 'note'>;

export const pointsOf = ({ values, at }: Sweep): Point[] => values.map(at);
export const gridPoints = ({ values, at }: Grid): Point[] => values.flatMap((a) => values.map((b) => at(a, b)));

/** A method keeps its look in every figure. Those that share one never meet. */
const STYLES: Partial<Record<Method, number>> = {
  ...{ flippa: 0, permpa: 1, bcf: 2, gic: 3, act: 4, bema0: 5, bema: 7, biwhitening: 8, usvt: 9 },
  ...{ blockFlippa: 6, poissonBiwhitening: 6, deflation: 6 },
};

const percentAxis = (label: string): Axis => ({
  label,
  ticks: [0, 0.25, 0.5, 0.75, 1],
  format: (share) => `${100 * share}%`,
});

function rankAxis(largest: number): Axis {
  if (largest <= 3) return { label: 'mean rank', ticks: largest <= 2 ? [0, 1, 2] : [0, 1, 2, 3] };
  const ticks = [0, 1, 3, 10, 30, 100, 300];
  return { label: 'mean rank', scale: 'log1p', ticks: ticks.filter((_, k) => k === 0 || ticks[k - 1] < largest) };
}

function meanRank(outcomes: Outcome[], method: string): number {
  const ranks = ranksOf(outcomes, method);
  return ranks.reduce((sum, rank) => sum + rank, 0) / ranks.length;
}

const shareCorrect = (outcomes: Outcome[], method: string): number => shareOf(tally(outcomes, method, correct));

function sweepPanels(sweep: Sweep, results: Results): LinePanel[] {
  const { title, parameter, values, at, methods = at(values[0]).methods, ticks = values } = sweep;
  const seriesOf = (summary: typeof meanRank) =>
    methods.map((method) => ({
      name: labelOf(method),
      style: STYLES[method],
      points: values.map((value) => [value, summary(results(at(value)), method)] as const),
    }));
  const means = seriesOf(meanRank);
  const largest = Math.max(...means.flatMap(({ points }) => points.map(([, mean]) => mean || 0)));
  const common = { x: { label: parameter, ticks }, dodge: 2 };
  return [
    { ...common, title, y: rankAxis(largest), series: means },
    { ...common, title: '', y: percentAxis('runs with the true rank'), series: seriesOf(shareCorrect) },
  ];
}

export const sweepFigure = (sweeps: readonly Sweep[], results: Results): Figure => ({
  note: 'Lines are shifted slightly sideways, so that equal values stay visible.',
  panels: sweeps.flatMap((sweep) => sweepPanels(sweep, results)),
});

export function gridFigure({ parameters, values, at }: Grid, results: Results): Figure {
  const [x, y] = parameters.map((label) => ({ label, names: values.map(String) }));
  const panels = at(values[0], values[0]).methods.map((method): GridPanel => {
    const cell = (outcomes: Outcome[]) => {
      const shade = shareCorrect(outcomes, method);
      return { shade, text: `${Math.round(100 * shade)}%` };
    };
    return { title: labelOf(method), x, y, cells: values.map((up) => values.map((a) => cell(results(at(a, up))))) };
  });
  return { note: 'The share of runs with the true rank.', panels, columns: panels.length > 2 ? 3 : 2 };
}

export interface PowerCurve {
  name: string;
  noise: Point;
  signal: Point;
}

export function powerFigure(curves: readonly PowerCurve[], bound: (q: number) => number, results: Results): Figure {
  const quantiles = curves[0].noise.quantiles ?? [];
  const rate = (point: Point, q: number) => shareOf(tally(results(point), atQuantile(q), findsAny));
  const errors = curves.map(({ name, noise }) => ({
    name,
    points: quantiles.map((q) => [q, rate(noise, q)] as const),
  }));
  const powers = curves.map(({ name, noise, signal }) => ({
    name,
    points: quantiles.map((q) => [rate(noise, q), rate(signal, q)] as const),
  }));
  const limit = { name: 'bound', reference: true, points: quantiles.map((q) => [q, bound(q)] as const) };
  const errorAxis = percentAxis('type I error');
  return {
    panels: [
      {
        title: 'Pure noise',
        x: { label: 'quantile q', ticks: errorAxis.ticks },
        y: errorAxis,
        series: [...errors, limit],
      },
      { title: 'θ = 1.5, as q falls from 1 to 0', x: errorAxis, y: percentAxis('power'), series: powers },
    ],
  };
}
