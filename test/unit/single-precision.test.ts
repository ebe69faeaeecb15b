// The WebAssembly kernels, on the matrices that are hardest for them. The expected values come from the 'svd' solver,
// which runs in plain double-precision loops, and which pure-backend.test.ts holds to ml-matrix.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { usesSimd } from '../../lib/backends/pure/simd/arena.js';
import { largestEigenvalue, lastEntry } from '../../lib/backends/pure/tridiagonal.js';
import type { Dataset, TrialsRequest } from '../../types/backend.js';
import { basis, counts, expectClose, flat, prepare, range, reportOf, run, TRIALS, viewOf } from '../support/backend.js';
import { random, table } from '../support/matrices.js';

const NONE = new Float64Array(0);

/** The largest error of Lanczos, held and lean, as a share of each trial's first value. */
function worstError(dataset: Dataset, options: Partial<TrialsRequest> = {}): number {
  const request = { ...TRIALS, trials: range(3), ...options };
  const exact = run(dataset.trials({ ...request, solver: 'svd' }));
  const errors = [false, true].flatMap((lean) =>
    [...run(dataset.trials({ ...request, lean }))].map(
      (value, k) => Math.abs(value - exact[k]) / (exact[k - (k % request.count)] || 1),
    ),
  );
  return Math.max(...errors);
}

it('runs the kernels', () => {
  expect(usesSimd()).toBe(true);
  // Single precision shows in the digits that Lanczos in double precision gets right when its basis is full.
  const error = worstError(prepare(counts(50, 5), 'float64', { scale: true }).dataset);
  expect(error).toBeGreaterThan(1e-10);
  expect(error).toBeLessThan(1e-6);
});

describe.each([
  { rows: 333, columns: 251, forms: ['dense', 'gram'] },
  { rows: 251, columns: 333, forms: ['dense', 'gram'] },
  { rows: 407, columns: 403, forms: ['dense', 'panels'] },
  { rows: 403, columns: 407, forms: ['dense', 'panels'] },
  { rows: 1500, columns: 27, forms: ['gram', 'gram'] },
  { rows: 27, columns: 1500, forms: ['gram', 'gram'] },
])('at $rows×$columns', ({ rows, columns, forms }) => {
  it(`takes the routes ${forms.join(' and ')}, within 10⁻⁶ under every null model`, () => {
    const { dataset, X } = prepare(counts(rows, columns), 'int8', { centerColumns: true });
    const trials = range(rows * columns > 1e5 ? 1 : 2);
    expect(worstError(dataset, { trials, kind: 'shuffles' })).toBeLessThan(1e-6);
    dataset.setNoise({ view: viewOf(X, 3).view, rowBasis: flat(basis(rows, 2)), columnBasis: flat(basis(columns, 3)) });
    for (const lean of [false, true]) {
      const report = reportOf(dataset, { trials, lean });
      expect(report).toMatchObject({ route: forms[+lean], redone: 0 });
      expect(report.steps).toBeGreaterThan(8 * trials.length);
    }
    expect(worstError(dataset, { trials, count: 4, seed: 2 ** 53 - 1 })).toBeLessThan(1e-6);
    const groups = {
      rowGroups: range(rows).map((i) => 2 ** 32 - 1 - (i >> 1)),
      columnGroups: range(columns).map((j) => 50 * Math.floor(j / 37)),
    };
    expect(worstError(dataset, { trials, ...groups })).toBeLessThan(1e-6);
  });
});

it.each([
  [149, 2300],
  [2300, 135],
])('forms the Gram matrices of blocks together at %i×%i, whatever the batch', (rows, columns) => {
  const { dataset, X } = prepare(counts(rows, columns), 'int8', { centerColumns: true });
  dataset.setNoise({ view: viewOf(X, 3).view, rowBasis: flat(basis(rows, 2)), columnBasis: flat(basis(columns, 3)) });
  // One long run, many short ones, and groups that come back.
  const along = range(2300).map((k) => (k < 1200 ? 200 : Math.floor(k / 23) % 31));
  const across = range(Math.min(rows, columns)).map((k) => (k < 6 ? 0 : k));
  const [rowGroups, columnGroups] = rows > columns ? [along, across] : [across, along];
  const request = { ...TRIALS, kind: 'grid', rowGroups, columnGroups, trials: range(3), count: 2 } as const;
  const task = dataset.trials(request);
  const values = run(task);
  expect(task.report()).toMatchObject({ route: 'block gram', redone: 0 });
  expectClose(values, run(dataset.trials({ ...request, solver: 'gram' })), 1e-6);
  expect(run(dataset.trials({ ...request, batch: 2 }))).toEqual(values);
});

it.each([
  [30, 20_000],
  [40_000, 3],
  [3, 40_000],
])('loses no digits in long sums of equal terms, at %i×%i', (rows, columns) => {
  const X = table(rows, columns, () => 0.7);
  const oneSign = { rowGroups: new Uint32Array(rows), columnGroups: new Uint32Array(columns), fewSigns: true };
  for (const storage of ['float64', 'sparse'] as const) {
    const { dataset, outcome } = prepare(X, storage);
    const [value] = run(dataset.trials({ ...TRIALS, ...oneSign, sparse: storage === 'sparse', trials: range(1) }));
    expect(Math.abs((value * 2 ** outcome.exponent) / (0.7 * Math.sqrt(rows * columns)) - 1)).toBeLessThan(1e-6);
  }
});

it('rounds a view only after its terms have cancelled, however little they leave', () => {
  const { normal } = random(2);
  const [u, v] = [90, 70].map((length) => Array.from({ length }, normal));
  const { dataset, outcome } = prepare(
    table(90, 70, (i, j) => u[i] * v[j] + 1e-7 * normal()),
    'float64',
  );
  const [rowFactors, columnFactors] = [u, v].map((side) => flat([side]).fill(1e-12));
  const left = flat([u]).map((x) => 1e-24 * x * 2 ** -outcome.exponent);
  dataset.setNoise({ view: { rowFactors, columnFactors, left, right: flat([v]) }, rowBasis: NONE, columnBasis: NONE });
  expect(worstError(dataset)).toBeLessThan(1e-6);
});

it('does a trial again in double precision if the projection removes nearly all of it', () => {
  const { normal } = random(3);
  const { dataset } = prepare(
    table(90, 70, (i) => (i === 0 ? 1e4 : 1) * normal()),
    'float64',
  );
  dataset.setNoise({ rowBasis: new Float64Array(90).fill(1, 0, 1), columnBasis: NONE });
  expect(worstError(dataset)).toBeLessThan(1e-6);
  expect(reportOf(dataset, { trials: range(3) }).redone).toBe(3);
});

it.each([
  ['spread widely', (_: number, j: number) => 0.1 ** j],
  ['are mostly zero', (i: number) => +(i < 3)],
])('does a trial again in double precision if its values %s', (_, size) => {
  const { normal } = random(4);
  const { dataset } = prepare(
    table(90, 70, (i, j) => size(i, j) * normal()),
    'float64',
  );
  expect(worstError(dataset, { count: 8 })).toBeLessThan(1e-6);
  expect(reportOf(dataset, { trials: range(3), count: 8 }).redone).toBe(3);
});

it.each(['float64', 'sparse'] as const)('gives a trial on %s cells the same value beside any others', (storage) => {
  const { dataset } = prepare(counts(70, 90), storage);
  const lean = storage === 'float64';
  const sparse = !lean;
  expect(reportOf(dataset, { lean, sparse }).route).toBe(sparse ? 'sparse' : 'gram');
  const all = run(dataset.trials({ ...TRIALS, lean, sparse, trials: range(11) }));
  expect([...run(dataset.trials({ ...TRIALS, lean, sparse, trials: Uint32Array.of(9, 2) }))]).toEqual([all[9], all[2]]);
});

it.each([1, 1e-150])('finds the top of a tridiagonal matrix with entries near %f', (unit) => {
  const { uniform } = random(5);
  for (const size of [1, 2, 7, 40]) {
    const [diagonal, off] = [1, 0.1].map((least) => Array.from({ length: size }, () => least + uniform()));
    const T = table(size, size, (i, j) => (i === j ? diagonal[i] : Math.abs(i - j) === 1 ? off[Math.min(i, j)] : 0));
    const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(new Matrix(T));
    const [scaledDiagonal, scaledOff] = [diagonal, off].map((entries) => entries.map((x) => unit * x));
    const value = largestEigenvalue(scaledDiagonal, scaledOff);
    expect(value / unit).toBeCloseTo(realEigenvalues[size - 1], 13);
    expect(lastEntry(value, scaledDiagonal, scaledOff)).toBeCloseTo(
      Math.abs(eigenvectorMatrix.get(size - 1, size - 1)),
      10,
    );
  }
});
