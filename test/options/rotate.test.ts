import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { eigenvaluesOf } from '../../lib/core/methods/eigenvalues.js';
import { flippa, flippaSync, rotate, transform } from '../../lib/index.js';
import { expectRefusal, expectWithin, planted, table } from '../support/matrices.js';

// Written by R: see rotation.R there.
const cases = JSON.parse(readFileSync(join(__dirname, '../core/fixtures/rotation.json'), 'utf8'));
const few = { seed: 1, trials: 9 };

describe.each<(typeof cases)[0]>(cases)('against R, with $components components', ({ data, components, ...r }) => {
  const result = flippaSync(data, { ...few, preset: 'questionnaire', components, leading: Infinity });

  it('has the eigenvalues of the correlation matrix', () => expectWithin(result.eigenvalues, r.eigenvalues, 1e-8));

  it.each(['varimax', 'promax'] as const)('rotates by %s', (method) => {
    const rotation = rotate(result, { method });
    for (const field of ['loadings', 'variance', 'correlations']) expectWithin(rotation[field], r[method][field], 1e-6);
    expectWithin(rotation.scores.slice(0, 5), r[method].scores, 1e-6);
    expect(JSON.parse(JSON.stringify(rotation))).toEqual(rotation);
  });

  it('gives a constant column no say', () => {
    const wider = flippaSync(
      data.map((row) => [...row, 7]),
      { ...few, preset: 'questionnaire', components },
    );
    expectWithin(
      rotate(wider).loadings,
      r.varimax.loadings.map((own) => [...own, 0]),
      1e-6,
    );
  });
});

it('rotates none or one component, and refuses one without variance', async () => {
  const X = planted(30, 8, [9], { noise: 0 });
  expect(rotate(await flippa(X, { ...few, components: 0 })).loadings).toEqual([]);
  const one = await flippa(X, { ...few, components: 1 });
  expectWithin(rotate(one, { method: 'promax' }).variance, [81 / 30], 1e-9);
  await expectRefusal(async () => rotate(await flippa(X, { components: 2 })), 'INVALID_INPUT', '`components: 1`');
  await expectRefusal(() => rotate(one, { method: 'oblimin' as never }), 'INVALID_OPTION', '"promax"');
});

it('gives as many components as were chosen, and keeps the rank', async () => {
  const X = planted(90, 40, [12, 2.2]);
  const plain = await flippa(X, { ...few, deflate: true, vectors: true });
  expect([plain.rank, plain.clearRank]).toEqual([2, 2]);
  const many = await flippa(X, { ...few, deflate: true, components: 14 });
  expect([many.rank, many.loadings!.length, many.singularValues.length]).toEqual([2, 14, 14]);
  expectWithin(many.loadings!.slice(0, 2), plain.loadings, 1e-7);
  expectWithin(transform(many, X), many.scores!, 1e-7);
  const faint = await flippa(planted(90, 40, [12, 1.6]), { ...few, deflate: true, components: 'clear' });
  expect([faint.rank, faint.clearRank, faint.loadings!.length]).toEqual([2, 1, 1]);
  await expectRefusal(() => flippa(X, { components: 41 }), 'INVALID_OPTION', 'from 0 to 40');
});

it('works out eigenvalues for a stored result, and keeps them finite', async () => {
  const X = planted(40, 8, [5]);
  // Two levels of a label and the mean span two directions, not three.
  const result = await flippa(X, { ...few, preset: 'table', covariates: table(40, 2, (i, j) => Number(i % 2 === j)) });
  expectWithin(
    result.eigenvalues,
    result.singularValues.map((value) => value ** 2 / 38),
    1e-12,
  );
  expect(eigenvaluesOf({ ...result, eigenvalues: undefined as never })).toEqual(result.eigenvalues);
  const huge = await flippa(
    X.map((row) => row.map((x) => x * 1e200)),
    few,
  );
  expect(huge.eigenvalues.every(Number.isFinite)).toBe(true);
});
