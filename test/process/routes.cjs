// Every native route against plain loops, on the kernels that FLIPPA_SIMD names. It needs only the built package, so
// the sanitizers and the arm64 check run it too.
const assert = require('node:assert/strict');
const { backendInfo } = require('../../dist/lib/index.js');
const { loadAddon } = require('../../dist/lib/backends/native/load.js');
const { Philox } = require('../../dist/lib/core/numerics/philox.js');

const { backend, simd } = backendInfo();
assert.equal(backend, 'native');
const addon = loadAddon();
const SEED = 7;

function finish(task) {
  while (!task.wait(1000));
  return task.result();
}

let state = 1;
const uniform = () => (state = (state * 48271) % 2147483647) / 2147483647;
const vector = (length, entry) => new Float64Array(length).map((_, k) => entry(k));

function dot(a, b) {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

function addScaled(target, factor, source) {
  for (let k = 0; k < target.length; k++) target[k] += factor * source[k];
  return target;
}

const unit = (v) => ((norm) => v.map((x) => x / norm))(Math.sqrt(dot(v, v)));
const without = (v, direction) => addScaled(v.slice(), -dot(v, direction), direction);

/** The largest singular value, by Lanczos with every vector kept, and bisection on its tridiagonal matrix. */
function largestValue(cells, rows, columns, [left, right]) {
  const lines = Array.from({ length: rows }, (_, i) => cells.subarray(i * columns, (i + 1) * columns));
  const basis = [unit(vector(columns, () => uniform() - 0.5))];
  const [alpha, beta] = [[], [0]];
  for (let step = 0; step < Math.min(90, Math.min(rows, columns) - (right ? 1 : 0)); step++) {
    const v = right ? without(basis[step], right) : basis[step];
    let u = vector(rows, (i) => dot(lines[i], v));
    if (left) u = without(u, left);
    let w = new Float64Array(columns);
    for (let i = 0; i < rows; i++) addScaled(w, u[i], lines[i]);
    if (right) w = without(w, right);
    alpha.push(dot(w, basis[step]));
    for (const earlier of [...basis.slice(-2), ...basis]) w = without(w, earlier);
    beta.push(Math.sqrt(dot(w, w)));
    basis.push(unit(w));
  }
  let [low, high] = [0, 3 * Math.max(...alpha, ...beta)];
  while (high - low > 1e-12 * high) {
    const middle = (low + high) / 2;
    let pivot = 1;
    if (alpha.every((a, k) => (pivot = middle - a - beta[k] ** 2 / pivot) > 0)) high = middle;
    else low = middle;
  }
  return Math.sqrt(low);
}

function flipped(cells, rows, columns, trial, blockWidth) {
  const philox = Philox.fromSeed(SEED);
  const copy = cells.slice();
  for (let i = 0; i < rows; i++) {
    for (let j = 0, block = -1; j < columns; j++) {
      const key = Math.floor(j / blockWidth);
      if (key >> 7 !== block) philox.generate((block = key >> 7), i, trial, 0);
      if ((philox.words[(key >> 5) & 3] >>> (key & 31)) & 1) copy[i * columns + j] *= -1;
    }
  }
  return copy;
}

function open(cells, rows, columns, storage) {
  if (storage === 'sparse') {
    const places = [...cells.keys()].filter((k) => cells[k] !== 0);
    const indptr = new Uint32Array(rows + 1);
    for (const k of places) indptr[Math.floor(k / columns) + 1]++;
    for (let i = 0; i < rows; i++) indptr[i + 1] += indptr[i];
    const indices = Uint32Array.from(places, (k) => k % columns);
    return addon.sparse(
      rows,
      columns,
      2,
      indptr,
      indices,
      Float64Array.from(places, (k) => cells[k]),
    );
  }
  const dataset = addon.dense(rows, columns, 2, storage);
  const forms = { float64: cells, float32: Float32Array.from(cells), int8: Uint8Array.from(cells) };
  dataset.write(forms[storage], 0, false);
  return dataset;
}

/** `route` is the one that must run, or one for each instruction set. `short` says whether AVX2 takes it in 16 bits. */
function check(route, rows, columns, how) {
  const { storage = 'float64', lean = false, projected = false, blockWidth = 1, count = 1, precise = false } = how;
  const { term = 1 / 8, outlier = 0, offset = 0, short = false, redone = 0, batch = 32 } = how;
  state = 1;
  const density = storage === 'sparse' && offset === 0 ? 0.3 : 1;
  let cells = vector(rows * columns, () => (uniform() < density ? Math.round(200 * uniform()) - 100 + offset : 0));
  cells[40 * columns + 3] += outlier;

  const dataset = open(cells, rows, columns, storage);
  const { exponent } = finish(
    dataset.prepare({ missing: 'error', centerColumns: false, centerRows: false, scale: false, densify: false }),
  );
  cells = cells.map((x) => x / 2 ** exponent);
  const bases = projected ? [rows, columns].map((length) => unit(vector(length, uniform))) : [];
  if (projected) {
    const [rowFactors, columnFactors, left, right] = [rows, columns, rows, columns].map((length, k) =>
      vector(length, () => (k < 2 ? 1 + uniform() / 4 : uniform() * term)),
    );
    if (offset > 0) {
      left.set(rowFactors.map((factor) => (factor * offset) / 2 ** exponent));
      right.set(columnFactors);
    } else if (outlier > 0) {
      left.set(left.map((x) => (x * 100) / 2 ** exponent));
    }
    dataset.setNoise({ view: { rowFactors, columnFactors, left, right }, rowBasis: bases[0], columnBasis: bases[1] });
    cells = cells.map((x, k) => {
      const [i, j] = [Math.floor(k / columns), k % columns];
      return rowFactors[i] * x * columnFactors[j] - left[i] * right[j];
    });
  }

  // More trials than a thread has slots, so that slots are used again and a batch is left part full.
  const trials = Uint32Array.from({ length: precise ? 1 : 19 }, (_, t) => t);
  const columnGroups = blockWidth > 1 ? Uint32Array.from({ length: columns }, (_, j) => j / blockWidth) : undefined;
  const request = {
    ...{ seed: SEED, round: 0, kind: columnGroups ? 'grid' : 'entries', columnGroups, trials, count, precise },
    ...{ solver: 'lanczos', lean, batch, sparse: storage === 'sparse' && !projected, fast: false, thinTo: 0 },
    fewSigns: false,
  };
  const task = dataset.trials(request);
  const values = finish(task);
  const { steps, ...report } = task.report();
  assert.deepEqual(report, {
    route: route[simd] ?? route.others ?? route,
    sixteenBits: short && simd === 'avx2',
    redone,
  });
  assert.ok(steps >= 4 * trials.length && steps <= 150 * trials.length, `${steps} steps for ${trials.length} trials`);
  const bar = 1.2 * values[0];
  const bars = { count: 1, below: bar, above: bar, enoughBelow: 99, enoughAbove: 99 };
  // The expected steps have a say in the route.
  const bounded = [12, Infinity].map((steps) => finish(dataset.bounds({ ...request, ...bars, steps })));
  for (const trial of new Set([0, trials.length - 1])) {
    const expected = largestValue(flipped(cells, rows, columns, trial, blockWidth), rows, columns, bases);
    const what = `${report.route} on ${rows}×${columns} ${storage}, trial ${trial}, should give ${expected}`;
    assert.ok(
      Math.abs(values[trial * count] / expected - 1) < (precise ? 1e-10 : 1e-6),
      `${what}, not ${values[trial * count]}`,
    );
    for (const [lower, upper] of bounded.map((bounds) => bounds.subarray(2 * trial)))
      assert.ok(
        lower > 0.8 * expected && lower < expected * (1 + 1e-6) && upper > expected * (1 - 1e-6),
        `${what}, not ${lower} to ${upper}`,
      );
  }
  dataset.close();
}

const CACHED = { avx512: 'signed', wide: 'signed', others: 'flipped panels' };
// A large term fills the zeros, so on AVX2 these round each sign group: coarsely with an outlier, or else all but its.
const FILLED = { storage: 'sparse', lean: true, projected: true, term: 1.5, short: true };

// Sizes that fill no tile or sign group evenly. Past 250,000 cells, every instruction set applies signs in registers.
const CASES = [
  ['signed', 653, 401, { short: true }],
  ['signed', 401, 653, { blockWidth: 3, short: true }],
  ['signed', 653, 401, { storage: 'int8', projected: true, short: true }],
  ['signed', 523, 401, { count: 2 }],
  ['streamed', 523, 401, { storage: 'float32', lean: true, blockWidth: 3, short: true }],
  ['streamed', 401, 523, { storage: 'sparse', lean: true, projected: true }],
  ['streamed', 401, 523, { storage: 'int8', lean: true, blockWidth: 50, short: true }],
  ['streamed', 523, 401, FILLED],
  ['streamed', 401, 523, { ...FILLED, outlier: 6000 }],
  ['streamed', 523, 401, { ...FILLED, outlier: 12_000 }],
  // The term cancels nearly all of each cell, which single precision could not do.
  ['streamed', 523, 401, { ...FILLED, offset: 1e9 }],
  // With enough cells for threads to share a pass.
  ['streamed doubles', 803, 701, { ...FILLED, precise: true, short: false }],
  ['streamed doubles', 651, 701, { storage: 'int8', lean: true, precise: true, blockWidth: 3 }],
  [CACHED, 301, 259, { projected: true, short: true }],
  [CACHED, 259, 301, { blockWidth: 3, short: true }],
  ['formed Gram', 1003, 97, { short: true }],
  ['formed Gram', 97, 1003, { storage: 'int8', lean: true, projected: true }],
  ['formed Gram', 2803, 25, { count: 2 }],
  // Past 90 columns and directions, AVX2 forms these in 16 bits, with ragged last tiles.
  ['formed Gram', 91, 2503, { projected: true, short: true }],
  ['interleaved Gram', 2803, 25, {}],
  ['interleaved Gram', 61, 2503, { projected: true }],
  ['interleaved Gram', 1003, 18, { storage: 'int8', blockWidth: 3 }],
  ['interleaved Gram', 47, 1003, { storage: 'sparse', projected: true, blockWidth: 3 }],
  // Runs shorter and longer than a step takes whole; several batches; and a direction that starts a strip of its own.
  ['block Gram', 101, 2503, { storage: 'int8', blockWidth: 50 }],
  ['block Gram', 96, 4003, { blockWidth: 300, projected: true, batch: 8 }],
  ['block Gram', 131, 2003, { storage: 'sparse', blockWidth: 100, projected: true, count: 2 }],
  ['sparse', 301, 259, { storage: 'sparse' }],
  ['sparse', 259, 301, { storage: 'sparse', blockWidth: 3 }],
  ['sparse', 301, 259, { storage: 'sparse', lean: true }],
];

module.exports = { CASES, check };

if (require.main === module) {
  for (const given of CASES) check(...given);
  console.log(`All routes agree with plain loops on the ${simd} kernels.`);
}
