import type { Result, Rotation } from '../../types/index.js';
import { componentName } from '../present/rotation.js';
import { analysedRows, formatShare } from '../present/words.js';
import { signedAxis } from './axis.js';
import { type Group, groupsOf, type Label } from './groups.js';
import { type Markup, markup } from './markup.js';
import { COLOURS } from './palette.js';
import { axes, CHARACTER_WIDTH, key, type KeyEntry, leftMargin, type Point, round, shortened, svg } from './shapes.js';

export interface ScorePlotOptions {
  /** One for each row of the input, dropped rows included. */
  colorBy?: ArrayLike<Label> | undefined;
  colorTitle?: string | undefined;
  rotation?: Rotation | undefined;
  /** The default is small enough that the type can still be read on a phone. */
  width?: number | undefined;
}

/** More points than this add to the file's size, and nothing to the picture. */
const MOST_POINTS = 5000;
/** A rare group keeps this many of its points, and each axis this many at either end: they are what a reader looks for. */
const RARE_POINTS = 25;

function sampled(groups: Group[], points: Point[], hasTwoAxes: boolean): Group[] {
  if (points.length <= MOST_POINTS) return groups;
  const ends = new Set(
    (hasTwoAxes ? [0, 1] : [1]).flatMap((side) => {
      const order = [...points.keys()].sort((a, b) => points[a][side] - points[b][side]);
      return [...order.slice(0, RARE_POINTS), ...order.slice(-RARE_POINTS)];
    }),
  );
  return groups.map(({ rows, ...marks }) => {
    const step = Math.min(Math.ceil(points.length / MOST_POINTS), Math.ceil(rows.length / RARE_POINTS));
    return { ...marks, rows: rows.filter((row, k) => k % step === 0 || ends.has(row)) };
  });
}

function mark([x, y]: Point, radius: number, { colour, shape }: Group): Markup {
  if (shape === 'disc') return markup`<circle cx="${x}" cy="${y}" r="${radius}" fill="${colour}"/>`;
  const arm = Math.max(radius, 2.4);
  const size = 2 * arm;
  return markup`<path d="M${round(x - arm)},${round(y - arm)}l${size},${size}m0,${-size}l${-size},${size}" stroke="${colour}"/>`;
}

function keyOf(groups: Group[], title: string | undefined, width: number): KeyEntry[] {
  const room = Math.floor((width - 110) / CHARACTER_WIDTH);
  const entries = groups.map((group): KeyEntry => ({
    text: `${shortened(group.name, room)} (${group.rows.length})`,
    symbol: (x, y) => markup`<g stroke-width="1.5">${mark([x + 14, y], 4, group)}</g>`,
  }));
  return title ? [{ text: `${shortened(title, room)}:` }, ...entries] : entries;
}

/** The rows by their first two scores, or in order by their only one. The result must have a component and its scores. */
export function drawScores(result: Result, options: ScorePlotOptions = {}): { picture: Markup; caption: string } {
  const { colorBy, colorTitle, rotation, width = 400 } = options;
  const { scores = [] } = rotation ?? result;
  const inputRows = analysedRows(result);
  const hasTwo = scores[0].length > 1;
  const points = scores.map((row, i): Point => (hasTwo ? [row[0], row[1]] : [inputRows[i] + 1, row[0]]));
  const groups: Group[] = colorBy
    ? groupsOf(inputRows.map((i) => colorBy[i]))
    : [{ name: '', colour: COLOURS.kept, shape: 'disc', rows: [...points.keys()] }];
  // The groups take turns, so that none is painted over by a later one.
  const shown = sampled(groups, points, hasTwo)
    .flatMap((group) => group.rows.map((row, k, { length }) => ({ point: points[row], group, turn: (k + 1) / length })))
    .sort((a, b) => a.turn - b.turn);

  const [across, up] = [5, 7].map((mostTicks, side) =>
    signedAxis(
      shown.map(({ point }) => point[side]),
      mostTicks,
    ),
  );
  const frame = { left: leftMargin(up), right: width - 24, top: 12, bottom: Math.round(0.9 * width) - 46 };
  // Under a fit the shares are those of the rounds, whose order need not be that of the vectors.
  const share = (k: number): string =>
    result.settings.missing === 'fit' ? '' : ` (${formatShare(result.explainedVariance[k])})`;
  const nameOf = (k: number): string => (rotation ? componentName(k, rotation) : `Component ${k + 1}${share(k)}`);
  const { lines, at } = axes(frame, across, up, hasTwo ? [nameOf(0), nameOf(1)] : ['Row', nameOf(0)]);
  const marks = shown.map(({ point, group }) => mark(at(point), shown.length > 500 ? 1.6 : 3, group));
  const legend = colorBy && key(keyOf(groups, colorTitle, width), [8, frame.bottom + 62], width);

  const which = hasTwo ? 'scores on the first two components' : 'score on the one component';
  const description = `Each point is a row, placed by its ${which}${rotation ? ' after rotation' : ''}.`;
  const sample = ` Of ${points.length} rows, ${shown.length} are shown: an even sample, ${colorBy ? 'more of any rare group, ' : ''}and the most extreme.`;
  return {
    picture: svg(
      { width, height: legend ? legend.bottom + 14 : frame.bottom + 46, title: 'Scores', description },
      markup`${lines}<g fill-opacity="0.7">${marks}</g>\n${legend?.entries ?? ''}`,
    ),
    caption: description + (shown.length < points.length ? sample : ''),
  };
}
