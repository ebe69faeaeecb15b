/** Small SVG charts: panels of lines or of shaded cells, under one title and one legend. */

export interface Axis {
  label: string;
  /** Ascending. The first and the last are the axis's ends. */
  ticks: readonly number[];
  /** `'log1p'` is a logarithmic scale that reaches 0. @defaultValue `'linear'` */
  scale?: 'linear' | 'log' | 'log1p';
  format?: (tick: number) => string;
}

export interface Series {
  /** Series with one name share a look and a legend entry. */
  name: string;
  /** A point with a coordinate that is not finite leaves a gap. */
  points: readonly (readonly [x: number, y: number])[];
  /** Picks the colour and marker. @defaultValue the name's place in the legend */
  style?: number;
  /** Draws a plain dashed line, for a bound or a true value. */
  reference?: boolean;
}

export interface LinePanel {
  title: string;
  x: Axis;
  y: Axis;
  series: readonly Series[];
  /** Pixels by which series are shifted apart sideways, so that equal values do not hide each other. */
  dodge?: number;
}

export interface GridPanel {
  title: string;
  x: { label: string; names: readonly string[] };
  y: { label: string; names: readonly string[] };
  /** `cells[row][column]`, from the bottom row up. `shade` runs from 0, light, to 1, dark. */
  cells: readonly (readonly { text: string; shade: number }[])[];
}

export interface Chart {
  title: string;
  /** A line under the title. */
  note?: string;
  panels: readonly (LinePanel | GridPanel)[];
  /** Panels in a row. @defaultValue 2 */
  columns?: number;
}

const WIDTH = 880;
const PANEL_HEIGHT = 270;
const MARGIN = { left: 74, right: 22, top: 30, bottom: 48 };
const INK = '#222';

/** Okabe and Ito's colours without the yellow, then three of Tol's. Markers tell series apart without colour. */
const COLOURS = '#0072b2 #d55e00 #009e73 #cc79a7 #e69f00 #56b4e9 #000000 #882255 #999933 #332288'.split(' ');
const MARKERS = [
  'm-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0',
  'm-3-3h6v6h-6z',
  'm0-4l4 7h-8z',
  'm0 4l4-7h-8z',
  'm0-4.5l4 4.5-4 4.5-4-4.5z',
  'm-3.5-3.5l7 7m0-7l-7 7',
  'm-4.5 0h9m-4.5-4.5v9',
  'm4 0l-7 4v-8z',
  'm-4 0l7 4v-8z',
  'm-3.5-3.5h7l-7 7h7z',
];
const SCALES = { linear: (value: number) => value, log: Math.log, log1p: Math.log1p };

const round = (value: number) => Number(value.toFixed(1));
const escape = (words: string) => words.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
const text = (x: number, y: number, words: string, attributes = 'text-anchor="middle"') =>
  `<text x="${round(x)}" y="${round(y)}" ${attributes}>${escape(words)}</text>`;

/** A series' line and markers, given its points in pixels. */
function trace({ style = 0, reference }: Series, pixels: number[][], marked = pixels): string {
  const drawable = (pixel?: number[]) => pixel?.every(Number.isFinite);
  const at = (pixel: number[]) => pixel.map(round).join(' ');
  const line = pixels.map((pixel, k) => (drawable(pixel) ? (drawable(pixels[k - 1]) ? 'L' : 'M') + at(pixel) : ''));
  if (reference) return `<path d="${line.join('')}" fill="none" stroke="#666" stroke-dasharray="5 4"/>`;
  const colour = COLOURS[style % COLOURS.length];
  const markers = marked.filter(drawable).map((pixel) => `M${at(pixel)}${MARKERS[style % MARKERS.length]}`);
  return (
    `<g stroke="${colour}" stroke-width="1.4"><path d="${line.join('')}" fill="none"/>` +
    `<path d="${markers.join('')}" fill="${style === 0 ? colour : '#fff'}"/></g>`
  );
}

function position({ ticks, scale = 'linear' }: Axis, from: number, to: number) {
  const [low, high] = [ticks[0], ticks[ticks.length - 1]].map(SCALES[scale]);
  return (value: number) => from + ((to - from) * (SCALES[scale](value) - low)) / (high - low);
}

function drawLines({ x, y, series, dodge = 0 }: LinePanel, width: number, height: number): string[] {
  const toX = position(x, 12, width - 12);
  const toY = position(y, height - 6, 6);
  const traces = series.map((one, k) => {
    const shift = one.reference ? 0 : dodge * (k - (series.length - 1) / 2);
    const pixels = one.points.map(([across, up]) => [toX(across) + shift, toY(up)]);
    return trace(one, pixels);
  });
  return [
    ...y.ticks.map((tick) => `<path d="M0 ${round(toY(tick))}h${round(width)}" stroke="#e4e4e4"/>`),
    ...y.ticks.map((tick) => text(-6, toY(tick) + 4, (y.format ?? String)(tick), 'text-anchor="end"')),
    ...x.ticks.map((tick) => `<path d="M${round(toX(tick))} ${height}v4" stroke="${INK}"/>`),
    ...x.ticks.map((tick) => text(toX(tick), height + 17, (x.format ?? String)(tick))),
    `<path d="M0 0V${height}H${round(width)}" fill="none" stroke="${INK}"/>`,
    // The first series is drawn last, so that nothing covers it.
    ...traces.reverse(),
  ];
}

function drawGrid({ x, y, cells }: GridPanel, width: number, height: number): string[] {
  const [across, up] = [width / x.names.length, height / y.names.length];
  const cell = ({ text: words, shade }: GridPanel['cells'][0][0], row: number, column: number) => {
    const [left, top] = [column * across, height - (row + 1) * up];
    const fill = [8, 81, 156].map((dark) => Math.round(245 + shade * (dark - 245)));
    return (
      `<path d="M${round(left)} ${round(top)}h${round(across)}v${round(up)}h${round(-across)}z" ` +
      `fill="rgb(${fill})" stroke="#fff"/>` +
      text(left + across / 2, top + up / 2 + 4, words, `text-anchor="middle" fill="${shade > 0.7 ? '#fff' : '#000'}"`)
    );
  };
  return [
    ...cells.flatMap((line, row) => line.map((one, column) => cell(one, row, column))),
    ...x.names.map((name, column) => text((column + 0.5) * across, height + 17, name)),
    ...y.names.map((name, row) => text(-6, height - (row + 0.5) * up + 4, name, 'text-anchor="end"')),
  ];
}

function drawPanel(panel: LinePanel | GridPanel, left: number, top: number, outerWidth: number): string {
  const width = outerWidth - MARGIN.left - MARGIN.right;
  const height = PANEL_HEIGHT - MARGIN.top - MARGIN.bottom;
  return [
    `<g transform="translate(${round(left + MARGIN.left)} ${top + MARGIN.top})">`,
    text(0, -10, panel.title, 'font-weight="bold"'),
    text(width / 2, height + 35, panel.x.label),
    text(-height / 2, -58, panel.y.label, 'text-anchor="middle" transform="rotate(-90)"'),
    ...('cells' in panel ? drawGrid(panel, width, height) : drawLines(panel, width, height)),
    '</g>',
  ].join('\n');
}

function drawLegend(entries: Series[], top: number): { parts: string[]; bottom: number } {
  let [x, y] = [16, top + 14];
  const parts = entries.map((entry) => {
    const width = 44 + 7 * entry.name.length;
    if (x + width > WIDTH) [x, y] = [16, y + 20];
    const [start, middle, end] = [0, 12, 24].map((offset) => [x + offset, y - 4]);
    const part = trace(entry, [start, end], [middle]) + text(x + 29, y, entry.name, 'text-anchor="start"');
    x += width;
    return part;
  });
  return { parts, bottom: entries.length > 0 ? y + 8 : top };
}

export function renderChart({ title, note, panels, columns = 2 }: Chart): string {
  const legend = new Map<string, Series>();
  const withStyle = (series: Series): Series => {
    if (!legend.has(series.name)) legend.set(series.name, { ...series, style: series.style ?? legend.size });
    return { ...series, style: legend.get(series.name)!.style };
  };
  const styled = panels.map((panel) => ('cells' in panel ? panel : { ...panel, series: panel.series.map(withStyle) }));
  const { parts, bottom } = drawLegend([...legend.values()], note ? 52 : 34);
  const height = bottom + PANEL_HEIGHT * Math.ceil(panels.length / columns);
  const width = WIDTH / columns;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" ` +
      `role="img" font-family="sans-serif" font-size="12" fill="${INK}">`,
    `<title>${escape(title)}</title>`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    text(16, 24, title, 'font-size="16" font-weight="bold"'),
    ...(note ? [text(16, 43, note, 'fill="#555"')] : []),
    ...parts,
    ...styled.map((panel, k) =>
      drawPanel(panel, (k % columns) * width, bottom + Math.floor(k / columns) * PANEL_HEIGHT, width),
    ),
    '</svg>\n',
  ].join('\n');
}
