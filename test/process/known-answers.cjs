// Checks a binary on a platform that vitest does not run on: against the pure backend, which the suite has checked,
// and against NumPy's known answers.
const assert = require('node:assert/strict');
const api = require('flippa');
const { planted } = require('flippa/simulate');
const vectors = require('../support/fixtures/vectors.json');

let checked = 0;
function check(method, data, options, expected = api[method](data, { ...options, backend: 'pure' })) {
  for (const solver of ['svd', 'gram', 'lanczos']) {
    const result = api[method](data, { ...options, solver, backend: 'native' });
    assert.equal(result.rank, expected.rank);
    const tolerances = {
      singularValues: 1e-7 * expected.singularValues[0],
      pValues: 1e-15,
      nullValues: 1e-6 * expected.nullValues[0][0],
    };
    for (const [field, tolerance] of Object.entries(tolerances)) {
      const actual = result[field].flat();
      expected[field]
        .flat()
        .forEach((value, k) => assert.ok(Math.abs(actual[k] - value) <= tolerance, `${method} ${solver} ${field}`));
    }
    checked++;
  }
}

for (const { options, expected } of vectors.cases)
  check(options.blocks ? 'blockFlippaSync' : 'flippaSync', vectors.matrix, options, expected);

const options = { seed: 2 ** 40 + 1, trials: 2 };
for (const [rows, columns] of [
  [150, 37],
  [37, 150],
  [290, 270],
  [520, 450], // Above 400, the Gram solver reduces its matrix in steps.
]) {
  const { matrix } = planted({ rows, columns, strengths: [6], seed: 1 });
  const indptr = Array.from({ length: rows + 1 }, (_, i) => i * columns);
  check('flippaSync', matrix, options);
  if (rows > 400) continue;
  check(
    'flippaSync',
    { rows, columns, indptr, indices: matrix.data.map((_, k) => k % columns), values: matrix.data },
    options,
  );
  if (rows > 200) continue;
  check('permpaSync', matrix, { ...options, comparison: 'pairwise' });
  check('blockFlippaSync', matrix, { ...options, blocks: { rows: 3, columns: 2 }, center: true, deflate: true });
  check('blockFlippaSync', matrix, { ...options, blocks: { labels: matrix.data.map((_, k) => k % 997) } });
}
console.log(`${checked} results agree on ${process.platform}-${process.arch}:`, api.backendInfo());
