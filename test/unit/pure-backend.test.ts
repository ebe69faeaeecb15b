// Calls the TypeScript backend directly, and holds each operation on each storage to plain loops and ml-matrix.
import { Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { chooseRoute } from '../../lib/backends/pure/route.js';
import { pureBackend } from '../../lib/backends/pure/backend.js';
import { evenNoiseLimit } from '../../lib/backends/pure/stopping-rule.js';
import type { Dataset, Prepared, Sizes, Storage, TrialsRequest } from '../../types/backend.js';
import {
  basis,
  counts,
  expectClose,
  flat,
  flipped,
  open,
  PLAIN,
  prepare,
  projected,
  range,
  readAll,
  reportOf,
  run,
  SPECTRUM,
  sum,
  TRIALS,
  viewOf,
} from '../support/backend.js';
import { random, table, transpose } from '../support/matrices.js';
import { permuted, prepared as plainPrepared, svd } from '../support/reference.js';

const STORAGES: Storage[] = ['float64', 'float32', 'int8', 'uint8', 'sparse'];

function expectTrials(dataset: Dataset, request: Partial<TrialsRequest>, nullMatrix: (trial: number) => number[][]) {
  const trials = request.trials ?? Uint32Array.of(4, 1);
  const expected = [...trials].map((trial) => svd(nullMatrix(trial)).diagonal);
  for (const [solver, count] of [
    ['lanczos', 1],
    ['lanczos', 3],
    ['gram', 3],
    ['svd', 3],
  ] as const) {
    const sparse = solver === 'lanczos' && !!request.sparse;
    for (const lean of [false, true]) {
      const task = dataset.trials({ ...TRIALS, ...request, trials, solver, count, lean, sparse });
      expectClose(
        run(task),
        expected.flatMap((values) => values.slice(0, count)),
        solver === 'lanczos' ? 1e-6 : 1e-11,
      );
      expect(task.completed()).toBe(trials.length);
      expect(task.report().steps > 0).toBe(solver === 'lanczos');
    }
  }
}

describe.each(STORAGES)('%s cells', (storage) => {
  it.each([
    { missing: 'zero' },
    { missing: 'zero', scale: true },
    { missing: 'mean' },
    { missing: 'mean', centerColumns: true, scale: true },
    { missing: 'mean', centerColumns: true, centerRows: true },
    { missing: 'mean', centerColumns: true, densify: true },
    { missing: 'drop-rows', centerRows: true },
  ])('are prepared with %o', (request) => {
    const input = counts(30, 12, 0.04).map((row) => [...row, 3, 0]);
    const { dataset, outcome, X } = prepare(input, storage, request);
    expectClose(readAll(dataset, X), X.flat());
    expectClose(
      outcome.columnSquares,
      transpose(X).map((column) => sum(column.map((x) => x * x))),
    );
    expect([...outcome.missingCounts]).toEqual(transpose(input).map((column) => column.filter(Number.isNaN).length));
    expect([...outcome.constantColumns]).toEqual(input[0].map((_, j) => +(j >= 12)));
    expect(outcome.droppedRows.length).toBe(input.length - X.length);
    if (request.scale && request.centerColumns) expect(outcome.columnSquares[12]).toBe(0);
  });

  it('are exactly zero when centring leaves only rounding error', () => {
    const input = table(7, 9, (i, j) => i + 3 * j);
    const { dataset } = prepare(input, storage, { centerColumns: true, centerRows: true });
    expect(readAll(dataset, input).every((value) => value === 0)).toBe(true);
  });

  it('are read in either order', () => {
    const input = counts(5, 70);
    const dataset = open(input, storage, true);
    const { exponent } = run(dataset.prepare(PLAIN)) as Prepared;
    expect([...readAll(dataset, input)].map((x) => x * 2 ** exponent)).toEqual(input.flat());
  });

  it('report their faults', () => {
    const input = [
      [1, 0, NaN],
      [2, 0, NaN],
    ];
    expect(run(open(input, storage).prepare(PLAIN))).toEqual({ fault: 'missing', row: 0, column: 2 });
    expect(run(open(input, storage).prepare({ ...PLAIN, missing: 'mean' }))).toMatchObject({
      fault: 'empty-column',
      column: 2,
    });
    expect(run(open(input, storage).prepare({ ...PLAIN, missing: 'drop-rows' }))).toMatchObject({ fault: 'no-rows' });
    expect(run(open(input, storage).screen({ minNonZeros: 3, refuseNegative: false }))).toMatchObject({
      fault: 'no-columns',
    });
    if (storage === 'uint8') return;
    const negative = open(
      [
        [1, 2],
        [-3, 4],
      ],
      storage,
    ).screen({ minNonZeros: 0, refuseNegative: true });
    expect(run(negative)).toEqual({ fault: 'negative', row: 1, column: 0 });
  });

  it('are screened', () => {
    const dataset = open(
      [
        [1, 0, 2, NaN],
        [0, 5, NaN, 0],
        [3, 0, 4, 7],
        [NaN, 0, 6, 0],
      ],
      storage,
    );
    expect(run(dataset.screen({ minNonZeros: 2, refuseNegative: true }))).toEqual({
      droppedRows: Float64Array.of(1),
      droppedColumns: Float64Array.of(1, 3),
    });
    const { exponent } = run(dataset.prepare({ ...PLAIN, missing: 'zero' })) as Prepared;
    expect([...readAll(dataset, counts(3, 2))].map((x) => x * 2 ** exponent)).toEqual([1, 2, 3, 4, 0, 6]);
  });

  it('list, mark and change what was filled in', () => {
    const input = counts(20, 9, 0.1);
    const { dataset, X } = prepare(input, storage, { missing: 'mean', centerColumns: true, scale: true });
    const { starts, rows } = run(dataset.missingCells());
    expect(input[0].map((_, j) => [...rows.subarray(starts[j], starts[j + 1])])).toEqual(
      transpose(input).map((column) => [...column.keys()].filter((i) => Number.isNaN(column[i]))),
    );
    const { view, M } = viewOf(
      table(20, 9, () => 0),
      2,
    );
    run(dataset.fill(view));
    const filled = X.map((row, i) => row.map((x, j) => (Number.isNaN(input[i][j]) ? x - M[i][j] : x)));
    expectClose(readAll(dataset, X), filled.flat());
    expectClose(run(dataset.spectrum({ ...SPECTRUM, count: 9, vectors: true })).values, svd(filled).diagonal);
    const marked = readAll(dataset, X, { columns: Uint32Array.of(2, 3, 7), markMissing: true });
    expect([...marked].map(Number.isNaN)).toEqual(input.flatMap((row) => [2, 3, 7].map((j) => Number.isNaN(row[j]))));
  });

  describe.each([
    { rows: 40, columns: 13, terms: 0, request: {} },
    { rows: 11, columns: 140, terms: 0, request: { scale: true } },
    { rows: 40, columns: 13, terms: 9, request: { centerColumns: true, centerRows: true } },
    { rows: 11, columns: 140, terms: 1, request: { centerColumns: true } },
  ])('in a $rows×$columns view with $terms terms', ({ rows, columns, terms, request }) => {
    const { dataset, X } = prepare(counts(rows, columns), storage, request);
    const { view, M } = viewOf(X, terms);
    const [Qr, Qc] = [basis(rows, 2), basis(columns, 3)];
    const bases = { rowBasis: flat(Qr), columnBasis: flat(Qc) };

    it('are read and measured', () => {
      expectClose(readAll(dataset, X, { view }), M.flat());
      const measures = run(dataset.measure({ view, ...bases }));
      expectClose(
        measures.rowSquares,
        M.map((row) => sum(row.map((x) => x * x))),
      );
      expectClose(
        measures.columnSquares,
        transpose(M).map((column) => sum(column.map((x) => x * x))),
      );
      expectClose(measures.rowProducts, new Matrix(Qc).mmul(transpose(M)).to1DArray());
      expectClose(measures.columnProducts, new Matrix(Qr).mmul(M).to1DArray());
    });

    it('are balanced, without their row of zeros', () => {
      const zeroed = {
        ...view,
        rowFactors: view.rowFactors.map((x, i) => (i ? x : 0)),
        left: view.left.map((x, k) => (k % rows ? x : 0)),
      };
      const squares = M.slice(1).map((row) => row.map((x) => x * x));
      let [r, c] = [squares.map(() => 1), [] as number[]];
      for (let step = 0; step < 3; step++) {
        c = transpose(squares).map((column) => (rows - 1) / sum(column.map((x, i) => x * r[i])));
        r = squares.map((row) => columns / sum(row.map((x, j) => x * c[j])));
      }
      const factors = run(dataset.balance({ view: zeroed, steps: 3 }));
      expectClose(factors.rowFactors, [1, ...r]);
      expectClose(factors.columnFactors, c);
    });

    it.each([false, true])('give their components (svd: %s)', (full) => {
      const request = { ...SPECTRUM, view, count: 3, svd: full };
      const expected = svd(M).diagonal.slice(0, 3);
      expectClose(run(dataset.spectrum({ ...request, vectors: false })).values.subarray(0, 3), expected);
      const { values, left, right } = run(dataset.spectrum({ ...request, vectors: true }));
      expectClose(values, expected);
      const images = Matrix.from1DArray(3, columns, right).mmul(transpose(M));
      expectClose(
        images.to1DArray(),
        left.map((x, k) => x * values[Math.floor(k / rows)]),
      );
    });

    it('give null values under every model, solver and route', () => {
      const sparse = storage === 'sparse' && terms === 0;
      if (sparse) expect(reportOf(dataset, { sparse }).route).toMatch(/^sparse/);
      expectTrials(dataset, { sparse }, (trial) => flipped(X, trial));
      expectTrials(dataset, { kind: 'shuffles', round: 0 }, (trial) => permuted(X, TRIALS.seed, trial));
      const labels = range(rows * columns).map((k) => (k * 37) % 300);
      expectTrials(dataset, { kind: 'labels', labels }, (trial) =>
        flipped(X, trial, (i, j) => [0, labels[i * columns + j]]),
      );
      dataset.setNoise({ view, ...bases });
      expectTrials(dataset, {}, (trial) => projected(flipped(M, trial), Qr, Qc));
      const [rowGroups, columnGroups] = [range(rows).map((i) => i % 7), range(columns).map((j) => j / 2)];
      expectTrials(dataset, { kind: 'grid', rowGroups, columnGroups }, (trial) =>
        projected(
          flipped(M, trial, (i, j) => [rowGroups[i], columnGroups[j]]),
          Qr,
          Qc,
        ),
      );
    });
  });
});

it.each([
  [4200, 9],
  [9, 4200],
])('joins the panels of a %i×%i matrix', (rows, columns) => {
  const { dataset, X } = prepare(counts(rows, columns), 'sparse', { centerColumns: true });
  const { view, M } = viewOf(X, 2);
  const [Qr, Qc] = [basis(rows, 2), basis(columns, 1)];
  dataset.setNoise({ view, rowBasis: flat(Qr), columnBasis: flat(Qc) });
  expectTrials(dataset, {}, (trial) => projected(flipped(M, trial), Qr, Qc));
  const bytes = prepare(counts(rows, columns), 'int8', { centerColumns: true }).dataset;
  const { values } = run(bytes.spectrum({ ...SPECTRUM, view, count: 3 }));
  expectClose(values.subarray(0, 3), svd(M).diagonal.slice(0, 3));
});

it('leaves out only values that do not exceed `above`, and finds one that is repeated', () => {
  const block = counts(30, 20);
  const { dataset, X } = prepare(
    table(60, 40, (i, j) => (i < 30 === j < 20 ? block[i % 30][j % 20] : 0)),
    'sparse',
  );
  const expected = svd(X).diagonal;
  const valuesAbove = (above: number, least = 1) =>
    run(dataset.spectrum({ ...SPECTRUM, count: 9, above, least })).values;
  expectClose(valuesAbove((expected[3] + expected[4]) / 2), expected.slice(0, 4));
  expectClose(valuesAbove(2 * expected[0]), expected.slice(0, 1));
  expectClose(valuesAbove(2 * expected[0], 5), expected.slice(0, 5));
});

it.each([1, 1e-7])('balances sparse cells as their dense form, when the terms leave %f of a row', (share) => {
  const input = counts(50, 30);
  const [dense, sparse] = (['float64', 'sparse'] as const).map((storage) => {
    const { dataset, X } = prepare(input, storage, { centerColumns: true, centerRows: true });
    const left = new Float64Array(50).fill(1 - share, 0, 1);
    const view = {
      rowFactors: new Float64Array(50).fill(1),
      columnFactors: new Float64Array(30).fill(1),
      left,
      right: flat([X[0]]),
    };
    return run(dataset.balance({ view, steps: 30 }));
  });
  for (const side of ['rowFactors', 'columnFactors'] as const) {
    expectClose(
      sparse[side].map((factor, k) => factor / dense[side][k]),
      dense[side].map(() => 1),
      share < 1 ? 1e-7 : 1e-11,
    );
  }
});

it('keeps the digits of a sparse column that lies far from zero', () => {
  const small = counts(32, 3);
  const { dataset } = prepare(
    small.map(([x, ...rest]) => [x / 8 + 1e14, ...rest]),
    'sparse',
    { centerColumns: true, scale: true },
  );
  expectClose(readAll(dataset, small), plainPrepared(small, { center: true, scale: true }).X.flat());
});

describe.each([false, true])('bounds (lean: %s)', (lean) => {
  const { dataset, X } = prepare(counts(90, 70), 'float64', { centerColumns: true });
  const trials = range(12);
  const exact = [...trials].map((trial) => svd(flipped(X, trial)).diagonal[0]);
  const boundsAt = (bar: number, enoughBelow = 12, enoughAbove = 12) => {
    const all = run(
      dataset.bounds({ ...TRIALS, lean, trials, below: bar, above: bar, enoughBelow, enoughAbove, steps: 10 }),
    );
    return exact.map((_, t) => [all[2 * t], all[2 * t + 1]]);
  };

  it.each([0.7, 1.00001, 1.5])('hold each value, on one side of a bar at %f times the first', (ratio) => {
    const bar = ratio * exact[0];
    boundsAt(bar).forEach(([lower, upper], t) => {
      expect(lower).toBeLessThanOrEqual(exact[t] * (1 + 1e-6));
      expect(upper).toBeGreaterThanOrEqual(exact[t] * (1 - 1e-6));
      expect(exact[t] > bar ? lower > bar : upper <= bar).toBe(true);
    });
  });

  it('stop once enough trials have ended', () => {
    expect(boundsAt(0.7 * exact[0], 12, 1).filter(([lower]) => lower > 0)).toHaveLength(1);
    expect(boundsAt(1.5 * exact[0], 3).filter(([, upper]) => upper < Infinity)).toHaveLength(3);
  });
});

describe('the residual rule', () => {
  const { uniform } = random(1);
  const even = table(100, 70, () => (uniform() < 0.5 ? -1 : 1));
  const outliers = even.map((row, i) => row.map((x, j) => ((i === 3 && j === 5) || (i === 40 && j === 50) ? 999 : x)));
  const limit = (X: number[][]) =>
    evenNoiseLimit([X, transpose(X)].map((lines) => flat([lines.map((line) => sum(line.map((x) => x * x)))])));

  it('is allowed for even noise, up to a margin over the edge of the bulk', () => {
    expect(limit(even)).toBeCloseTo(1.35 * (Math.sqrt(70) + Math.sqrt(100)) ** 2, 9);
    expect(limit(outliers)).toBe(-Infinity);
  });

  it('does not miss the higher of two values that nearly tie', () => {
    const { dataset } = prepare(outliers, 'float64');
    const request = { ...TRIALS, trials: range(300) };
    expectClose(run(dataset.trials(request)), run(dataset.trials({ ...request, solver: 'gram' })), 1e-6);
  });
});

it('plans no dense copy of large sparse or byte cells', () => {
  const sizes: Sizes = {
    ...{ rows: 30_000, columns: 4000, storage: 'sparse', stored: 6e6, drops: true, threads: 1, trials: 32, count: 1 },
    ...{ ...TRIALS, rowRuns: 30_000, columnRuns: 4000, bounded: false, centered: true, viewed: true },
    ...{ terms: 20, projected: true, components: 20, vectors: true },
  };
  const formFor = (change = {}) =>
    chooseRoute({ ...sizes, simd: false, precise: false, steps: Infinity, ...change }).double.form;
  expect(formFor()).toBe('panels');
  expect(pureBackend.plan(sizes).bytes).toBeLessThan(4 * 30_000 * 4000);
  expect(pureBackend.plan({ ...sizes, storage: 'int8', stored: 0 }).bytes).toBeLessThan(4 * 30_000 * 4000);
  expect(formFor({ sparse: true, terms: 0 })).toBe('sparse');
  expect(formFor({ rows: 1000, columns: 1000 })).toBe('dense');
});
