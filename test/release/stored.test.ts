// What users stored must open in every later release. Add fixtures for a new format; never rewrite these.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import * as native from '../../lib/index.js';
import { readMatrix } from '../../lib/io/index.js';
import { report, screePlot } from '../../lib/plot/index.js';
import * as pure from '../../lib/pure.js';
import { expectResult, expectWithin } from '../support/matrices.js';
import { reference } from '../support/reference.js';

const load = (name) => JSON.parse(readFileSync(join(__dirname, 'fixtures', `${name}.json`), 'utf8'));
const [X, stored, shards] = ['data', 'result-v1', 'shards-v1'].map(load);

describe.each([
  ['flippa', native],
  ['flippa/pure', pure],
])('%s', (_, api) => {
  it('repeats a stored result from its settings', async () => {
    const again = await api.blockFlippa(X, stored.settings);
    expectResult(again, stored);
    expect(again).toMatchObject({ settings: stored.settings, method: stored.method, droppedRows: stored.droppedRows });
    expectWithin(api.denoise(stored), api.denoise(again), 1e-8);
    expectWithin(api.transform(stored, X), stored.scores, 1e-9);
  });

  it.each(['flippa', 'permpa'])('merges stored shards of %s, alone and beside a new one', async (method) => {
    const [first, { settings, start, end }] = shards[method];
    const expected = reference(method, X, settings);
    expectResult(await api.mergeTrials(X, shards[method]), expected);
    expectResult(
      await api.mergeTrials(X, [first, await api.runTrials(X, { ...settings, method, start, end })]),
      expected,
    );
  });
});

it('draws a stored result', () => {
  expect(screePlot(stored)).toMatch(/^<svg/);
  expect(report(stored)).toContain(`seed ${stored.settings.seed}`);
});

describe.each([
  ['flippa', native],
  ['flippa/pure', pure],
])('%s opens what 036b579 stored', (_, api) => {
  const [result, released] = ['036b579/result', '036b579/shards'].map(load);
  const readData = () => readMatrix(join(__dirname, 'fixtures/036b579/data.csv'), { exclude: 'site' });

  function expectStored(actual) {
    expectResult(actual, result);
    expect(actual).toMatchObject({ settings: result.settings, method: result.method, rows: 48, columns: 12 });
    for (const field of ['scores', 'loadings', 'explainedVariance']) expectWithin(actual[field], result[field], 1e-8);
  }

  it('repeats the result from its settings', async () => {
    expectStored(await api.flippa(await readData(), result.settings));
  });

  it('merges the shards into that result, alone and beside a new one', async () => {
    const data = await readData();
    expectStored(await api.mergeTrials(data, released));
    const [{ settings, method, start, end }, ...others] = released;
    const redone = await api.runTrials(data, { ...settings, method, start, end });
    expectStored(await api.mergeTrials(data, [redone, ...others]));
  });

  it('transforms and denoises with the result', async () => {
    expectWithin(api.transform(result, await readData()), result.scores, 1e-9);
    const { columnMeans, columnScales } = result.preparation;
    const rankOne = result.scores.map(([score]) =>
      result.loadings[0].map((loading, j) => score * loading * columnScales[j] + columnMeans[j]),
    );
    expectWithin(api.denoise(result), rankOne, 1e-9);
  });

  it('draws the result', () => {
    expect(screePlot(result)).toMatch(/^<svg/);
    expect(report(result)).toContain('seed 7');
  });
});

describe.each([
  ['flippa', native],
  ['flippa/pure', pure],
])('%s opens what 5dbc330 stored', (_, api) => {
  const [result, released, merged] = ['result', 'shards', 'merged'].map((name) => load(`5dbc330/${name}`));
  const readData = () => readMatrix(join(__dirname, 'fixtures/036b579/data.csv'), { exclude: 'site' });

  it('repeats the result from its settings, and works with either', async () => {
    const data = await readData();
    const again = await api.flippa(data, result.settings);
    expectResult(again, result);
    expect(again.settings).toEqual(result.settings);
    expectWithin([again.scores!, again.loadings!], [result.scores, result.loadings], 1e-8);
    expectWithin(api.transform(result, data, { covariates: result.settings.covariates }), result.scores, 1e-9);
    expectWithin(api.denoise(result), api.denoise(again), 1e-8);
    expectWithin(api.rotate(result).loadings, api.rotate(again).loadings, 1e-8);
  });

  it('merges the shards, alone and beside a new one', async () => {
    const data = await readData();
    const [{ settings, method, start, end }, ...others] = released;
    const redone = await api.runTrials(data, { ...settings, method, start, end });
    expect(redone.formatVersion).toBe(2);
    for (const shards of [released, [redone, ...others]]) expectResult(await api.mergeTrials(data, shards), merged);
  });

  it('draws the results', () => {
    for (const own of [result, merged]) expect(report(own)).toContain(`seed ${own.settings.seed}`);
  });
});
