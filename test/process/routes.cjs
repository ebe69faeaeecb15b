// Every native route against plain loops, on the kernels that FLIPPA_SIMD names. It needs only the built package, so
// the sanitizers and the arm64 check run it too.
const assert = require('node:assert/strict');
const { backendInfo } = require('../../dist/lib/index.js');
const { loadAddon } = require('../../dist/lib/backends/native/load.js');
const { Philox } = require('../../dist/lib/core/numerics/philox.js');

assert.equal(backendInfo().backend, 'native');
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

function check(
  route,
  rows,
  columns,
  {
    storage = 'float64',
    lean = false,
    projected = false,
    blockWidth = 1,
    count = 1,
    precise = false,
    term = 1 / 8,
    outlier = 0,
    offset = 0,
  } = {},
) {
  const density = storage === 'sparse' && offset === 0 ? 0.3 : 1;
  let cells = vector(rows * columns, () => (uniform() < density ? Math.round(200 * uniform()) - 100 + offset : 0));
  cells[40 * columns + 3] += outlier;
  const sizes = {
    rows,
    columns,
    storage,
    stored: 1,
    drops: false,
    threads: 2,
    trials: 19,
    count,
    solver: 'lanczos',
    lean,
  };
  const rest = { permute: false, labels: false, bounded: false, centered: false, components: 1, vectors: false };
  const planned = addon.plan({ ...sizes, ...rest, viewed: projected, terms: Number(projected), projected }).route;
  assert.match(planned, route);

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

  // More trials than a thread has lanes, so that lanes are used again and a batch is left part full.
  const trials = Uint32Array.from({ length: precise ? 1 : sizes.trials }, (_, t) => t);
  const columnGroups = blockWidth > 1 ? Uint32Array.from({ length: columns }, (_, j) => j / blockWidth) : undefined;
  const request = {
    seed: SEED,
    round: 0,
    permute: false,
    columnGroups,
    trials,
    count,
    solver: 'lanczos',
    lean,
    precise,
    fewSigns: false,
  };
  const values = finish(dataset.trials(request));
  const bar = 1.2 * values[0];
  const bars = { count: 1, below: bar, above: bar, enoughBelow: 99, enoughAbove: 99 };
  // The expected steps have a say in the route.
  const bounded = [12, Infinity].map((steps) => finish(dataset.bounds({ ...request, ...bars, steps })));
  for (const trial of new Set([0, trials.length - 1])) {
    const expected = largestValue(flipped(cells, rows, columns, trial, blockWidth), rows, columns, bases);
    const what = `${planned} on ${rows}×${columns} ${storage}, trial ${trial}, should give ${expected}`;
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

// Sizes that fill no tile or sign group evenly. Past 200,000 cells, every instruction set applies signs in registers.
const HELD = /^signed$/;
check(HELD, 523, 401);
check(HELD, 401, 523, { blockWidth: 3 });
check(HELD, 523, 401, { storage: 'int8', projected: true });
check(HELD, 523, 401, { count: 2 });
check(/streamed/, 523, 401, { storage: 'float32', lean: true, blockWidth: 3 });
check(/streamed/, 401, 523, { storage: 'sparse', lean: true, projected: true });
check(/streamed/, 401, 523, { storage: 'int8', lean: true, blockWidth: 50 });
// A large term fills the zeros, so on AVX2 these round each sign group: coarsely with an outlier, or else all but its.
const FILLED = { storage: 'sparse', lean: true, projected: true, term: 1.5 };
check(/streamed/, 523, 401, FILLED);
check(/streamed/, 401, 523, { ...FILLED, outlier: 6000 });
check(/streamed/, 523, 401, { ...FILLED, outlier: 12_000 });
// The term cancels nearly all of each cell, which single precision could not do.
check(/streamed/, 523, 401, { ...FILLED, offset: 1e9 });
// In double precision, with enough cells for threads to share a pass.
check(/streamed/, 1303, 401, { ...FILLED, precise: true });
check(/streamed/, 401, 523, { storage: 'int8', lean: true, precise: true, blockWidth: 3 });
check(/^signed$|flipped/, 301, 259, { projected: true });
check(/formed/, 1003, 97);
check(/formed/, 97, 1003, { storage: 'int8', lean: true, projected: true });
// On AVX2 these take their first steps in 16 bits: from a cached copy, and on Gram matrices with ragged last tiles.
check(/^signed$|flipped/, 259, 301, { blockWidth: 3 });
check(/formed/, 2803, 25);
check(/formed/, 61, 2503, { projected: true });
check(/formed/, 1003, 18, { storage: 'int8' });
check(/^sparse$/, 301, 259, { storage: 'sparse' });
check(/^sparse$/, 259, 301, { storage: 'sparse', blockWidth: 3 });
check(/sparse, double/, 301, 259, { storage: 'sparse', lean: true });
console.log(`All routes agree with plain loops on the ${backendInfo().simd} kernels.`);
