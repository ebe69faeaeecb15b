// Single options on the paper's data models.
import { blockFlippa, flippa } from '../../lib/index.js';
import type { Blocks, Options, Result } from '../../types/index.js';
import { markdownTable } from '../../scripts/support/markdown.js';
import { type Draw, drawn, UNEVEN, withHeavyTails, withHoles } from '../support/paper-data.js';
import { repeat, withInterval } from './runs.js';

type Choices = Omit<Options, 'blocks'> & { blocks?: Blocks };

const SHAPES = [
  [20, 500],
  [500, 20],
  [200, 200],
];

/** The share of runs, each on new data, whose result passes the test, with its 95% interval. */
async function share(runs: number, draw: Draw, choices: Choices, test: (result: Result) => boolean): Promise<string> {
  const { blocks, ...options } = choices;
  const analyse = (seed: number): Promise<Result> =>
    blocks ? blockFlippa(draw(seed), { ...options, blocks, seed }) : flippa(draw(seed), { ...options, seed });
  return withInterval(await repeat(runs, async (seed) => test(await analyse(seed))));
}

export async function errors(): Promise<string> {
  const centred = { center: true };
  const scaled = { center: true, scale: true };
  const uneven = (n: number, p: number): Draw => drawn(n, p, UNEVEN);
  const dependent = (n: number, p: number): Draw =>
    drawn(n, p, { ...UNEVEN, dependence: { rows: 4, columns: 4, correlation: 0.5 } });
  const poisson = (mean: number) => (n: number, p: number) => drawn(n, p, { noise: 'poisson', variance: mean });
  const cases: [string, string, (n: number, p: number) => Draw, Choices][] = [
    ['Uneven', 'none', uneven, {}],
    ['Even', '`center`', drawn, centred],
    ['Uneven', '`center`', uneven, centred],
    ['Even', '`center`, `scale`', drawn, scaled],
    ['Uneven', '`center`, `scale`', uneven, scaled],
    ['Uneven', "`center: 'both'`", uneven, { center: 'both' }],
    [
      'Uneven, correlated in 4×4 blocks',
      '`blocks`, `center`',
      dependent,
      { ...centred, blocks: { rows: 4, columns: 4 } },
    ],
    [
      'Uneven, 10% missing',
      "`missing: 'mean'`, `center`",
      (n, p) => withHoles(uneven(n, p)),
      { ...centred, missing: 'mean' },
    ],
    ['Heavy tails (t, 2 degrees)', 'none', (n, p) => withHeavyTails(uneven(n, p)), {}],
    ['Heavy tails (t, 2 degrees)', '`center`', (n, p) => withHeavyTails(uneven(n, p)), centred],
    ['Heavy tails (t, 2 degrees)', '`center`, `scale`', (n, p) => withHeavyTails(uneven(n, p)), scaled],
    ['Poisson, mean 1', '`center`', poisson(1), centred],
    ['Poisson, mean 0.1', '`center`', poisson(0.1), centred],
    ['Poisson, mean 0.1', '`center`, `scale`', poisson(0.1), scaled],
  ];
  const rows: string[][] = [];
  for (const [noise, options, model, choices] of cases) {
    const row = [noise, options];
    for (const [n, p] of SHAPES)
      row.push(await share(2000, model(n, p), { alpha: 0.05, ...choices }, ({ rank }) => rank > 0));
    rows.push(row);
  }
  return markdownTable(['Noise', 'Options', ...SHAPES.map((shape) => shape.join('×'))], rows);
}

export async function deflation(): Promise<string> {
  const cases: [number, number, number[]][] = [
    [250, 150, [20, 2]],
    [250, 150, [100, 20, 20, 3, 2]],
    [60, 2000, [200, 12]],
  ];
  const rows: string[][] = [];
  for (const [n, p, strengths] of cases) {
    const right = (deflate: boolean) =>
      share(400, drawn(n, p, { ...UNEVEN, strengths }), { deflate }, ({ rank }) => rank === strengths.length);
    rows.push([`${n}×${p}`, strengths.join(', '), await right(false), await right(true)]);
  }
  return markdownTable(['Size', 'θ', 'Plain', 'With `deflate`'], rows);
}

export async function power(): Promise<string> {
  const cases = [
    [20, 500, 3],
    [20, 500, 4],
    [20, 500, 5],
    [60, 5000, 4],
    [60, 5000, 5],
    [200, 200, 1.4],
    [500, 20, 0.7],
  ];
  const rows: string[][] = [];
  for (const [n, p, strength] of cases) {
    const found = (choices: Choices) =>
      share(500, drawn(n, p, { strengths: [strength] }), { alpha: 0.05, ...choices }, ({ rank }) => rank > 0);
    rows.push([
      `${n}×${p}`,
      String(strength),
      await found({}),
      await found({ center: true }),
      await found({ center: true, correction: 'projection' }),
    ]);
  }
  return markdownTable(['Size', 'θ', 'Not centred', 'Centred, leverage', 'Centred, projection'], rows);
}

export async function warnings(): Promise<string> {
  const rows: string[][] = [];
  for (const strength of [0, 3]) {
    const draw = drawn(500, 300, { strengths: [strength], delta: 0.75 });
    rows.push([String(strength), await share(400, draw, {}, (result) => result.warnings.length > 0)]);
  }
  return markdownTable(['θ', 'Runs with any warning'], rows);
}
