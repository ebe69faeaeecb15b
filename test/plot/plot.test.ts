import sax from 'sax';
import { describe, expect, test } from 'vitest';
import { report, screePlot } from '../../lib/plot/index.js';
import { blockFlippaSync, flippaSync, permpaSync, type Result } from '../../lib/pure.js';
import { cellCounts } from '../cli/data.js';

const DATA = Array.from({ length: 30 }, (_, i) =>
  Array.from({ length: 12 }, (_, j) => 3 * Math.sin(i) * Math.cos(j) + Math.sin((12 * i + j) ** 2)),
);
const REAL = flippaSync(DATA, { seed: 1, vectors: true });
const HOSTILE = '</title><script>alert("x")</script>&\x1b[31m\0\ud800';

/** A result with these values, and null values from 0.9 to 1 times the cutoff. */
function resultWith(singularValues: number[], cutoff: number): Result {
  const each = (value: number) => singularValues.map(() => value);
  return {
    ...flippaSync([[1]], { seed: 1 }),
    singularValues,
    rank: singularValues.filter((value) => value > cutoff).length,
    clearRank: singularValues.filter((value) => value > cutoff).length,
    eigenvalues: each(1),
    cutoffs: each(cutoff),
    pValues: each(1),
    explainedVariance: each(0),
    nullValues: [[0.9 * cutoff], [cutoff]],
  };
}

const TWO_GROUPS: Result = {
  ...resultWith([30, 20, 11, 5], 10),
  clearRank: 2,
  cutoffs: [15, 15, 10.5, 10],
  explainedVariance: [0.5, 0.2, 0.05, 0.01],
  rounds: [
    { kept: 2, cutoff: 15 },
    { kept: 1, cutoff: 10.5 },
    { kept: 0, cutoff: 10 },
  ],
};

/** The plot's marks, which a strict XML parser must accept. The key's come first and are left out. */
function parse(svg: string) {
  const elements: { name: string; attributes: Record<string, string> }[] = [];
  const texts: string[] = [];
  const parser = sax.parser(true);
  parser.onopentag = (tag) => elements.push(tag as (typeof elements)[number]);
  parser.ontext = (text) => texts.push(text);
  parser.write(svg).close();
  const all = (name: string) => elements.filter((element) => element.name === name).map(({ attributes }) => attributes);
  const heights = ({ points }: Record<string, string>) => points.split(' ').map((point) => Number(point.split(',')[1]));
  return {
    names: new Set(elements.map(({ name }) => name)),
    texts,
    markers: all('circle')
      .slice(texts.some((text) => text.startsWith('Well above')) ? 3 : 2)
      .map(({ cy, fill }) => ({ y: Number(cy), fill, kept: fill !== '#ffffff' })),
    get cutoff() {
      return heights(all('polyline')[1]);
    },
    get band() {
      return heights(all('polygon')[1]);
    },
  };
}

describe('screePlot', () => {
  test('places the values, the cutoff and the band on one scale', () => {
    const { markers, cutoff, band } = parse(screePlot(resultWith([30, 20, 5, 0], 10)));
    const valueAt = (y: number) => (30 * (markers[3].y - y)) / (markers[3].y - markers[0].y);
    const found = [markers[1].y, markers[2].y, cutoff[0], Math.min(...band), Math.max(...band)].map(valueAt);
    expect(found).toEqual([20, 5, 10, 10, 9].map((value) => expect.closeTo(value, 2)));
    expect(markers.map(({ kept }) => kept)).toEqual([true, true, false, false]);
  });

  test('keeps the rest apart when the first value is 1,000 times larger', () => {
    const result = resultWith([10_000, 10, 5], 8);
    const { markers, texts } = parse(screePlot(result));
    expect(texts).toContain('Singular value (log scale)');
    expect((markers[1].y - markers[0].y) / (markers[2].y - markers[1].y)).toBeCloseTo(Math.log(1000) / Math.log(2), 1);
    expect(parse(screePlot(result, { axis: 'linear' })).texts).toContain('Singular value');
  });

  test.each([undefined, 'A title'])('at the least size, the axis title stays below the key, with title %s', (title) => {
    const svg = screePlot(resultWith([10_000, 10, 5], 8), { width: 300, height: 240, title });
    const keyBaseline = Number(/y="([\d.]+)"[^>]*>Null range/.exec(svg)![1]);
    const [, middle, text] = /x="-([\d.]+)"[^>]*>(Singular value \(log[^<]*)/.exec(svg)!;
    // In 13-pixel Helvetica these letters average under 6 pixels.
    expect(Number(middle) - 3 * text.length).toBeGreaterThan(keyBaseline + 4);
    expect(Number(middle) + 3 * text.length).toBeLessThan(240);
  });

  test.each<[string, Result]>([
    ['rank 0', resultWith([9, 8.9, 8.8], 10)],
    [
      'rank 60',
      resultWith(
        Array.from({ length: 61 }, (_, k) => 100 - k),
        40.5,
      ),
    ],
    [
      'zeros',
      flippaSync(
        [
          [0, 0],
          [0, 0],
        ],
        { seed: 1 },
      ),
    ],
    ['one cell', flippaSync([[3]], { seed: 1 })],
    ['exact rank one', resultWith([1e4, 1e-13, 0], 1)],
    ['huge values', resultWith([1.7e308, 1e307], 1e308)],
    ['tiny values', resultWith([3e-200, 1e-200], 2e-200)],
    ['pairwise', flippaSync(DATA, { seed: 1, comparison: 'pairwise' })],
    ['deflation', flippaSync(DATA, { seed: 1, deflate: true })],
  ])('draws everything inside the frame: %s', (_, result) => {
    for (const axis of ['auto', 'log'] as const) {
      const svg = screePlot(JSON.parse(JSON.stringify(result)), { axis, height: 300 });
      const { markers, cutoff, band } = parse(svg);
      expect(svg).not.toMatch(/NaN|Infinity|undefined/);
      expect(markers).toHaveLength(result.singularValues.length);
      expect(markers.filter(({ kept }) => kept)).toHaveLength(result.rank);
      expect([...markers.map(({ y }) => y), ...cutoff, ...band].filter((y) => !(y > 20 && y < 260))).toEqual([]);
    }
  });

  test('tells components well above the noise from those barely above it', () => {
    const { markers, texts } = parse(screePlot(TWO_GROUPS));
    expect(texts).toEqual(
      expect.arrayContaining(['Well above the noise (2; 70.0%)', 'Barely above it (1; 5.0%)', 'Cutoff (3 rounds)']),
    );
    const fills = markers.map(({ fill }) => fill);
    expect(fills.map((fill) => fills.indexOf(fill))).toEqual([0, 0, 2, 3]);
  });

  test('leaves the group of clear components out of the key when it is empty', () => {
    const { texts } = parse(screePlot({ ...TWO_GROUPS, clearRank: 0 }));
    expect(texts.filter((text) => /^(Well|Barely) above/.test(text))).toEqual(['Barely above the noise (3; 75.0%)']);
  });

  test('shows the eigenvalues of centred and scaled data, also from a result that has none', () => {
    const result = flippaSync(DATA, { seed: 1, preset: 'table' });
    const svg = screePlot(result, { axis: 'linear' });
    const { markers, texts } = parse(svg);
    const [first, second, third] = result.singularValues.map((value) => value ** 2);
    expect(texts).toContain('Eigenvalue');
    expect((markers[1].y - markers[2].y) / (markers[0].y - markers[2].y)).toBeCloseTo(
      (second - third) / (first - third),
      3,
    );
    expect(screePlot({ ...result, eigenvalues: undefined as never }, { axis: 'linear' })).toBe(svg);
  });

  test('a title stays text', () => {
    const { names, texts } = parse(screePlot(REAL, { title: HOSTILE }));
    expect(names).not.toContain('script');
    expect(texts).toContain('</title><script>alert("x")</script>&\\u001b[31m\\u0000\\ud800');
  });

  test('refuses what it cannot draw', () => {
    expect(() => screePlot(Promise.resolve(REAL) as never)).toThrow(/needs a result.*a promise/);
    expect(() => screePlot({ ...REAL, cutoffs: [] })).toThrow(/its cutoffs is missing or damaged/);
    expect(() => screePlot(REAL, { width: 10 })).toThrow(/`width` must be from 300/);
  });
});

describe('report', () => {
  test('has the answer, the settings and the citation, and loads nothing', () => {
    const page = report(REAL);
    for (const part of [
      '<h1>1 component rises above the noise',
      '<svg',
      '100 trials (seed 1)',
      'arXiv:2012.02985',
      '<h2>Loadings',
      '<h2>Scores',
    ]) {
      expect(page).toContain(part);
    }
    expect(page).not.toMatch(/<script|<link|src=|href=|url\(/);
    expect(report(flippaSync(DATA, { seed: 1 }))).not.toContain('<h2>Loadings');
  });

  test('the methods paragraph follows the settings', () => {
    const blocks = report(
      blockFlippaSync(DATA, { seed: 1, blocks: { rows: 2 }, center: true, scale: true, quantile: 0.95 }),
    );
    expect(blocks).toMatch(
      /scaled to unit variance.*blocks of 2 rows by 1 column.*0\.95 quantile.*leverage correction/,
    );
    expect(blocks).not.toContain('probability');
    expect(report(permpaSync(DATA, { seed: 1, comparison: 'pairwise' }))).toMatch(/permuting each column.*same index/);
  });

  test("gives both groups of components, and each round's cutoff", () => {
    const page = report(TWO_GROUPS);
    expect(page).toContain('2 are well above it (70.0% of the variance), and 1 is barely above it (5.0%).');
    expect(page.replace(/<[^>]*>/g, ' ')).toMatch(/1 +15\.00 +1–2\s+2 +10\.50 +3\s+3 +10\.00 +none/);
    expect(page).toContain(
      'This kept 3 components in 3 rounds, of which 2 had a singular value of at least 12.50, or 1.25 times the lowest cutoff (10.00).',
    );
  });

  test('draws a result of the first release, which has no rounds', () => {
    const { rounds, clearRank, droppedColumns, eigenvalues, ...stored } = REAL;
    expect([rounds.length, clearRank, droppedColumns, eigenvalues.length]).toEqual([1, 1, [], 10]);
    expect([report(stored as Result), screePlot(stored as Result)]).toEqual([report(REAL), screePlot(REAL)]);
  });

  test('describes a preset, and keeps the names of the columns that it did not drop', () => {
    const counts = cellCounts().map((row, i) => [Number(i === 0), ...row]);
    const covariates = counts.map((_, i) => [i % 2]);
    const result = flippaSync(counts, { preset: 'counts', covariates, seed: 1, vectors: true });
    const page = report(result, {
      columnNames: counts[0].map((_, j) => `gene-${j}`),
      provenance: {
        version: '9.9',
        file: 'a.csv',
        covariates: ['sex'],
        columnsSetAside: [{ position: 2, name: 'site', reason: 'text' }],
      },
    });
    const sizes = result.loadings![0].map(Math.abs);
    expect(/gene-\d+/.exec(page)?.[0]).toBe(`gene-${sizes.indexOf(Math.max(...sizes))}`);
    expect(page).toMatch(/a\.csv.*site \(text\).*Too few non-zeros<\/dt><dd>gene-0\b.*version 9\.9/s);
    expect(page).toMatch(
      /fewer than 10 non-zero.*totals were removed.*covariates \(sex\).*equal noise variance.*each null matrix/,
    );
    expect(page).not.toContain('leverage');
  });

  test('plots each row at its first two scores', () => {
    const scores = [
      [-10, 4],
      [0, -4],
      [30, 0],
    ];
    const page = report({ ...resultWith([30, 20, 5], 10), rows: 3, loadings: [[1], [1]], scores });
    const points = [...page.slice(page.indexOf('class="scores"')).matchAll(/cx="([\d.]+)" cy="([\d.]+)"/g)];
    const [x, y] = [1, 2].map((side) => points.map((point) => Number(point[side])));
    expect([(x[1] - x[0]) / (x[2] - x[0]), (y[2] - y[0]) / (y[1] - y[0])]).toEqual([
      expect.closeTo(0.25, 3),
      expect.closeTo(0.5, 3),
    ]);
    expect([x[0] < x[2], y[0] < y[1]]).toEqual([true, true]);
  });

  describe('colorBy', () => {
    /** The key's texts, and how many points have each colour. */
    function coloured(colorBy: (string | number | null)[]) {
      const scores = colorBy.map((_, i) => [Math.sin(i), Math.cos(3 * i)]);
      const result = { ...resultWith([30, 20, 5], 10), rows: scores.length, loadings: [[1], [1]], scores };
      const plot = /class="scores">(<svg.*<\/svg>)/s.exec(report(result, { colorBy }))![1];
      const counts: Record<string, number> = {};
      for (const [, fill] of plot.matchAll(/r="(?:3|1\.6)" fill="(#\w+)"/g)) counts[fill] = (counts[fill] ?? 0) + 1;
      return { key: parse(plot).texts.filter((text) => /\(\d+\)$/.test(text)), counts: Object.values(counts) };
    }

    test('names labels and numbered groups in order, and the rows without one last', () => {
      expect(coloured(['b10', null, 'b9', 'b10', HOSTILE.slice(0, 16)]).key).toEqual([
        '</title><script> (1)',
        'b9 (1)',
        'b10 (2)',
        'no value (1)',
      ]);
      expect(coloured([2, 1, NaN, 2]).key).toEqual(['1 (1)', '2 (2)', 'no value (1)']);
      expect(coloured(Array.from({ length: 30 }, (_, i) => `g${i}`)).key.slice(23)).toEqual([
        'g23 (1)',
        '6 others (6)',
      ]);
    });

    test('cuts a quantity into ranges of equally many rows', () => {
      const { key, counts } = coloured(Array.from({ length: 18 }, (_, i) => (i < 17 ? i : 1000)));
      expect([key[0], key[5], counts]).toEqual(['0 to 2 (3)', '15 to 1000 (3)', [3, 3, 3, 3, 3, 3]]);
    });

    test('draws a sample of 100,000 rows that has each of two alternating groups, and all of a rare one', () => {
      const { key, counts } = coloured(
        Array.from({ length: 100_000 }, (_, i) => (i % 5000 === 7 ? 'rare' : `g${i % 2}`)),
      );
      expect(key).toEqual(['g0 (50000)', 'g1 (49980)', 'rare (20)']);
      expect(counts.map((count) => (count > 2400 && count < 2700 ? 'half' : count))).toEqual(['half', 'half', 20]);
    });

    test('must fit the rows, and needs scores', () => {
      expect(() => report(REAL, { colorBy: ['a'] })).toThrow(/`colorBy` must hold .* 30 rows/);
      expect(() => report({ ...REAL, scores: undefined }, { colorBy: DATA.map(() => 1) })).toThrow(/needs the scores/);
    });
  });

  test('draws the loadings as curves only if they are smooth along ordered columns', () => {
    const curvesOf = (loading: (j: number) => number, name: (j: number) => string) => {
      const columns = [...Array(60).keys()];
      const result = { ...resultWith([30, 5], 10), columns: 60, loadings: [columns.map(loading)] };
      return /class="curves">(<svg.*?<\/svg>)/s.exec(report(result, { columnNames: columns.map(name) }))?.[1];
    };
    const [smooth, wavelength] = [(j: number) => Math.sin(j / 5), (j: number) => `${700 - 5 * j} nm`];
    const curve = curvesOf(smooth, wavelength)!;
    expect(parse(curve).texts).toEqual(expect.arrayContaining(['400', '700']));
    expect(/<polyline points="([^"]*)"/.exec(curve)![1].split(' ')).toHaveLength(60);
    expect(curvesOf((j) => Math.sin(j * j), wavelength)).toBeUndefined();
    expect(curvesOf(smooth, (j) => `gene${(7 * j) % 60}`)).toBeUndefined();
  });

  test("a warning's column is given by name", () => {
    const result = flippaSync(
      DATA.map((row) => [1, ...row]),
      { seed: 1 },
    );
    expect(report(result, { columnNames: ['dose', ...DATA[0].map(String)] })).toMatch(
      /only one value in column 0 &#34;dose/,
    );
  });

  test('scores keep their names when rows are dropped', () => {
    const data = [DATA[0].map(() => NaN), ...DATA.map((row, i) => row.map((value) => (i === 4 ? 2 * value : value)))];
    const result = flippaSync(data, { seed: 1, vectors: true, missing: 'drop-rows' });
    const page = report(result, { rowNames: data.map((_, i) => `sample-${i}`) });
    expect(/sample-\d+/.exec(page)?.[0]).toBe('sample-5');
    expect(() => report(result, { rowNames: ['a'] })).toThrow(/31 strings/);
  });

  test('names and notes stay text', () => {
    const names = (length: number) => Array<string>(length).fill(HOSTILE);
    const page = report(REAL, {
      title: HOSTILE,
      rowNames: names(30),
      columnNames: names(12),
      advice: { reasons: [HOSTILE], command: HOSTILE },
      provenance: {
        file: HOSTILE,
        version: HOSTILE,
        command: HOSTILE,
        covariates: [HOSTILE],
        columnsSetAside: [{ position: 1, name: HOSTILE, reason: HOSTILE }],
      },
      notes: [`\`${HOSTILE}\``],
    });
    expect(page).not.toContain('<script');
    expect(page).not.toContain('\x1b');
    expect(page).toContain('&#60;script&#62;');
  });
});
