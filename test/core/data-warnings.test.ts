import { describe, expect, it } from 'vitest';
import { flippa } from '../../lib/index.js';
import { spreadOver } from '../../lib/core/methods/data-warnings/sample.js';
import { followAdvice, warnsOfData } from '../../bench/calibrate/advice.js';
import { cellCounts } from '../../bench/calibrate/models/counts.js';
import { genotypes } from '../../bench/calibrate/models/genotypes.js';
import {
  censored,
  inColumnRuns,
  intensities,
  inTimeOrder,
  withRelatedRows,
} from '../../bench/calibrate/models/intensities.js';
import { drawTable, mapCells, type Model } from '../../bench/calibrate/models/model.js';
import { answers, onScale, SKEWED_FIVE_POINT } from '../../bench/calibrate/models/questionnaire.js';
import { random, table } from '../support/matrices.js';

const draw = (model: Model) => drawTable(model, 1);
const survey = draw(answers({ people: 200, factors: 2, items: 5 }));
const surveyWith = (more: (row: number[], i: number) => number[]) => survey.map((row, i) => [...row, ...more(row, i)]);
const samples = draw(intensities(40, 200, [8, 4]));
const { uniform, normal } = random(1);

const warningOf = async (X: number[][], options, code: string) =>
  (await flippa(X, { seed: 1, ...options })).warnings.find((warning) => warning.code === code);

function shares() {
  const parts = [uniform(), uniform(), uniform()];
  return parts.map((part) => Math.round((100 * part) / (parts[0] + parts[1] + parts[2])));
}

describe('data that break the presets', () => {
  const twins = mapCells(draw(intensities(900, 30)), (x, i, j) => (j === 5 || j === 21 ? x + 3 * Math.sin(i * i) : x));
  const cases: [string, string, 'table' | 'omics' | 'genotypes', number[][], number, RegExp][] = [
    [
      'CORRELATED_COLUMNS',
      'peptides',
      'omics',
      draw(intensities(24, 400, [], inColumnRuns(5, 0.6))),
      0,
      /`blocks.columns: \d+`/,
    ],
    [
      'CORRELATED_COLUMNS',
      'linkage longer than the blocks',
      'genotypes',
      draw(genotypes(30, 900, [0.02], 0.95)),
      0,
      /beyond their blocks/,
    ],
    [
      'CORRELATED_ROWS',
      'a tall time series',
      'table',
      draw(intensities(200, 20, [], inTimeOrder(0.8))),
      0,
      /blockFlippa with `blocks.rows: \d+`/,
    ],
    [
      'CORRELATED_ROWS',
      'a wide time series',
      'table',
      draw(intensities(60, 300, [], inTimeOrder(0.8))),
      0,
      /`blocks.rows: 12`/,
    ],
    [
      'DEPENDENT_COLUMNS',
      'a copy in other units',
      'table',
      surveyWith((row) => [32 + 1.8 * row[2]]),
      2,
      /Leave out column 10 .* from column 2 /,
    ],
    [
      'DEPENDENT_COLUMNS',
      'a total before its parts',
      'table',
      survey.map((row) => [row[0] + row[1] + row[7], ...row]),
      2,
      /Leave out column 0 /,
    ],
    [
      'DEPENDENT_COLUMNS',
      'a one-hot set',
      'table',
      surveyWith((_, i) => [0, 1, 2].map((k) => Number(i % 3 === k))),
      2,
      /Leave out columns 10, 11, 12 /,
    ],
    ['DEPENDENT_COLUMNS', 'rounded shares', 'table', surveyWith(shares), 2, /Leave out columns 10, 11, 12 /],
    [
      'CENSORED_COLUMNS',
      'a detection limit',
      'omics',
      draw(censored(intensities(40, 200, [8, 4]), 0.2)),
      2,
      /every such column/,
    ],
    [
      'CENSORED_COLUMNS',
      'one floor',
      'table',
      mapCells(survey, (x, _, j) => (j === 3 ? Math.max(0, x) : x)),
      2,
      /^In column 3 /,
    ],
    ['LOCALIZED_COMPONENT', 'a sample entered twice', 'omics', [...samples, samples[7]], 2, /from rows 7, 40 /],
    [
      'LOCALIZED_COMPONENT',
      'a replicate',
      'omics',
      draw(intensities(60, 400, [], withRelatedRows([[4, 31]], 0.9))),
      0,
      /from rows 4, 31 /,
    ],
    ['LOCALIZED_COMPONENT', 'two columns that agree', 'table', twins, 0, /from columns 5, 21 /],
  ];

  it.each(cases)('%s: %s, with a remedy that works', async (code, _, preset, X, rank, words) => {
    const warning = (await warningOf(X, { preset }, code))!;
    expect(warning?.message).toMatch(words);
    const remedied = await followAdvice(X, { preset, seed: 1 }, warning);
    expect(remedied.rank).toBe(rank);
    expect(remedied.warnings.map((given) => given.code)).not.toContain(code);
  });

  it('pairs each of several samples that were entered twice with its copy', async () => {
    const warning = await warningOf([...samples, samples[4], samples[31]], { preset: 'omics' }, 'LOCALIZED_COMPONENT');
    expect(warning?.message.replaceAll(' (counting from 0)', '')).toContain('row 4 with row 40; row 31 with row 41.');
  });

  it('advises differences for random walks', async () => {
    const levels = Array(8).fill(100);
    const prices = table(200, 8, (_, j) => (levels[j] += normal()));
    expect((await warningOf(prices, { preset: 'table' }, 'CORRELATED_ROWS'))?.message).toContain('differences');
  });

  it('tells a component of difficulty from a second trait', async () => {
    const items = (traits: number) => {
      const people = table(1000, traits, () => normal());
      return table(1000, 20, (i, j) =>
        Number(people[i][j % traits] + 0.5 * normal() > (traits > 1 ? 0.3 : 1) * (j / 5 - 2)),
      );
    };
    expect((await warningOf(items(1), { preset: 'table' }, 'ITEM_DIFFICULTY'))?.message).toMatch(/^Component 2 /);
    expect((await warningOf(items(2), { preset: 'table' }, 'ITEM_DIFFICULTY'))?.message ?? '').not.toMatch(
      /^Component 2 /,
    );
  });

  it("gives the input's places when rows and columns are dropped", async () => {
    const padded = (X: number[][]) => [X[0].map(() => 0), ...X].map((row) => [0, ...row]);
    const [copied, twice] = [padded(surveyWith((row) => [row[2]])), padded([...samples, samples[7]])];
    expect(await warningOf(copied, { preset: 'table', minNonZeros: 1 }, 'DEPENDENT_COLUMNS')).toMatchObject({
      column: 11,
    });
    expect(await warningOf(twice, { preset: 'omics', minNonZeros: 1 }, 'LOCALIZED_COMPONENT')).toMatchObject({
      row: 8,
    });
  });

  it('finds a copy among missing cells, and at any magnitude', async () => {
    const X = mapCells(
      surveyWith((row) => [row[2]]),
      (x) => (uniform() < 0.05 ? NaN : x),
    );
    for (const unit of [1e-200, 1, 1e200]) {
      const warning = await warningOf(
        mapCells(X, (x) => x * unit),
        { preset: 'table', trials: 10 },
        'DEPENDENT_COLUMNS',
      );
      expect(warning).toMatchObject({ column: 10 });
    }
  });

  it('leaves calls with the leverage correction as they were', async () => {
    expect(
      warnsOfData(
        await flippa(
          surveyWith((row) => [row[2]]),
          { center: true, scale: true, seed: 1 },
        ),
      ),
    ).toBe(false);
  });
});

describe('sound data', () => {
  const groupMeans = table(10, 300, normal);
  const rare = new Set(spreadOver(1000, 8192 / 32).subarray(0, 2));
  const missed = [...Array(1000).keys()].filter((i) => !spreadOver(1000, 8192 / 32).includes(i));
  const cases: [string, string, number[][]][] = [
    ['a questionnaire', 'table', survey],
    ['skewed answers', 'table', draw(onScale(answers({ people: 200, factors: 1, items: 8 }), SKEWED_FIVE_POINT))],
    ['log intensities', 'omics', samples],
    ['strong components in few columns', 'omics', draw(intensities(200, 30, [30, 8]))],
    [
      'triplicates sorted by group',
      'omics',
      table(30, 300, (i, j) => groupMeans[Math.floor(i / 3)][j] + 0.3 * normal()),
    ],
    ['counts', 'counts', draw(cellCounts(80, 250, 2))],
    ['linkage that the blocks hold', 'genotypes', draw(genotypes(30, 1500, [0.02], 0.7))],
    [
      'precise measurements of two quantities',
      'table',
      survey.map((row) => row.map((_, j) => j * row[0] + row[9] + 1e-3 * normal())),
    ],
    ['two quantities without noise', 'table', survey.map((row) => row.map((_, j) => j * row[0] + row[9]))],
    [
      'rare answers that agree in a sample of the rows',
      'table',
      table(1000, 32, (i, j) => (j > 1 ? normal() : Number(rare.has(i) || missed.indexOf(i) % 40 === j))),
    ],
  ];

  it.each(cases)('gives no warning for %s', async (_, preset, X) => {
    const result = await flippa(X, { preset, seed: 1, trials: 30 } as object);
    expect(warnsOfData(result), JSON.stringify(result.warnings)).toBe(false);
  });
});
