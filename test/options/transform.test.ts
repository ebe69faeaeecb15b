// `transform` uses no backend, so these run once.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Random } from '../../lib/simulate/random.js';
import { flippa, transform } from '../../lib/index.js';
import { readMatrix } from '../../lib/io/index.js';
import { expectRefusal, expectWithin, planted, random, table } from '../support/matrices.js';

const few = { seed: 1, trials: 6 };
const X = planted(60, 90, [12, 5]).map((row) => row.map((x, j) => 3 * x + j));
const holes = X.map((row, i) => row.map((x, j) => ((i + 3 * j) % 17 === 0 ? NaN : x)));
const counts = planted(60, 90, [6]).map((row) => row.map((x, j) => (j === 4 ? 0 : Math.round(Math.exp(1 + 4 * x)))));
const covariates = table(60, 2, (i, j) => (j === 0 ? i % 2 : 1990 + random(i).normal()));

/** As a server would keep it: through JSON, and without anything that has an entry for each row. */
const stored = (result) =>
  JSON.parse(JSON.stringify(result, (key, value) => (['scores', 'rowScales'].includes(key) ? undefined : value)));

const length = (vector: number[]) => Math.hypot(...vector);
const distance = (a: number[], b: number[]) => length(a.map((x, k) => x - b[k]));

/** Cells of three types, in turn, at very different depths. */
function cells(rows: number, genes: number) {
  const draws = new Random(1, 'counts');
  const levels = table(1, genes, () => Math.exp(draws.normal()))[0];
  const profiles = table(3, genes, (_, j) => levels[j] * Math.exp(0.6 * draws.normal()));
  return table(rows, 1, () => Math.exp(0.5 * draws.normal())).map(([depth], i) =>
    profiles[i % 3].map((mean) => draws.poisson(depth * mean)),
  );
}

/** Log intensities of three groups, with a level and a noise level for each sample. */
function intensities(rows: number, columns: number) {
  const { normal } = random(2);
  const [means, ...groups] = table(4, columns, normal);
  return table(rows, 2, normal).map(([level, noise], i) =>
    means.map((mean, j) => 20 + 3 * mean + level + 0.6 * groups[i % 3][j] + Math.exp(0.4 * noise) * normal()),
  );
}

it.each<[number[][], object]>([
  [holes, { preset: 'table', covariates }],
  [holes, { preset: 'questionnaire' }],
  [X, { covariates }],
  [X, { center: 'profile' }],
  [X, { center: 'both', correction: 'projection' }],
  [counts, { center: 'totals', minNonZeros: 5, covariates }],
  [counts, { center: 'both', minNonZeros: 5 }],
  [counts, { preset: 'counts', scale: 'totals', covariates }],
])('gives the analysed rows their scores, case %#', async (data, options) => {
  const result = await flippa(data, { ...few, ...options, vectors: true });
  expect(result.rank).toBeGreaterThan(0);
  expect(result.loadings[0]).toHaveLength(90);
  const given = { covariates: result.settings.covariates?.slice(10, 20) };
  expectWithin(transform(stored(result), data.slice(10, 20), given), result.scores.slice(10, 20), 1e-8);
});

describe.each<[string, number[][], object]>([
  ['counts', cells(150, 200), {}],
  ['counts', cells(90, 200), { covariates }],
  ['counts', cells(630, 40), {}],
  ['omics', intensities(90, 200), { covariates }],
  ['omics', intensities(48, 600), {}],
])('under %s, case %#', async (preset, all, options) => {
  const [data, fresh] = [all.slice(0, -30), all.slice(-30)];
  const result = await flippa(data, { ...few, preset: preset as never, ...options, vectors: true });

  it('brings each analysed row back within a tenth of its scores', () => {
    expect(result.rank).toBeGreaterThanOrEqual(2);
    const again = transform(stored(result), data, options);
    const errors = result.scores.map((scores, i) => distance(scores, again[i]) / length(scores));
    expect(Math.max(...errors)).toBeLessThan(0.1);
  });

  it('puts new rows with their own type', () => {
    const centres = [0, 1, 2].map((type) => {
      const own = result.scores.filter((_, i) => i % 3 === type);
      return own[0].map((_, k) => own.reduce((sum, scores) => sum + scores[k] / own.length, 0));
    });
    const given = 'covariates' in options ? { covariates: covariates.slice(30) } : {};
    const nearest = transform(stored(result), fresh, given).map((scores) => {
      const distances = centres.map((centre) => distance(centre, scores));
      return distances.indexOf(Math.min(...distances));
    });
    expect(nearest).toEqual(fresh.map((_, i) => i % 3));
  });
});

describe('by the names of the columns', async () => {
  const names = ['a', 'b', 'c', 'd', 'e'];
  const data = planted(40, 5, [9]);
  const objects = data.map((row) => Object.fromEntries(row.map((x, j) => [names[j], x])));
  const result = await flippa(objects, { ...few, preset: 'table', components: 2 });
  const [gap] = transform(result, [data[0].with(1, NaN)]);
  function readText(lines: unknown[][]) {
    const folder = mkdtempSync(join(tmpdir(), 'flippa-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    writeFileSync(join(folder, 'new.csv'), lines.map((line) => `${line.join()}\n`).join(''));
    return readMatrix(join(folder, 'new.csv'));
  }

  it('in any order, and beside others', async () => {
    const reversed = [names, ...data].map((row) => row.toReversed());
    expectWithin(transform(result, await readText(reversed)), result.scores!, 1e-9);
    const wider = reversed.map((row, i) => [...row, i ? Math.sin(i) : 'other']);
    expectWithin(transform(result, await readText(wider)), result.scores!, 1e-9);
  });

  it('for one row with a gap', async () => {
    expectWithin(transform(result, await readText([names, (data[0] as unknown[]).with(1, '')])), gap, 1e-9);
    expectWithin(transform(result, [{ ...objects[0], b: null }]), gap, 1e-9);
  });

  it('or else by position, unless they are a table', async () => {
    expectWithin(transform(result, await readText([[...'vwxyz'], ...data])), result.scores!, 1e-9);
    await expectRefusal(() => transform(result, [{ a: 1, b: 2, c: 3, d: 4, z: 5 }]), 'INVALID_INPUT', '"e"');
  });
});

it('says why it has no answer', async () => {
  const adjusted = await flippa(X, { ...few, covariates, vectors: true });
  await expectRefusal(() => transform(adjusted, X), 'INVALID_OPTION', 'had 2 `covariates`, and the new rows have 0');
  const weights = table(60, 90, () => 1);
  const weighted = await flippa(X, { ...few, weights, center: true, vectors: true });
  await expectRefusal(() => transform(weighted, X), 'INVALID_OPTION', 'Give the new rows theirs');
  await expectRefusal(() => transform(adjusted, X, { covariates, weights }), 'INVALID_OPTION', 'had no `weights`');
  const released = stored(await flippa(X, { ...few, preset: 'omics', vectors: true }));
  released.preparation.effects.weights = [];
  await expectRefusal(() => transform(released, X), 'INVALID_INPUT', 'Run the analysis again');
});
