// Prints the shortest time of each of a few analyses, in milliseconds, for `npm run check:platforms` to compare.
const assert = require('node:assert/strict');
const { flippaSync } = require('flippa');
const { planted } = require('flippa/simulate');

const dense = (rows, columns) => planted({ rows, columns, strengths: [5], seed: 1 }).matrix;

/** Every twentieth cell of a dense matrix, from a different start in each row. */
function thinned({ data, rows, columns }) {
  const perRow = columns / 20;
  const indptr = Uint32Array.from({ length: rows + 1 }, (_, i) => i * perRow);
  const indices = Uint32Array.from(
    { length: rows * perRow },
    (_, k) => 20 * (k % perRow) + (Math.floor(k / perRow) % 20),
  );
  const values = Float64Array.from(indices, (j, k) => data[Math.floor(k / perRow) * columns + j]);
  return { rows, columns, indptr, indices, values };
}

const large = dense(2000, 1000);
const ANALYSES = {
  Dense: [large, { trials: 60 }],
  Sparse: [thinned(large), { trials: 300 }],
  Gram: [dense(1000, 300), { trials: 40, solver: 'gram' }],
};

const times = Object.entries(ANALYSES).map(([name, [matrix, options]]) => {
  const runs = Array.from({ length: 4 }, () => {
    const start = performance.now();
    assert.equal(flippaSync(matrix, { ...options, seed: 1 }).backend, 'native');
    return performance.now() - start;
  });
  return [name, Math.min(...runs)];
});
console.log(JSON.stringify(Object.fromEntries(times)));
