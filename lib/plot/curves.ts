import { signedAxis } from './axis.js';
import { type Markup, markup } from './markup.js';
import { COLOURS } from './palette.js';
import { axes, leftMargin, type Point, pointList, svg } from './shapes.js';

/** Fewer columns are read more easily from a list. */
const FEWEST_COLUMNS = 40;
/** Between neighbouring loadings. In shuffled columns it is 0 ± 1/√p, so 0.5 is over three deviations at the least. */
const LEAST_CORRELATION = 0.5;
const SIZE = { width: 360, height: 170 };

/** The number in each name, as in "400.5 nm" or "band_12", if the names differ in nothing else. */
function numbersIn(names: readonly string[]): number[] | undefined {
  const parts = names.map((name) => /^(\D*?)((?:^-)?\d+(?:[.,]\d+)?)(\D*)$/.exec(name));
  const [first] = parts;
  if (!parts.every((own) => own && own[1] === first?.[1] && own[3] === first[3])) return undefined;
  return parts.map((own) => Number(own![2].replace(',', '.')));
}

function isSmooth(values: readonly number[]): boolean {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  const product = (lag: number): number =>
    values.reduce((sum, value, j) => (j < lag ? sum : sum + (value - mean) * (values[j - lag] - mean)), 0);
  return product(1) > LEAST_CORRELATION * product(0);
}

/** Each column's place on an axis, if the columns are in order along one, as wavelengths and times are. */
export function placesOnAxis(loadings: readonly number[][], names: readonly string[]): number[] | undefined {
  const places = names.length >= FEWEST_COLUMNS && loadings.some(isSmooth) ? numbersIn(names) : undefined;
  const direction = places && Math.sign(places[1] - places[0]);
  return direction && places.every((x, j) => j === 0 || Math.sign(x - places[j - 1]) === direction)
    ? places
    : undefined;
}

/** The lowest and the highest of each run of points that is about a pixel wide, which draw the same line as all would. */
function envelope(points: Point[]): Point[] {
  const step = Math.ceil(points.length / SIZE.width);
  if (step <= 2) return points;
  return Array.from({ length: Math.ceil(points.length / step) }, (_, k) => {
    const run = points.slice(k * step, (k + 1) * step);
    const sorted = run.toSorted((a, b) => a[1] - b[1]);
    return run.filter((point) => point === sorted[0] || point === sorted.at(-1));
  }).flat();
}

export function drawCurve(loading: readonly number[], places: number[], name: string): Markup {
  const [across, up] = [signedAxis(places, 5), signedAxis([0, ...loading], 4)];
  const frame = { left: leftMargin(up), right: SIZE.width - 18, top: 10, bottom: SIZE.height - 26 };
  const { lines, at } = axes(frame, across, up, ['', name]);
  const points = envelope(loading.map((value, j) => at([places[j], value])));
  return svg(
    { ...SIZE, title: name, description: 'Its loading on each column, in order.' },
    markup`${lines}<polyline points="${pointList(points)}" fill="none" stroke="${COLOURS.kept}" stroke-linejoin="round"/>`,
  );
}
