import type { Axis } from './axis.js';
import { type Markup, markup } from './markup.js';
import { COLOURS } from './palette.js';

/** A generous width for a character of the 13-pixel type, since no font can be measured here. */
export const CHARACTER_WIDTH = 7;

export type Point = [x: number, y: number];

/** The edges of the area inside the axes, in pixels. */
export type Frame = Record<'left' | 'right' | 'top' | 'bottom', number>;

export const round = (value: number): number => Math.round(value * 100) / 100;
export const pointList = (points: Point[]): string => points.map((point) => point.map(round).join(',')).join(' ');

const rule = (from: Point, to: Point, colour: string): Markup =>
  markup`<path d="M${pointList([from, to])}" stroke="${colour}" fill="none"/>\n`;

export const label = ([x, y]: Point, text: string | number, anchor = 'middle'): Markup =>
  markup`<text x="${round(x)}" y="${round(y)}" text-anchor="${anchor}">${text}</text>\n`;

/** Room for the vertical axis's title and labels. */
export const leftMargin = ({ ticks }: Axis): number =>
  38 + CHARACTER_WIDTH * Math.max(1, ...ticks.map((tick) => tick.label.length));

/** The vertical axis's ticks, with their grid lines. */
export const leftTicks = ({ ticks, share }: Axis, { left, right, top, bottom }: Frame): Markup[] =>
  ticks.flatMap((tick) => {
    const y = bottom - share(tick.value) * (bottom - top);
    return [
      rule([left, y], [right, y], COLOURS.grid),
      rule([left - 4, y], [left, y], COLOURS.ink),
      label([left - 7, y + 4.5], tick.label, 'end'),
    ];
  });

export const bottomTick = (x: number, text: string | number, { bottom }: Frame): Markup[] => [
  rule([x, bottom], [x, bottom + 4], COLOURS.ink),
  label([x, bottom + 19], text),
];

export const axisLines = ({ left, right, top, bottom }: Frame): Markup[] => [
  rule([left, top], [left, bottom], COLOURS.ink),
  rule([left, bottom], [right, bottom], COLOURS.ink),
];

/** Two axes with their ticks and titles, and where a pair of values falls between them. */
export function axes(
  frame: Frame,
  across: Axis,
  up: Axis,
  titles: [across: string, up: string],
): { lines: Markup; at: (values: Point) => Point } {
  const { left, right, top, bottom } = frame;
  const xOf = (value: number): number => round(left + across.share(value) * (right - left));
  const ticks = across.ticks.map((tick) => bottomTick(xOf(tick.value), tick.label, frame));
  const under = titles[0] && label([(left + right) / 2, bottom + 38], titles[0]);
  return {
    lines: markup`${leftTicks(up, frame)}${ticks}${axisLines(frame)}${under}<g transform="rotate(-90)">${label([-(top + bottom) / 2, 18], titles[1])}</g>`,
    at: ([x, y]) => [xOf(x), round(bottom - up.share(y) * (bottom - top))],
  };
}

export function shortened(text: string, room: number): string {
  const characters = [...text];
  return characters.length > room ? `${characters.slice(0, room - 1).join('')}…` : text;
}

export interface KeyEntry {
  text: string;
  symbol?: (x: number, y: number) => Markup;
}

/** A key, in as many lines as the width needs. */
export function key(given: KeyEntry[], [left, top]: Point, right: number): { entries: Markup[]; bottom: number } {
  let [x, y] = [left, top];
  const entries = given.map(({ text, symbol }) => {
    const indent = symbol ? 25 : 0;
    // Capitals are about a third wider than the rest.
    const width = indent + CHARACTER_WIDTH * (text.length + (text.match(/\B\p{Lu}/gu)?.length ?? 0) / 3);
    if (x > left && x + width > right) [x, y] = [left, y + 19];
    const entry = markup`${symbol?.(x, y) ?? ''}${label([x + indent, y + 4.5], text, 'start')}`;
    x += width + 8;
    return entry;
  });
  return { entries, bottom: y };
}

interface Picture {
  width: number;
  height: number;
  /** For screen readers, as is the description. */
  title: string;
  description: string;
}

export const svg = ({ width, height, title, description }: Picture, content: Markup): Markup =>
  markup`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img" font-family="Helvetica, Arial, sans-serif" font-size="13" fill="${COLOURS.ink}">
<title>${title}</title>
<desc>${description}</desc>
<rect width="${width}" height="${height}" fill="${COLOURS.paper}"/>
${content}
</svg>\n`;
