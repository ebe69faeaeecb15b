// What large matrices go through, asked of the backend itself, which takes smaller ones the same way.
import { describe, expect, it } from 'vitest';
import { AS_GIVEN, finish, USUAL_SPECTRUM, USUAL_TRIALS } from '../../bench/support/tasks.js';
import { runtime } from '../../lib/backends/node.js';
import type { Prepared, Storage } from '../../types/backend.js';
import { basis, expectClose, flat, projected, sourceOf, sum, viewOf } from '../support/backend.js';
import { random, table, transpose } from '../support/matrices.js';
import { svd } from '../support/reference.js';
import { thinned } from '../support/thinning.js';

const NO_BASES = { rowBasis: flat([]), columnBasis: flat([]) };

/** A prepared dataset, and its cells in working units. */
function open(input: number[][], storage: Storage, threads = 2) {
  const dataset = runtime.select().open(sourceOf(input, storage), threads, false);
  const { exponent } = finish(dataset.prepare(AS_GIVEN)) as Prepared;
  return { dataset, X: input.map((row) => row.map((x) => x / 2 ** exponent)) };
}

function counts(rows: number, columns: number, filled: number) {
  const { uniform } = random(rows);
  return table(rows, columns, () => (uniform() < filled ? Math.ceil(1 / (0.02 + uniform())) : 0));
}

describe('thinned trials', () => {
  const FAST = { ...USUAL_TRIALS, seed: 2 ** 40 + 7, round: 3, fast: true };
  // Out of order, and from three of the generator's counters.
  const trials = Uint32Array.of(0, 37, 130, 127, 999);

  it.each<[string, Storage, number, number, { filled: number; terms?: number; wild?: number }]>([
    ['dense cells', 'float64', 150, 70, { filled: 1 }],
    ['wide bytes under a projection', 'int8', 70, 150, { filled: 0.8, terms: 2 }],
    ['sparse cells under a projection', 'sparse', 150, 70, { filled: 0.3, terms: 9 }],
    ['sparse cells alone', 'sparse', 70, 150, { filled: 0.5 }],
    ['wild cells', 'float32', 150, 70, { filled: 1, wild: 2 ** 20 }],
    ['so few cells that all stay', 'sparse', 150, 70, { filled: 0.1 }],
  ])('follow the documented rule for %s', (_, storage, rows, columns, { filled, terms = 0, wild = 0 }) => {
    const input = counts(rows, columns, filled);
    input[5][6] += wild;
    input[50][60] += wild / 3;
    const { dataset, X } = open(input, storage);
    const { view, M } = terms > 0 ? viewOf(X, terms) : { view: undefined, M: X };
    const [rowBasis, columnBasis] = terms > 0 ? [basis(rows, terms), basis(columns, 3)] : [[], []];
    dataset.setNoise({ view, rowBasis: flat(rowBasis), columnBasis: flat(columnBasis) });
    const thinTo = 2000;
    const task = dataset.trials({ ...FAST, trials, thinTo, sparse: storage === 'sparse' && terms === 0 });
    const values = finish(task);
    expect(task.report().route).toBe('thinned');

    const standIn = thinned(M, thinTo, FAST.seed, FAST.round);
    if (filled > 0.1) expect(Math.abs(standIn.cells / thinTo - 1)).toBeLessThan(0.15);
    trials.forEach((trial, k) => {
      const copy = standIn.flipped(trial);
      const expected = svd(terms > 0 ? projected(copy, rowBasis, columnBasis) : copy).diagonal[0];
      expect(Math.abs(values[k] / expected - 1)).toBeLessThan(2e-4);
    });
  });

  it('give a trial one value, whatever the threads and the trials beside it', () => {
    const input = counts(2100, 600, 0.6);
    const run = (threads: number, some: Uint32Array) =>
      finish(open(input, 'int8', threads).dataset.trials({ ...FAST, trials: some, thinTo: 600_000 }));
    const all = run(2, trials);
    expect([...run(1, Uint32Array.of(127, 0))]).toEqual([all[3], all[0]]);
  });

  it('find nothing in zeros', () => {
    const { dataset } = open(
      table(100, 70, () => 0),
      'float64',
    );
    expect([...finish(dataset.trials({ ...FAST, trials, thinTo: 500 }))]).toEqual([0, 0, 0, 0, 0]);
  });
});

describe('sums of squares of sparse cells', () => {
  const squaresOf = (M: number[][]) => M.map((row) => sum(row.map((x) => x * x)));

  it.each([
    [700, 400, 11],
    [400, 700, 1],
  ])('are those of the dense form at %d×%d, with %d terms', (rows, columns, terms) => {
    const input = counts(rows, columns, 0.1);
    const [sparse, dense] = [open(input, 'sparse'), open(input, 'float64')];
    const { view, M } = viewOf(sparse.X, terms);
    const bases = { rowBasis: flat(basis(rows, 9)), columnBasis: flat(basis(columns, 2)) };
    const [found, expected] = [sparse, dense].map(({ dataset }) => finish(dataset.measure({ view, ...bases })));
    expectClose(found.rowSquares, squaresOf(M));
    expectClose(found.columnSquares, squaresOf(transpose(M)));
    expectClose(found.rowProducts, expected.rowProducts);
    expectClose(found.columnProducts, expected.columnProducts);

    const balanced = finish(dense.dataset.balance({ view, steps: 30, fast: false }));
    for (const fast of [false, true]) {
      const { rowFactors, columnFactors } = finish(sparse.dataset.balance({ view, steps: 30, fast }));
      expectClose(rowFactors, balanced.rowFactors, fast ? 2e-3 : 1e-9);
      expectClose(columnFactors, balanced.columnFactors, fast ? 2e-3 : 1e-9);
    }
  });

  it('keep their digits where the term cancels the cells', () => {
    const { uniform } = random(1);
    const small = table(700, 400, () => Math.round(8 * uniform()));
    const { dataset, X } = open(
      small.map((row) => row.map((x) => x + 2 ** 30)),
      'sparse',
    );
    const unit = X[0][0] / (small[0][0] + 2 ** 30);
    const [ones, across] = [X, X[0]].map((side) => flat([side.map(() => 1)]));
    const view = { rowFactors: ones, columnFactors: across, left: ones, right: across.map(() => 2 ** 30 * unit) };
    const { rowSquares } = finish(dataset.measure({ view, ...NO_BASES }));
    expectClose(
      rowSquares.map((squares) => squares / unit ** 2),
      squaresOf(small),
    );
  });
});

describe("the data's components by a block method", () => {
  /** Too wide for a Gram matrix of sparse cells. Each column has rows of its own, so its norm is a singular value. */
  function withValues(valueOf: (j: number) => number, wide = false) {
    const [columns, each] = [1500, 68];
    const indices = Uint32Array.from({ length: columns * each }, (_, k) => (wide ? k : k % columns));
    const indptr = Uint32Array.from({ length: (wide ? columns : indices.length) + 1 }, (_, i) => (wide ? i * each : i));
    const values = Float64Array.from(
      indices,
      (_, k) => valueOf(wide ? Math.floor(k / each) : k % columns) / Math.sqrt(each),
    );
    const shape = wide ? { rows: columns, columns: indices.length } : { rows: indices.length, columns };
    const source = { kind: 'sparse', ...shape, stored: values.length, convertedBytes: 0 } as const;
    const dataset = runtime.select().open({ ...source, read: () => ({ indptr, indices, values }) }, 2, false);
    const { exponent } = finish(dataset.prepare(AS_GIVEN)) as Prepared;
    return (request: { count: number; above?: number } & Partial<typeof USUAL_SPECTRUM>) => {
      const above = (request.above ?? 0) / 2 ** exponent;
      const found = finish(dataset.spectrum({ ...USUAL_SPECTRUM, vectors: true, ...request, above }));
      return {
        values: [...found.values].map((value) => value * 2 ** exponent),
        vectors: wide ? found.left : found.right,
      };
    };
  }
  /** Twelve clear values, and then an edge like that of noise. */
  const spiked = (j: number) => (j < 12 ? 40 / (j + 1) : 2 - ((j - 12) / 1500) ** (2 / 3));
  const first = (count: number, valueOf = spiked) => Array.from({ length: count }, (_, j) => valueOf(j));
  const worstRatio = (values: number[], expected: number[]) =>
    Math.max(...expected.map((value, k) => Math.abs(values[k] / value - 1)));

  it.each([false, true])('has the promised digits, with and without fast (wide: %s)', (wide) => {
    const spectrum = withValues(spiked, wide);
    // Values at the edge take most of the time, and one orientation is enough for them.
    const count = wide ? 12 : 14;
    const exact = spectrum({ count });
    expect(worstRatio(exact.values, first(count))).toBeLessThan(1e-7);
    for (let k = 0; k < count; k++) expect(Math.abs(exact.vectors[k * 1500 + k])).toBeGreaterThan(1 - 1e-12);
    const rough = spectrum({ count: 15, fast: true });
    expect(worstRatio(rough.values, first(15))).toBeLessThan(1e-3);
    for (let k = 0; k < 12; k++) expect(Math.abs(rough.vectors[k * 1500 + k])).toBeGreaterThan(0.999);
  });

  it('finds all values over a level, and the least number asked for', () => {
    const spectrum = withValues(spiked);
    const over = spectrum({ count: 30, above: 3.5, fast: true }).values;
    expect(worstRatio(over, first(11))).toBeLessThan(1e-3);
    expect(over.length).toBeLessThan(30);
    expect(worstRatio(spectrum({ count: 30, above: 15, least: 6 }).values, first(6))).toBeLessThan(1e-7);
  });

  it('finds a larger value that its guesses lack', () => {
    const start = flat([1, 2, 3].map((k) => first(1500, (j) => Number(j === k))));
    expect(worstRatio(withValues(spiked)({ count: 3, separated: true, start }).values, first(3))).toBeLessThan(1e-7);
  });

  it.each([false, true])(
    'misses no copy of a value that is repeated more often than a block has vectors (fast: %s)',
    (fast) => {
      const tied = (j: number) => (j < 19 ? 9 : spiked(j - 14) / 2);
      expect(worstRatio(withValues(tied)({ count: 22, fast }).values, first(22, tied))).toBeLessThan(
        fast ? 1e-3 : 1e-7,
      );
    },
  );
});
