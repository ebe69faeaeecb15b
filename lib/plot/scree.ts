import type { Result } from '../../types/index.js';
import type { PlotOptions } from '../../types/plot.js';
import { choiceOption, knownOptions, numberOption } from '../core/options/check.js';
import { scaleOf } from '../present/scale.js';
import { linearAxis, logAxis, multiplesIn, needsLogAxis, roundStep } from './axis.js';
import { checkResult, textOption } from './check.js';
import { type Markup, markup } from './markup.js';
import { COLOURS } from './palette.js';
import {
  axisLines,
  bottomTick,
  CHARACTER_WIDTH,
  key,
  type KeyEntry,
  label,
  leftMargin,
  leftTicks,
  type Point,
  pointList,
  round,
  shortened,
  svg,
} from './shapes.js';
import { capitalised, METHOD_NAMES, shareOf, type Strength, strengthOf, verdict } from '../present/words.js';

const FILLS: Record<Strength, string> = { clear: COLOURS.kept, barely: COLOURS.barelyKept, noise: COLOURS.paper };

const marker = ([x, y]: Point, radius: number, strength: Strength): Markup =>
  markup`<circle cx="${round(x)}" cy="${round(y)}" r="${radius}" fill="${FILLS[strength]}" stroke="${strength === 'noise' ? COLOURS.rest : COLOURS.kept}" stroke-width="${round(radius / 3)}"/>\n`;

const cutoffLine = (points: Point[]): Markup =>
  markup`<polyline points="${pointList(points)}" fill="none" stroke="${COLOURS.cutoff}" stroke-width="1.6" stroke-dasharray="6 3"/>\n`;

// The outline keeps a band visible when it is thinner than a pixel.
const bandShape = (points: Point[]): Markup =>
  markup`<polygon points="${pointList(points)}" fill="${COLOURS.band}" stroke="${COLOURS.band}" stroke-width="2"/>\n`;

/** The least and the greatest null value that each component was compared with. */
function nullRanges({ nullValues, singularValues }: Result): [number, number][] {
  const ranges = nullValues[0].map((first): [number, number] => [first, first]);
  for (const trial of nullValues) {
    trial.forEach((value, k) => (ranges[k] = [Math.min(ranges[k][0], value), Math.max(ranges[k][1], value)]));
  }
  return singularValues.map((_, k) => ranges[Math.min(k, ranges.length - 1)]);
}

function keyOf(result: Result): KeyEntry[] {
  const { rank, clearRank, rounds, nullValues } = result;
  const clear: [string, Strength] = [`Well above the noise (${clearRank}; ${shareOf(result, 0, clearRank)})`, 'clear'];
  const groups: [string, Strength][] =
    clearRank === rank
      ? [[`Kept (${rank})`, 'clear']]
      : [
          ...(clearRank > 0 ? [clear] : []),
          [
            `Barely above ${clearRank > 0 ? 'it' : 'the noise'} (${rank - clearRank}; ${shareOf(result, clearRank, rank)})`,
            'barely',
          ],
        ];
  return [
    ...[...groups, ['Not kept', 'noise'] as const].map(([text, strength]): KeyEntry => ({
      text,
      symbol: (x, y) => marker([x + 12, y], 4, strength),
    })),
    {
      text: rounds.length > 1 ? `Cutoff (${rounds.length} rounds)` : 'Cutoff',
      symbol: (x, y) =>
        cutoffLine([
          [x - 3, y],
          [x + 21, y],
        ]),
    },
    {
      text: `Null range (${nullValues.length} trial${nullValues.length === 1 ? '' : 's'})`,
      symbol: (x, y) =>
        bandShape([
          [x, y - 4],
          [x + 18, y - 4],
          [x + 18, y + 4],
          [x, y + 4],
        ]),
    },
  ];
}

function heading(title: string | undefined, width: number): Markup | string {
  if (!title) return '';
  return markup`<g font-size="15" font-weight="bold">${label([width / 2, 22], shortened(title, Math.floor(width / 9)))}</g>\n`;
}

/** Written upwards, and as near `middle` as the room below the key allows. */
function valueTitle(name: string, isLog: boolean, middle: number, [from, to]: [number, number]): Markup {
  const full = `${capitalised(name)}${isLog ? ' (log scale)' : ''}`;
  const text = CHARACTER_WIDTH * full.length <= to - from ? full : full.replace(' scale', '');
  return label([-Math.max(middle, from + (CHARACTER_WIDTH * text.length) / 2), 18], text);
}

/** The band, the cutoff, and the values as a line with markers. `at` places component k, counting from 0. */
function series(result: Result, ranges: [number, number][], at: (k: number, value: number) => Point): Markup {
  const { singularValues, cutoffs, settings } = result;
  const last = cutoffs.length - 1;
  // Pairwise cutoffs form a curve; the others hold for whole components, and step between rounds of deflation.
  const trace = (values: number[], first = 0): Point[] =>
    values.flatMap((value, k) => {
      if (k < first) return [];
      const opens = k === first || (settings.deflate && value !== values[k - 1]);
      const closes = k === last || (settings.deflate && value !== values[k + 1]);
      const offsets = [
        ...(opens ? [-0.5] : []),
        ...(settings.comparison === 'pairwise' ? [0] : []),
        ...(closes ? [0.5] : []),
      ];
      return offsets.map((offset) => at(k + offset, value));
    });
  // After deflation the null values are the last round's.
  const bandStart = settings.deflate ? cutoffs.indexOf(cutoffs[last]) : 0;
  const [lower, upper] = [0, 1].map((side) =>
    trace(
      ranges.map((range) => range[side]),
      bandStart,
    ),
  );
  const points = singularValues.map((value, k) => at(k, value));
  const spacing = at(1, cutoffs[0])[0] - at(0, cutoffs[0])[0];
  const radius = round(Math.min(4, Math.max(1.2, 0.36 * spacing)));
  return markup`${bandShape([...upper, ...lower.reverse()])}${cutoffLine(trace(cutoffs))}<polyline points="${pointList(points)}" fill="none" stroke="${COLOURS.line}"/>
${points.map((point, k) => marker(point, radius, strengthOf(result, k)))}`;
}

export function drawScree(
  result: Result,
  { title, width = 640, height = 400, axis: kind = 'auto' }: PlotOptions,
): Markup {
  const count = result.singularValues.length;
  const ranges = nullRanges(result);
  const { name, of } = scaleOf(result);
  const values = [...result.singularValues, ...result.cutoffs, ...ranges.flat()].map(of);
  const isLog = kind === 'auto' ? needsLogAxis(result) : kind === 'log';
  const mostTicks = Math.round(height / 48);
  const axis = isLog ? logAxis(values, values[0], mostTicks) : linearAxis(values, mostTicks);

  const left = leftMargin(axis);
  const right = width - 14;
  const { entries, bottom: keyBottom } = key(keyOf(result), [width < 480 ? 16 : left, title ? 44 : 16], width);
  const [top, bottom] = [keyBottom + 18, height - 46];
  const at = (k: number, value: number): Point => [
    left + ((k + 0.5) / count) * (right - left),
    bottom - axis.share(of(value)) * (bottom - top),
  ];

  const frame = { left, right, top, bottom };
  const step = roundStep(Math.max(1, (count * (12 + CHARACTER_WIDTH * String(count).length)) / (right - left)));
  const numbers = multiplesIn(1, count, step);
  const componentTicks = (step >= 5 && step <= 10 ? [1, ...numbers] : numbers).map((number) =>
    bottomTick(at(number - 1, 0)[0], number, frame),
  );

  const axisTitle = valueTitle(name, isLog, (top + bottom) / 2, [keyBottom + 10, height]);
  return svg(
    { width, height, title: title ?? `${METHOD_NAMES[result.method]} scree plot`, description: verdict(result) },
    markup`${heading(title, width)}${entries}${leftTicks(axis, frame)}${componentTicks}${series(result, ranges, at)}${axisLines(frame)}${label([(left + right) / 2, height - 8], 'Component')}<g transform="rotate(-90)">${axisTitle}</g>`,
  );
}

/**
 * The singular values, or for centred and scaled data the eigenvalues, against the cutoff and the range of the null values, as a stand-alone SVG document.
 *
 * @example await writeFile('scree.svg', screePlot(await flippa(X)));
 */
export function screePlot(result: Result, options?: PlotOptions): string {
  const checked = checkResult(result, 'screePlot');
  const given = knownOptions(options, ['title', 'width', 'height', 'axis']);
  const size = (name: string, least: number): number | undefined =>
    numberOption(given, name, `from ${least} to 10000 pixels`, (pixels) => pixels >= least && pixels <= 10_000);
  return drawScree(checked, {
    title: textOption(given, 'title'),
    width: size('width', 300),
    height: size('height', 240),
    axis: choiceOption(given, 'axis', ['auto', 'linear', 'log']),
  }).text;
}
