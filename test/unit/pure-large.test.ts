// The fallback's routes for large matrices, where test/core/large-routes.test.ts cannot see them: in what a dataset
// keeps between requests, on its threads, and in its memory.
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { basis, counts, expectClose, flat, prepare, range, run, SPECTRUM, TRIALS, viewOf } from '../support/backend.js';

describe('a stand-in', () => {
  const request = { ...TRIALS, trials: range(3), fast: true, thinTo: 2000 };

  it('outlasts other work between its trials, and is drawn again for another round', () => {
    const { dataset, X } = prepare(counts(150, 70), 'sparse', { centerColumns: true });
    const first = run(dataset.trials(request));
    expect(run(dataset.trials(request))).toEqual(first);
    const [rowFactors, columnFactors] = [X, X[0]].map((side) => flat([side.map(() => 2)]));
    const view = { rowFactors, columnFactors, left: flat([]), right: flat([]) };
    // Neither is waited for, so the last must drive them.
    dataset.balance({ view, steps: 3, fast: true });
    dataset.trials({ ...request, round: 0 }).cancel();
    expect(run(dataset.trials(request))).toEqual(first);
    expect(run(dataset.trials({ ...request, round: 0 }))).not.toEqual(first);
    dataset.setNoise({ view, rowBasis: flat([]), columnBasis: flat([]) });
    expectClose(
      run(dataset.trials(request)),
      first.map((value) => 4 * value),
      1e-6,
    );
  });

  it('is flipped again in double precision if the projection removes nearly all of it', () => {
    const { dataset } = prepare(
      counts(150, 70).map((row, i) => row.map((x) => (i === 0 ? 1e5 * x : x))),
      'float64',
    );
    dataset.setNoise({ rowBasis: new Float64Array(150).fill(1, 0, 1), columnBasis: flat([]) });
    const task = dataset.trials(request);
    expectClose(run(task), run(dataset.trials({ ...request, precise: true })), 2e-4);
    expect(task.report()).toMatchObject({ route: 'thinned', redone: 3 });
  });
});

it('finds the components of a large matrix of low rank, which the block method leaves to Lanczos', () => {
  const blocks = Array.from({ length: 600 }, (_, i) =>
    Array.from({ length: 450 }, (_, j) => (i % 3 === j % 3 ? 1 + (i % 3) : 0)),
  );
  const { dataset, outcome } = prepare(blocks, 'sparse');
  const unit = Math.sqrt(200 * 150) / 2 ** outcome.exponent;
  expectClose(run(dataset.spectrum({ ...SPECTRUM, count: 5 })).values, [3 * unit, 2 * unit, unit, 0, 0]);
});

it.each(['sparse', 'int8'] as const)(
  'gives the same on %s cells in plain loops, if the kernels are refused their memory',
  (storage) => {
    const input = counts(515, 520).map((row, i) => row.map((x, j) => (i % 3 === j % 3 && (i + j) % 4 === 0 ? x : 0)));
    const outcomes = () => {
      const { dataset, X } = prepare(input, storage, { centerColumns: true });
      const { view } = viewOf(X, 2);
      const bases = { rowBasis: flat(basis(515, 2)), columnBasis: flat(basis(520, 1)) };
      dataset.setNoise({ view, ...bases });
      const trials = dataset.trials({ ...TRIALS, trials: Uint32Array.of(63, 64, 65, 200), fast: true, thinTo: 8000 });
      return {
        nullValues: run(trials),
        route: trials.report().route,
        sums: [
          ...Object.values(run(dataset.measure({ view, ...bases }))),
          ...Object.values(run(dataset.balance({ view, steps: 2, fast: false }))),
        ],
        values: run(dataset.spectrum({ ...SPECTRUM, view, count: 2, fast: true })).values,
      };
    };
    const expected = outcomes();
    vi.stubGlobal('WebAssembly', { Memory: undefined });
    onTestFinished(() => void vi.unstubAllGlobals());
    const plain = outcomes();
    expect([expected.route, plain.route]).toEqual(['thinned', 'thinned in double precision']);
    expectClose(plain.nullValues, expected.nullValues, 1e-5);
    plain.sums.forEach((sums, k) => expectClose(sums, expected.sums[k]));
    expectClose(plain.values, expected.values, 1e-9);
  },
);

async function expectToPass(name: string) {
  const args = ['--expose-gc', join(__dirname, 'pure-large.cjs'), name];
  const { stdout } = await promisify(execFile)(process.execPath, args, {
    env: { ...process.env, FLIPPA_BACKEND: 'pure' },
  });
  expect(stdout).toContain('passed');
}

it('gives the same answer in a team of threads as alone', () => expectToPass('threads'));

it.each(['svd', 'gram', 'omics', 'permpa', 'bounds', 'lean', 'genotypes', 'sparse', 'counts', 'thinned'])(
  'holds no more memory than it has reserved: %s',
  expectToPass,
);
