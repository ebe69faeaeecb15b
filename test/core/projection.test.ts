import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { blockFlippa, denoise, findRank, flippa, flippaSync } from '../../lib/index.js';
import { expectResult, expectWithin, toSparse } from '../support/matrices.js';

// Written by fixtures/projection_cases.py, from a plain NumPy version of the method.
const { matrices, covariates, cases } = JSON.parse(readFileSync(join(__dirname, 'fixtures/projection.json'), 'utf8'));

// The other solvers are LAPACK's, whatever the kernels, and settings are read above the backends.
const onOtherKernels = !!process.env.FLIPPA_OTHER_KERNELS;
const repeatsSettings = !onOtherKernels && process.env.FLIPPA_BACKEND !== 'pure';

const decoded = ({ digits, multiples, unit }): number[][] =>
  digits?.map((row: string) => [...row].map((digit) => parseInt(digit, 36))) ??
  multiples.map((row) => row.map((multiple) => (multiple === null ? NaN : multiple * unit)));

/** The same cells in each other form that holds them exactly. */
function otherForms(X: number[][]) {
  const [shape, cells] = [{ rows: X.length, columns: X[0].length }, X.flat()];
  const bytes = Int8Array.from(cells, (x) => (Number.isNaN(x) ? -128 : x));
  const fitsBytes = cells.every((x, k) => Number.isNaN(x) || x === bytes[k]);
  return [
    toSparse(X),
    { ...shape, data: Float32Array.from(cells) },
    ...(fitsBytes ? [{ ...shape, data: bytes, missingValue: -128 }] : []),
  ];
}

function expectAnswer(result, expected) {
  expectResult(result, expected);
  const { clearRank, droppedRows, droppedColumns, rounds, denoised } = expected;
  expect(result).toMatchObject({
    clearRank,
    droppedRows,
    droppedColumns,
    rounds: rounds.map(({ kept }) => ({ kept })),
  });
  rounds.forEach(({ cutoff }, k) => expectWithin(result.rounds[k].cutoff, cutoff, 1e-5 * cutoff));
  if (denoised) expectWithin(denoise(result), denoised, 1e-6 * Math.max(...denoised.flat().map(Math.abs)));
}

describe.each<(typeof cases)[0]>(cases)('against NumPy: $name', ({ matrix, options: stored, expected }) => {
  const X = decoded(matrices[matrix]);
  const options = { ...stored, covariates: covariates[stored.covariates] };
  // A full decomposition of every trial of the one large matrix takes seconds in TypeScript.
  const isLarge = X.length * X[0].length > 100_000;
  const solvers = isLarge || onOtherKernels ? (['lanczos'] as const) : (['svd', 'gram', 'lanczos'] as const);

  it.each(solvers)('with the solver %s', async (solver) => {
    const result = await flippa(X, { ...options, solver });
    expectAnswer(result, expected);
    expect(result.solver).toBe(solver);
  });

  it('from sparse cells, single precision and bytes', async () => {
    for (const form of otherForms(X)) expectAnswer(await flippa(form, options), expected);
  });

  it('with the automatic solver, and again from its settings', async () => {
    const result = await flippa(X, options);
    expectAnswer(result, expected);
    if (repeatsSettings) expect(flippaSync(X, JSON.parse(JSON.stringify(result.settings)))).toEqual(result);
  });

  it('by findRank', async () => {
    const { rank, rounds } = await findRank(X, { ...options, vectors: undefined });
    expect({ rank, rounds }).toEqual({ rank: expected.rank, rounds: expected.rounds.map(({ kept }) => ({ kept })) });
  });

  if (options.blocks && !options.preset) {
    it('by blockFlippa', async () => expectAnswer(await blockFlippa(X, options), expected));
  }
});
