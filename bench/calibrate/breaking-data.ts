import type { Random } from '../../lib/simulate/random.js';
import { kind, type Kind } from './kind.js';
import { cellCounts } from './models/counts.js';
import { genotypes } from './models/genotypes.js';
import { censored, inColumnRuns, intensities, inTimeOrder, withRelatedRows } from './models/intensities.js';
import { changed, list, mapCells, type Model, sum } from './models/model.js';
import { answers, FIVE_POINT, inMixedUnits, onScale, SKEWED_FIVE_POINT } from './models/questionnaire.js';

const survey = inMixedUnits(answers({ people: 400, factors: 3, items: 5 }));

const surveyWith = (more: (row: number[], random: Random) => number[]): Model =>
  changed(survey, (X, random) => X.map((row) => [...row, ...more(row, random)]));

function oneHot(_: number[], random: Random): number[] {
  const level = Math.floor(4 * random.uniform());
  return list(4, (k) => Number(k === level));
}

/** In percent, to one decimal. */
function shares(_: number[], random: Random): number[] {
  const parts = list(3, () => random.gamma(3));
  return parts.map((part) => Math.round((1000 * part) / sum(parts)) / 10);
}

const THREE_PAIRS: [number, number][] = [
  [4, 31],
  [10, 11],
  [50, 77],
];

/** Data that break the presets, under the warning that should say so. */
export const WARNED_DATA = {
  CORRELATED_COLUMNS: [
    kind('table', 'Linked variants without blocks', 0, genotypes(80, 1500, [0.02], 0.9)),
    kind('genotypes', 'Linkage half as long as the blocks', 0, genotypes(120, 3000, [0.02], 0.98)),
    kind('omics', 'Five correlated peptides a protein', 0, intensities(40, 600, [], inColumnRuns(5, 0.6))),
  ],
  CORRELATED_ROWS: [
    kind('table', 'Time order, tall', 0, intensities(300, 30, [], inTimeOrder(0.8))),
    kind('omics', 'Time order, square', 0, intensities(200, 200, [], inTimeOrder(0.8))),
    kind('omics', 'Time order, wide', 0, intensities(60, 600, [], inTimeOrder(0.8))),
  ],
  DEPENDENT_COLUMNS: [
    kind(
      'table',
      'A copied column',
      3,
      surveyWith((row) => [1.8 * row[2] + 32]),
    ),
    kind('table', 'A one-hot set', 3, surveyWith(oneHot)),
    kind('table', 'Shares that sum to 100', 3, surveyWith(shares)),
  ],
  CENSORED_COLUMNS: [
    kind('omics', 'A fifth of the cells at a detection limit', 2, censored(intensities(60, 500, [8, 3]), 0.2)),
  ],
  LOCALIZED_COMPONENT: [
    kind(
      'omics',
      'A sample entered twice',
      2,
      changed(intensities(60, 500, [8, 3]), (X) => [...X, X[7]]),
    ),
    kind('omics', 'Three technical replicates', 0, intensities(80, 600, [], withRelatedRows(THREE_PAIRS, 0.9))),
    kind('omics', 'Three pairs of siblings', 0, intensities(150, 1500, [], withRelatedRows(THREE_PAIRS, 0.5))),
  ],
} satisfies Record<string, Kind[]>;

const changedCells = (model: Model, change: (value: number, random: Random, i: number, j: number) => number): Model =>
  changed(model, (X, random) => mapCells(X, (value, i, j) => change(value, random, i, j)));

const logIntensities = intensities(60, 500, [8, 3]);
const fourFactors = answers({ people: 1000, factors: 4, items: 8 });

/** Twenty more factors, each of which adds a little to every item. */
const withMinorFactors = (model: Model): Model =>
  changed(model, (X, random) => {
    const loadings = list(20, () => X[0].map(() => 0.08 * random.normal()));
    return X.map((row) => {
      const scores = loadings.map(() => random.normal());
      return row.map((value, j) => value + sum(scores.map((score, k) => score * loadings[k][j])));
    });
  });

const logNormalised = (model: Model): Model =>
  changed(model, (X) =>
    X.map((row) => {
      const depth = sum(row);
      return row.map((count) => Math.log1p((1e4 * count) / depth));
    }),
  );

const everyRowInPairs = list(20, (k): [number, number] => [2 * k, 2 * k + 1]);
const shuffledColumns = (model: Model): Model =>
  changed(model, (X, random) => {
    const keys = X[0].map(() => random.uniform());
    const order = [...keys.keys()].sort((a, b) => keys[a] - keys[b]);
    return X.map((row) => order.map((j) => row[j]));
  });

/** Harder data, for which no warning was made. Some break the presets and some do not. */
export const UNWARNED_DATA: Kind[] = [
  kind(
    'table',
    'Twenty minor factors beside three',
    3,
    withMinorFactors(answers({ people: 2000, factors: 3, items: 10 })),
  ),
  kind('table', 'Factors of three items', 4, answers({ people: 300, factors: 4, items: 3 })),
  kind('table', 'Few people', 3, answers({ people: 50, factors: 3, items: 5 })),
  kind('table', 'Factors correlated 0.85', 3, answers({ people: 300, factors: 3, items: 5, correlation: 0.85 })),
  kind('table', 'Loadings from 0.3 to 0.95', 3, answers({ people: 1000, factors: 3, items: 6, loadings: [0.3, 0.95] })),
  kind('table', 'Many skewed answers', 4, onScale(answers({ people: 5000, factors: 4, items: 8 }), SKEWED_FIVE_POINT)),
  kind(
    'table',
    'Yes or no, very easy and very hard items',
    4,
    changedCells(fourFactors, (x, _, __, j) => Number(x > (j % 2 ? 1.3 : -1.3))),
  ),
  kind(
    'table',
    'A fifth missing at random',
    4,
    changedCells(onScale(fourFactors, FIVE_POINT), (x, random) => (random.uniform() < 0.2 ? NaN : x)),
  ),
  kind(
    'table',
    'Half of the people skip the same items',
    4,
    changedCells(fourFactors, (x, _, i, j) => (i % 2 && j % 8 < 4 ? NaN : x)),
  ),
  kind(
    'table',
    'Lognormal measurements, not logged',
    4,
    changedCells(fourFactors, (x) => Math.exp(1.5 * x)),
  ),
  kind(
    'omics',
    'A group of one sample',
    1,
    changedCells(intensities(30, 500), (x, random, i) => x + (i ? 0 : random.normal())),
  ),
  kind('omics', 'Every sample measured twice', 0, intensities(40, 600, [], withRelatedRows(everyRowInPairs, 0.8))),
  kind('omics', 'Correlated peptides in any order', 0, shuffledColumns(intensities(40, 600, [], inColumnRuns(5, 0.6)))),
  kind(
    'omics',
    'Intensities, not logged',
    2,
    changedCells(logIntensities, (x) => 2 ** x),
  ),
  kind(
    'omics',
    'A fifth missing at random',
    2,
    changedCells(logIntensities, (x, random) => (random.uniform() < 0.2 ? NaN : x)),
  ),
  kind(
    'omics',
    'Low values often missing',
    2,
    changedCells(logIntensities, (x, random) => (x < 7 && random.uniform() < 0.5 ? NaN : x)),
  ),
  kind('omics', 'Six samples', 1, intensities(6, 1000, [8])),
  kind('omics', 'A questionnaire', 3, answers({ people: 400, factors: 3, items: 5 })),
  kind('omics', 'Logarithms of normalised counts', 2, logNormalised(cellCounts(200, 400, 3))),
  kind('counts', 'Strongly overdispersed', 2, cellCounts(200, 400, 3, 2)),
  kind(
    'counts',
    'A third of the counts lost',
    2,
    changedCells(cellCounts(200, 400, 3), (x, random) => (random.uniform() < 1 / 3 ? 0 : x)),
  ),
  kind('genotypes', 'Linked variants in any order', 0, shuffledColumns(genotypes(80, 1500, [0.02], 0.9))),
];
