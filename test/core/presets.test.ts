import { expect, it } from 'vitest';
import * as api from '../../lib/index.js';
import { beginRounds, endRound, runRoundTrials } from '../../lib/core/methods/staged.js';
import { runtime } from '../../lib/backends/node.js';
import { expectRefusal, expectResult, planted, random, table } from '../support/matrices.js';

const { flippa } = api;
const X = planted(60, 90, [12, 5]).map((row) => row.map((x, j) => 3 * x + j));
const counts = planted(60, 90, [6]).map((row) => row.map((x, j) => (j === 4 ? 0 : Math.round(Math.exp(1 + 4 * x)))));
const covariates = table(60, 2, (i, j) => (j === 0 ? i % 2 : 1990 + random(i).normal()));
const few = { seed: 1, trials: 6 };

it('refuses data that its options cannot work on, by their place in the input', async () => {
  const negative = counts.map((row, i) => row.map((x, j) => (i === 5 && j === 8 ? -1 : x)));
  await expect(flippa(negative, { preset: 'counts' })).rejects.toMatchObject({
    code: 'INVALID_INPUT',
    row: 5,
    column: 8,
  });
  // Column 4 is dropped first.
  const missing = negative.map((row) => row.map((x) => (x < 0 ? NaN : x)));
  await expect(flippa(missing, { preset: 'counts' })).rejects.toMatchObject({
    code: 'INVALID_INPUT',
    row: 5,
    column: 8,
  });
  await expectRefusal(() => flippa(counts, { minNonZeros: 61 }), 'INVALID_INPUT', '`minNonZeros`');
  await expectRefusal(() => flippa(covariates, { covariates }), 'INVALID_OPTION', 'explain every column');
  await expectRefusal(() => api.permpa(X, { covariates }), 'INVALID_OPTION', 'PermPA');
});

it.each([1e200, 1e-200])('keeps its ranks when the data are scaled by %f', async (factor) => {
  for (const preset of ['table', 'omics'] as const) {
    const scaled = X.map((row) => row.map((x) => x * factor));
    expectResult(await flippa(scaled, { ...few, preset }), await flippa(X, { ...few, preset }));
  }
});

it.each<[number[][], object]>([
  [X, { center: true, deflate: true }],
  [X, { preset: 'table', covariates }],
  [counts, { preset: 'counts' }],
])('gives the same result in stages on alternate backends, case %#', async (data, own) => {
  const options = { ...few, ...own };
  const [here, there] = [options, { ...options, backend: 'pure' }];
  let stage = await beginRounds(runtime, data, here);
  for (let turn = 0; 'checkpoint' in stage; turn++) {
    const checkpoint = structuredClone(stage.checkpoint);
    const values = [
      ...(await runRoundTrials(runtime, data, here, checkpoint, 0, 2)),
      ...(await runRoundTrials(runtime, data, there, checkpoint, 2, 6)),
    ];
    stage = await endRound(runtime, data, turn % 2 ? here : there, checkpoint, values);
  }
  const expected = await flippa(data, options);
  expect(expected.rounds.length).toBeGreaterThan(1);
  expectResult(stage.result, expected);
});

it('keeps the factors finite and the backends equal where a column is nearly empty', async () => {
  const data = planted(300, 20, [12, 6]).map((row, i) => row.map((x, j) => (j < 3 ? Number(i === j) : x)));
  const options = { ...few, preset: 'omics', vectors: true };
  const [here, there] = [await flippa(data, options), await flippa(data, { ...options, backend: 'pure' })];
  const scales = here.preparation.rowScales;
  // The rows' noise is even, and unbounded steps would spread their scales over 1e30.
  expect(Math.max(...scales) / Math.min(...scales)).toBeLessThan(1000);
  expectResult(there, here);
});
