import { formatValue } from '../present/words.js';

export type Label = string | number | null | undefined;

/** Rows that are drawn alike. */
export interface Group {
  name: string;
  colour: string;
  shape: 'disc' | 'cross';
  rows: number[];
}

/** The first eight are from Paul Tol's "bright" and "vibrant" schemes for colour-blind readers. All show on dark paper too. */
const HUES = [
  '#4477aa',
  '#ee7733',
  '#228833',
  '#aa3377',
  '#66ccee',
  '#ccbb44',
  '#ee6677',
  '#009988',
  '#9966ee',
  '#99622e',
  '#88dd55',
  '#ffaacc',
];
const SHAPES = ['disc', 'cross'] as const;
const MOST_GROUPS = HUES.length * SHAPES.length;

/** Viridis, without the darkest part, which is lost on dark paper. */
const RAMP = ['#5a4a9c', '#31688e', '#21918c', '#35b779', '#90d743', '#e8c80c'];
const GREY = '#999999';

/** Whole numbers with up to this many values are taken for the numbers of groups. */
const MOST_NUMBERED_GROUPS = 12;

const isAbsent = (label: Label): boolean => (typeof label === 'number' ? !Number.isFinite(label) : !label);

function rowsBy<Key>(rows: number[], keyOf: (row: number) => Key): Map<Key, number[]> {
  const found = new Map<Key, number[]>();
  for (const row of rows) if (!found.get(keyOf(row))?.push(row)) found.set(keyOf(row), [row]);
  return found;
}

const short = (value: number): string =>
  (Number.isInteger(value) && Math.abs(value) < 1e6 ? `${value}` : formatValue(value, 3)).replace('-', '−');

/** Ranges of about equally many rows, so that a few extreme values do not use up the colours. */
function ranges(values: readonly number[], rows: number[]): Group[] {
  const sorted = rows.toSorted((a, b) => values[a] - values[b]);
  const starts = RAMP.map((_, k) => values[sorted[Math.floor((k * rows.length) / RAMP.length)]]);
  const bins = [...rowsBy(sorted, (row) => starts.findLastIndex((start) => start <= values[row])).values()];
  return bins.map((own, k) => ({
    name: [...new Set([own[0], own.at(-1)!].map((row) => short(values[row])))].join(' to '),
    colour: RAMP[Math.round((k * (RAMP.length - 1)) / Math.max(1, bins.length - 1))],
    shape: 'disc',
    rows: own,
  }));
}

/** The largest groups get a mark each, in the order of their names, and the rest share one. */
function categories(members: Map<string, number[]>): Group[] {
  const bySize = [...members].sort(([, a], [, b]) => b.length - a.length);
  const others = bySize.splice(MOST_GROUPS);
  const { compare } = new Intl.Collator('en', { numeric: true });
  const groups = bySize
    .sort(([a], [b]) => compare(a, b))
    .map(([name, rows], k): Group => ({
      name,
      colour: HUES[k % HUES.length],
      shape: SHAPES[Math.floor(k / HUES.length)],
      rows,
    }));
  if (others.length === 0) return groups;
  const name = others.length === 1 ? others[0][0] : `${others.length} others`;
  return [...groups, { name, colour: GREY, shape: 'disc', rows: others.flatMap(([, rows]) => rows) }];
}

export function groupsOf(labels: readonly Label[]): Group[] {
  const rows = rowsBy([...labels.keys()], (row) => isAbsent(labels[row]));
  const [present = [], absent] = [rows.get(false), rows.get(true)];
  const members = rowsBy(present, (row) => `${labels[row]}`);
  const areAll = (test: (label: Label) => boolean): boolean => present.every((row) => test(labels[row]));
  const isQuantity =
    areAll((label) => typeof label === 'number') && (members.size > MOST_NUMBERED_GROUPS || !areAll(Number.isInteger));
  const groups = isQuantity ? ranges(labels as number[], present) : categories(members);
  return absent ? [...groups, { name: 'no value', colour: GREY, shape: 'cross', rows: absent }] : groups;
}
