// FLIPPA_BACKEND=pure node --expose-gc pure-large.cjs NAME, for `threads` or a case of memory. A failed assertion fails it.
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

const small = () => counts(1200, 60, 0.7);
const square = () => counts(500, 420, 0.7);

/** Each has a process of its own, as V8 may keep some of an earlier call's memory into the next. */
const MEMORY_CASES = {
  svd: ['dense in double precision', small, { solver: 'svd', vectors: true }],
  gram: ['gram in double precision', small, { solver: 'gram', center: true, deflate: true }],
  omics: ['gram', () => counts(40, 4000, 0.7, Float32Array), { preset: 'omics' }],
  permpa: ['dense', square, {}, permpaSync],
  bounds: ['dense', square, {}, findRankSync],
  lean: ['panels', () => counts(1000, 900, 0.7, Int8Array), { leading: 1 }],
  genotypes: ['block gram', () => counts(150, 3000, 0.7, Int8Array), { preset: 'genotypes', trials: 8 }],
  sparse: ['sparse', () => sparse(counts(400, 1500, 0.1)), {}],
  counts: ['dense', () => sparse(counts(1000, 300, 0.1)), { preset: 'counts' }],
  thinned: ['thinned', () => sparse(counts(2000, 2010, 0.02, Uint8Array)), { center: true, fast: true, leading: 1 }],
};

async function checkMemory(name) {
  // Otherwise dead buffers stay in the count for a while after a collection.
  setFlagsFromString('--no-concurrent-array-buffer-sweeping');
  const [route, draw, options, call = flippaSync] = MEMORY_CASES[name];
  const data = draw();
  if (name === 'lean') configure({ memoryLimit: 27e6 });
  const { routes, reserved, peak } = watched(() => call(data, { seed: 1, trials: 2, ...options }));
  assert.ok(
    routes.includes(route) && peak <= reserved && peak > reserved / 8,
    `${peak} of ${reserved} bytes, by ${routes}`,
  );
}

async function checkThreads() {
  configure({ threads: 3 });
  const cells = sparse(counts(300, 1000, 0.1));
  const options = { seed: 1, trials: 2, preset: 'counts', vectors: true, fast: true, leading: 3 };
  const expected = flippaSync(cells, options);
  assert.deepEqual(await flippa(cells, options), expected);
  // Teams that share their threads lose helpers on the way.
  assert.deepEqual(await Promise.all([flippa(cells, options), flippa(cells, options)]), [expected, expected]);

  const large = sparse(counts(2000, 2010, 0.02, Uint8Array));
  const thinned = { seed: 1, trials: 20, fast: true, leading: 1 };
  await assert.rejects(flippa(large, { ...thinned, trials: 100_000, signal: AbortSignal.timeout(100) }), {
    name: 'TimeoutError',
  });
  assert.deepEqual(await flippa(large, thinned), flippaSync(large, thinned));
}

const [name] = process.argv.slice(2);
(name === 'threads' ? checkThreads() : checkMemory(name)).then(() => console.log('passed'));
