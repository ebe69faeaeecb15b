import { expect, it } from 'vitest';
import { AS_GIVEN as plain, finish, USUAL_TRIALS } from '../../bench/support/tasks.js';
import { loadAddon } from '../../lib/backends/native/load.js';
import { backendInfo } from '../../lib/index.js';

// The addon is called directly here, with what the TypeScript layer would never pass.
backendInfo();
const addon = loadAddon();
const trials = { ...USUAL_TRIALS, trials: Uint32Array.of(0), solver: 'svd' } as const;

function filled(cells = Float64Array.of(1, 2, 3, 4, 5, 6)) {
  const dataset = addon.dense(3, 2, 1, 'float64');
  dataset.write(cells, 0, false);
  return dataset;
}

function ready(dataset = filled()) {
  finish(dataset.prepare(plain));
  return dataset;
}

const none = new Float64Array(0);
const ones = (length: number) => new Float64Array(length).fill(1);
const view = { rowFactors: ones(3), columnFactors: ones(2), left: none, right: none };
const noBases = { rowBasis: none, columnBasis: none };
const sparse = (indptr: number[], index: number) =>
  addon.sparse(2, 2, 1, Uint32Array.from(indptr), Uint32Array.of(index), Float64Array.of(1));

it.each<[string, () => unknown]>([
  ['a size of 0', () => addon.dense(0, 2, 1, 'float64')],
  ['a size that is text', () => addon.dense('3' as never, 2, 1, 'float64')],
  ['too many cells', () => filled(new Float64Array(8))],
  ['cells of another type', () => filled(new Float32Array(6) as never)],
  ['cells never written', () => filled(new Float64Array(4)).prepare(plain)],
  ['trials before preparing', () => filled().trials(trials)],
  ['trials on Infinity', () => ready(filled(new Float64Array(6).fill(Infinity))).trials(trials)],
  ['more values than there are', () => ready().trials({ ...trials, count: 3 })],
  ['groups of the wrong length', () => ready().trials({ ...trials, rowGroups: Uint32Array.of(0) })],
  ['sparse trials on dense cells', () => ready().trials({ ...trials, solver: 'lanczos', sparse: true })],
  ['labels that are not there', () => ready().trials({ ...trials, kind: 'labels' })],
  ['an unknown solver', () => ready().trials({ ...trials, solver: 'qr' as never })],
  ['factors of the wrong length', () => ready().setNoise({ view: { ...view, columnFactors: ones(3) }, ...noBases })],
  ['a term with one vector', () => ready().setNoise({ view: { ...view, left: ones(3) }, ...noBases })],
  ['a basis of the wrong length', () => ready().measure({ ...noBases, rowBasis: ones(4) })],
  [
    'a factor that is not finite',
    () => ready().balance({ view: { ...view, rowFactors: ones(3).fill(NaN) }, steps: 1, fast: false }),
  ],
  [
    'a cell out of range',
    () => finish(ready().read({ rows: Uint32Array.of(3), columns: Uint32Array.of(0), markMissing: false })),
  ],
  ['screening after preparing', () => ready().screen({ minNonZeros: 1, refuseNegative: false })],
  ['a sparse index out of range', () => ready(sparse([0, 1, 1], 2))],
  ['sparse pointers out of range', () => ready(sparse([0, 9, 1], 0))],
  ['releasing what it does not hold', () => addon.release(1)],
])('refuses %s', (_, action) => {
  expect(action).toThrow(expect.objectContaining({ code: 'INVALID_INPUT' }));
});

it('takes the requests that those differ from', () => {
  const dataset = ready();
  dataset.setNoise({ view, ...noBases });
  expect(finish(dataset.trials(trials))).toHaveLength(1);
});

it('reports an allocation that cannot succeed', () => {
  expect(() => addon.dense(2e9, 2e9, 1, 'float64')).toThrow(expect.objectContaining({ code: 'TOO_LARGE' }));
});
