import { flippa } from '../../lib/index.js';
import type { Options } from '../../types/index.js';
import { markdownTable } from '../../scripts/support/markdown.js';
import { cellCounts } from './models/counts.js';
import { genotypes } from './models/genotypes.js';
import { intensities } from './models/intensities.js';
import { changed, drawTable, list, mapCells, type Model, sum, type Table } from './models/model.js';
import { addRow, repeat, withInterval } from './runs.js';

const RUNS = 500;
const SHAPES = [
  [12, 400],
  [30, 200],
  [100, 100],
  [2000, 20],
];

type Noise = (rows: number, columns: number) => Model;

/** Indicators for two of three batches, and an age from −1 to 1. */
const design = (rows: number): Table =>
  list(rows, (i) => [Number(i % 3 === 1), Number(i % 3 === 2), (2 * i) / rows - 1]);

const withEffects: Noise = (rows, columns) =>
  changed(intensities(rows, columns), (X, random) => {
    const [covariates, effects] = [design(rows), list(columns, () => list(3, () => random.normal()))];
    return mapCells(X, (value, i, j) => value + sum(covariates[i].map((covariate, k) => covariate * effects[j][k])));
  });

const withGaps: Noise = (rows, columns) =>
  changed(withEffects(rows, columns), (X, random) => mapCells(X, (value) => (random.uniform() < 0.05 ? NaN : value)));

const CASES: [data: string, options: string, Noise, (rows: number) => Options][] = [
  ['Uneven', '`center`', intensities, () => ({ center: true, correction: 'projection' })],
  ['Uneven', '`table`', intensities, () => ({ preset: 'table' })],
  ['Uneven', '`omics`', intensities, () => ({ preset: 'omics' })],
  ['Poisson', '`counts`', (n, p) => cellCounts(n, p, 1), () => ({ preset: 'counts' })],
  ['Negative binomial', '`counts`', (n, p) => cellCounts(n, p, 1, 0.3), () => ({ preset: 'counts' })],
  ['One population', '`genotypes`', (n, p) => genotypes(n, p, [0.02]), () => ({ preset: 'genotypes' })],
  ['Batch and age', '`center`, `covariates`', withEffects, (n) => ({ center: true, covariates: design(n) })],
  ['Batch and age', '`table`, `covariates`', withEffects, (n) => ({ preset: 'table', covariates: design(n) })],
  ['Batch and age', '`omics`, `covariates`', withEffects, (n) => ({ preset: 'omics', covariates: design(n) })],
  ['Batch and age, 5% missing', '`omics`, `covariates`', withGaps, (n) => ({ preset: 'omics', covariates: design(n) })],
];

export async function projectionErrors(): Promise<string> {
  const rows: string[][] = [];
  for (const [data, label, noise, optionsFor] of CASES) {
    const row = [data, label];
    for (const [n, p] of SHAPES) {
      const [model, options] = [noise(n, p), { ...optionsFor(n), alpha: 0.05 }];
      row.push(
        withInterval(
          await repeat(RUNS, async (seed) => (await flippa(drawTable(model, seed), { ...options, seed })).rank > 0),
        ),
      );
    }
    addRow(rows, row);
  }
  return markdownTable(['Noise', 'Preset or options', ...SHAPES.map((shape) => shape.join('×'))], rows);
}
