// FLIPPA_BACKEND=pure node --expose-gc pure-large.cjs memory|threads. A failed assertion fails it.
const assert = require('node:assert/strict');
const { getHeapStatistics, setFlagsFromString } = require('node:v8');
const { configure, findRankSync, flippa, flippaSync, permpaSync } = require('flippa');
const { runtime } = require('../../dist/lib/backends/node.js');
const { CooperativeTask } = require('../../dist/lib/core/runtime/cooperative.js');

/** Counts in about this share of the cells, with two kinds of row. */
function counts(rows, columns, filled, Cells = Float64Array) {
  let state = 1;
  const uniform = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const share = (k) => filled * (Math.floor(k / columns) % 2 === (k % columns) % 2 ? 1.4 : 0.6);
  return { rows, columns, data: new Cells(rows * columns).map((_, k) => (uniform() < share(k) ? 1 + (state % 3) : 0)) };
}

function sparse({ rows, columns, data }) {
  const [indptr, indices, values] = [[0], [], []];
  data.forEach((value, k) => {
    if (value) values[indices.push(k % columns) - 1] = value;
    if (k % columns === columns - 1) indptr.push(values.length);
  });
  return {
    rows,
    columns,
    indptr: Int32Array.from(indptr),
    indices: Int32Array.from(indices),
    values: Float64Array.from(values),
  };
}

/** V8 counts the bytes of every typed array and WebAssembly memory as it allocates them. */
const allocated = () => getHeapStatistics().external_memory;

/** A sync call's routes, the most that it reserved, and the most that it held at any pause of its work. */
function watched(call) {
  const [backend, limits] = [runtime.select(), runtime.resources()];
  const [{ open }, { reserve }, { wait }] = [backend, limits, CooperativeTask.prototype];
  const seen = { routes: [], reserved: 0, peak: 0 };
  globalThis.gc();
  const before = allocated();
  limits.reserve = (bytes) => ((seen.reserved += bytes), reserve(bytes));
  backend.open = (...given) => {
    const dataset = open(...given);
    const trials = (request) => {
      const task = dataset.trials(request);
      return { ...task, result: () => (seen.routes.push(task.report().route), task.result()) };
    };
    return { ...dataset, trials, bounds: trials };
  };
  CooperativeTask.prototype.wait = function (milliseconds) {
    const hasEnded = wait.call(this, Math.min(milliseconds, 0.2));
    // Collecting is slow, so it is done only where the count may pass the reservation, or has doubled.
    if (allocated() - before > Math.min(seen.reserved, 2 * seen.peak)) {
      globalThis.gc();
      seen.peak = Math.max(seen.peak, allocated() - before);
    }
    return hasEnded;
  };
  call();
  [backend.open, limits.reserve, CooperativeTask.prototype.wait] = [open, reserve, wait];
  return seen;
}

const checks = {
  memory() {
    // Otherwise dead buffers stay in the count for a while after a collection.
    setFlagsFromString('--no-concurrent-array-buffer-sweeping');
    const [small, square] = [counts(1200, 60, 0.7), counts(500, 420, 0.7)];
    const { memoryLimit } = configure();
    for (const [route, data, options, call = flippaSync] of [
      ['dense in double precision', small, { solver: 'svd', vectors: true }],
      ['gram in double precision', small, { solver: 'gram', center: true, deflate: true }],
      ['gram', counts(40, 4000, 0.7, Float32Array), { preset: 'omics' }],
      ['dense', square, {}, permpaSync],
      ['dense', square, {}, findRankSync],
      ['panels', counts(1000, 900, 0.7, Int8Array), { isLean: true }],
      ['sparse', sparse(counts(400, 1500, 0.1)), {}],
      ['dense', sparse(counts(1000, 300, 0.1)), { preset: 'counts' }],
      ['thinned', sparse(counts(2000, 2010, 0.02, Uint8Array)), { center: true, fast: true, leading: 1 }],
    ]) {
      const { isLean, ...rest } = options;
      const run = () => watched(() => call(data, { seed: 1, trials: 2, ...rest }));
      configure({ memoryLimit });
      if (isLean) configure({ memoryLimit: run().reserved - 1 });
      const { routes, reserved, peak } = run();
      const facts = `${route}, ${JSON.stringify(options)}: ${peak} of ${reserved} bytes, by ${routes}`;
      console.log(facts);
      assert.ok(routes.includes(route) && peak <= reserved && peak > reserved / 8, facts);
    }
  },

  async threads() {
    configure({ threads: 3 });
    const cells = sparse(counts(300, 1000, 0.1));
    const options = { seed: 1, trials: 2, preset: 'counts', vectors: true };
    const expected = flippaSync(cells, options);
    assert.deepEqual(await flippa(cells, options), expected);
    // Teams that share their threads lose helpers on the way.
    assert.deepEqual(await Promise.all([flippa(cells, options), flippa(cells, options)]), [expected, expected]);
  },
};

Promise.resolve(checks[process.argv[2]]()).then(() => console.log('passed'));
