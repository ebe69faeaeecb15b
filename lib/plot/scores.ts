import type { Result } from '../../types/index.js';
import { signedAxis } from './axis.js';
import { type Markup, markup } from './markup.js';
import { COLOURS } from './palette.js';
import { axisLines, bottomTick, label, leftMargin, leftTicks, round, svg } from './shapes.js';
import { formatShare } from '../present/words.js';

/** More points than this add to the file's size, and nothing to the picture. */
const MOST_POINTS = 5000;

/** Small enough that the type can still be read on a phone. */
const SIZE = { width: 400, height: 360 };

/** Every so many rows, and those at the ends of each axis, which are the outliers that a reader looks for. */
export function plottedRows(scores: readonly number[][]): number[] {
  const all = [...scores.keys()];
  if (all.length <= MOST_POINTS) return all;
  const step = Math.ceil(all.length / MOST_POINTS);
  const ends = [0, 1].flatMap((k) => {
    const order = all.toSorted((a, b) => scores[a][k] - scores[b][k]);
    return [...order.slice(0, 25), ...order.slice(-25)];
  });
  return [...new Set([...all.filter((i) => i % step === 0), ...ends])];
}

/** Each row's score on the second component against its score on the first. */
export function drawScores({ scores = [], explainedVariance }: Result): Markup {
  const points = plottedRows(scores).map((i) => scores[i]);
  const [across, up] = [0, 1].map((k) =>
    signedAxis(
      points.map((point) => point[k]),
      k === 0 ? 5 : 7,
    ),
  );
  const frame = { left: leftMargin(up), right: SIZE.width - 24, top: 12, bottom: SIZE.height - 46 };
  const { left, right, top, bottom } = frame;
  const xOf = (value: number): number => round(left + across.share(value) * (right - left));
  const yOf = (value: number): number => round(bottom - up.share(value) * (bottom - top));
  const radius = points.length > 500 ? 1.6 : 3;
  const dots = points.map(([x, y]) => markup`<circle cx="${xOf(x)}" cy="${yOf(y)}" r="${radius}"/>`);
  const ticks = across.ticks.map((tick) => bottomTick(xOf(tick.value), tick.label, frame));
  const [first, second] = [0, 1].map((k) => `Component ${k + 1} (${formatShare(explainedVariance[k])})`);
  return svg(
    { ...SIZE, title: 'Scores', description: 'Each row’s scores on the first two components.' },
    markup`${leftTicks(up, frame)}${ticks}<g fill="${COLOURS.kept}" fill-opacity="0.6">${dots}</g>
${axisLines(frame)}${label([(left + right) / 2, SIZE.height - 8], first)}<g transform="rotate(-90)">${label([-(top + bottom) / 2, 18], second)}</g>`,
  );
}
