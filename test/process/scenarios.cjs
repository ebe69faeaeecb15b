// Each scenario runs in a process of its own: node scenarios.cjs NAME. A failed assertion, crash or hang fails it.
const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const { once } = require('node:events');
const { readdirSync, readFileSync } = require('node:fs');
const { readFile } = require('node:fs/promises');
const { setTimeout: sleep } = require('node:timers/promises');
const { isMainThread, parentPort, Worker, workerData } = require('node:worker_threads');
const { backendInfo, blockFlippa, configure, findRank, flippa, FlipPAError, flippaSync, permpa } = require('flippa');
const { planted } = require('flippa/simulate');

const matrix = (rows, columns) => planted({ rows, columns, strengths: [5], seed: 1 }).matrix;
const ENDLESS = { trials: 1_000_000 };
const inWorker = (job) => new Worker(__filename, { workerData: job });
const answerOf = async (job) => (await once(inWorker(job), 'message'))[0];

/** Starts an endless call, and resolves once it is under way. */
function underWay(X, options = {}) {
  const controller = new AbortController();
  return new Promise((resolve, reject) => {
    const stop = () => (controller.abort(), assert.rejects(call, { name: 'AbortError' }));
    const call = flippa(X, { ...ENDLESS, ...options, signal: controller.signal, onProgress: () => resolve(stop) });
    call.catch(reject);
  });
}

/** The threads of this process that have used the CPU. Linux only. */
const busyThreads = () =>
  readdirSync('/proc/self/task').filter((id) => {
    const [name, rest] = readFileSync(`/proc/self/task/${id}/stat`, 'utf8').split(') ');
    return name.includes('flippa') && Number(rest.split(' ')[11]) > 0;
  }).length;

const jobs = {
  answer: async () => parentPort.postMessage(await flippa(matrix(90, 70), { seed: 1 })),
  limits: () => parentPort.postMessage(configure()),
  endless: () => underWay(matrix(400, 300)).then(() => parentPort.postMessage('running')),
  endlessSync: () => flippaSync(matrix(400, 300), { ...ENDLESS, onProgress: () => parentPort.postMessage('running') }),
  churn() {
    const X = matrix(20, 10);
    const again = () => flippa(X, { trials: 3 }).then(again);
    for (let k = 0; k < 8; k++) again();
    parentPort.postMessage('running');
  },
};

const scenarios = {
  async 'transferring the input right after the call'() {
    const X = matrix(300, 200);
    const expected = flippaSync(X, { seed: 1 });
    const pending = flippa(X, { seed: 1 });
    new Float64Array(structuredClone(X.data.buffer, { transfer: [X.data.buffer] })).fill(NaN);
    assert.deepEqual(await pending, expected);
  },

  async 'terminating workers in mid-call'() {
    configure({ memoryLimit: 150e6 }); // Room for one endless call, so a share that is not given back shows.
    for (const job of ['endless', 'endlessSync', 'churn', 'churn', 'churn', 'endless']) {
      const worker = inWorker(job);
      await once(worker, 'message');
      await worker.terminate();
    }
    assert.equal((await flippa(matrix(90, 70), { seed: 1 })).rank, 1);
  },

  async 'exiting in mid-call'() {
    await Promise.all([underWay(matrix(400, 300), { solver: 'gram' }), once(inWorker('endless'), 'message')]);
    process.exit(7);
  },

  async 'exiting inside LAPACK'() {
    flippa(matrix(3000, 3000), { solver: 'svd' });
    await sleep(300);
    process.exit(7);
  },

  async 'forking during a threaded dgesdd'() {
    configure({ threads: 2 });
    const X = matrix(1300, 900);
    let result;
    flippa(X, { solver: 'svd', trials: 1, seed: 1 }).then((value) => (result = value));
    while (!result) {
      assert.equal(spawnSync('true').status, 0);
      await sleep(15);
    }
    const expected = flippaSync(X, { solver: 'gram', trials: 1, seed: 1 });
    assert.ok(Math.abs(result.nullValues[0][0] / expected.nullValues[0][0] - 1) < 1e-12);
  },

  async 'loading the addon in many workers'() {
    const answers = await Promise.all(Array.from({ length: 12 }, () => answerOf('answer')));
    const expected = flippaSync(matrix(90, 70), { seed: 1 });
    for (const answer of answers) assert.deepEqual(answer, expected);
    assert.deepEqual(configure({ threads: 3, memoryLimit: 1e8 }), await answerOf('limits'));
  },

  async 'a sync call and a file read while async calls run'() {
    const X = matrix(90, 70);
    const expected = flippaSync(X, { seed: 1 });
    const stops = await Promise.all(Array.from({ length: 6 }, () => underWay(matrix(400, 300), { trials: 100_000 })));
    assert.deepEqual(flippaSync(X, { seed: 1 }), expected);
    assert.ok((await readFile(__filename)).length > 0);
    await Promise.all(stops.map((stop) => stop()));
  },

  async 'a small call overtakes trials that cannot be interrupted'() {
    configure({ threads: 2 });
    let completed = 0;
    flippa(matrix(2500, 2500), { solver: 'gram', onProgress: (progress) => ({ completed } = progress) });
    await sleep(150);
    assert.equal((await flippa(matrix(90, 70), { seed: 1 })).rank, 1);
    await sleep(60);
    assert.equal(completed, 0);
    process.exit(0);
  },

  async 'configure sets how many threads work'() {
    const X = matrix(300, 200);
    configure({ threads: 1 });
    await Promise.all([flippa(X, { trials: 1000 }), flippa(X, { trials: 1000 })]);
    assert.equal(busyThreads(), 1);
    configure({ threads: 3 });
    await flippa(X, { trials: 3000 });
    assert.equal(busyThreads(), 3);
  },

  async 'a call keeps to its own threads'() {
    configure({ threads: 3 });
    await flippa(matrix(300, 200), { trials: 1000, threads: 1 });
    assert.equal(busyThreads(), 1);
  },

  'a pending call keeps the process alive, and an idle pool does not'() {
    process.exitCode = 1;
    flippa(matrix(400, 300)).then(() => (process.exitCode = 0));
  },

  async 'import and require share one pool and one error class'() {
    const imported = await import('flippa');
    assert.equal(imported.FlipPAError, FlipPAError);
    assert.equal((await import('flippa/pure')).FlipPAError, FlipPAError);
    imported.configure({ threads: 5 });
    assert.equal(backendInfo().threads, 5);
  },

  async 'under a cap on memory'() {
    const vast = (rows) => ({ data: [1, 2], shape: [rows, 1000], stride: [0, 0] });
    const refusal = (message) => ({ code: 'TOO_LARGE', message });
    await assert.rejects(flippa(vast(1e6)), refusal(/memoryLimit/));
    configure({ memoryLimit: 1e13 });
    for (const backend of ['native', 'pure'])
      await assert.rejects(flippa(vast(1e6), { backend }), refusal(/not enough memory/));
    // This one fails on a thread of the pool.
    const sparse = { rows: 1, columns: 2e9, indptr: [0, 1], indices: [0], values: [1] };
    await assert.rejects(permpa(sparse), refusal(/not enough memory/));
    assert.equal((await flippa(matrix(90, 70), { seed: 1 })).rank, 1);
  },

  async 'mixed calls'(calls = 400) {
    const shapes = [matrix(40, 12), matrix(9, 50), matrix(70, 66)];
    const sparse = { rows: 3, columns: 4, indptr: [0, 2, 3, 5], indices: [3, 0, 1, 2, 0], values: [1, 2, 3, 4, 5] };
    // Large enough that the trials cannot end before the abort.
    const slow = matrix(150, 140);
    const aborted = (wait) => {
      const controller = new AbortController();
      wait(() => controller.abort());
      return assert.rejects(flippa(slow, { trials: 20_000, signal: controller.signal }), { name: 'AbortError' });
    };
    const kinds = [
      (X) => flippa(X, { trials: 9 }),
      (X) => permpa(X, { trials: 3, comparison: 'pairwise', leading: 3, solver: 'lanczos' }),
      (X) => blockFlippa(X, { trials: 3, blocks: { rows: 2, columns: 3 }, center: 'both', solver: 'svd' }),
      (X) => flippa(X, { trials: 3, deflate: true, vectors: true, center: true, scale: true, solver: 'gram' }),
      (X) => flippaSync(X, { trials: 3, missing: 'drop-rows' }),
      (X) => blockFlippa(X, { trials: 3, blocks: { labels: X.data.map((_, k) => k % 301) } }),
      () => flippa(sparse, { trials: 9, comparison: 'pairwise', vectors: true }),
      () =>
        assert.rejects(
          flippa([
            [1, NaN],
            [2, 3],
          ]),
          { code: 'INVALID_INPUT' },
        ),
      () => assert.rejects(flippa([[1], ['x']]), { code: 'INVALID_INPUT' }),
      () => aborted(setImmediate),
      () => aborted(queueMicrotask),
    ];
    for (let first = 0; first < calls; first += 20) {
      await Promise.all(
        Array.from({ length: 20 }, (_, k) => kinds[(first + k) % kinds.length](shapes[(first + k) % 3])),
      );
    }
  },

  async 'batched trials and repeated values'() {
    assert.equal((await flippa(matrix(310, 290), { trials: 9, seed: 1 })).rank, 1);
    assert.equal((await permpa(matrix(290, 310), { trials: 3, seed: 1 })).rank, 1);
    const identity = Array.from({ length: 40 }, (_, i) => Array.from({ length: 40 }, (_, j) => +(i === j)));
    assert.equal((await flippa(identity, { comparison: 'pairwise', solver: 'lanczos', trials: 3 })).rank, 0);
  },

  async 'presets on every storage'() {
    // Two groups of rows, and enough cells that the threads share each pass.
    const [rows, columns] = [1030, 530];
    const data = Int8Array.from({ length: rows * columns }, (_, k) => {
      const draw = (Math.imul(k ^ (k >>> 7), 0x9e3779b1) ^ Math.imul(k, k >>> 3)) >>> 0;
      return draw % 97 === 0 ? -1 : Number((draw >>> 8) % 100 < ((Math.floor(k / columns) + k) % 2 ? 40 : 10));
    });
    const indices = [...data.keys()].filter((k) => data[k] > 0);
    const indptr = Array(rows + 1).fill(0);
    for (const k of indices) indptr[Math.floor(k / columns) + 1]++;
    for (let i = 0; i < rows; i++) indptr[i + 1] += indptr[i];
    const sparse = { rows, columns, indptr, indices: indices.map((k) => k % columns), values: indices.map(() => 1) };
    const few = { trials: 3, seed: 1 };
    const covariates = Array.from({ length: rows }, (_, i) => i % 3);
    const bytes = { data, rows, columns, missingValue: -1 };
    for (const [X, options] of [
      [sparse, { preset: 'counts' }],
      [bytes, { preset: 'genotypes', covariates }],
      [
        { ...bytes, data: Float32Array.from(data) },
        { center: 'both', missing: 'zero' },
      ],
    ]) {
      const { rank } = await flippa(X, { ...few, ...options });
      assert.ok(rank >= 1);
      assert.equal((await findRank(X, { ...few, ...options })).rank, rank);
    }
  },

  async '20,000 mixed calls leave memory flat'() {
    const settled = async () => {
      for (let k = 0; k < 3; k++) await sleep(20).then(global.gc);
      return process.memoryUsage().rss;
    };
    await scenarios['mixed calls'](6000);
    const before = await settled();
    await scenarios['mixed calls'](20_000);
    const growth = (await settled()) - before;
    assert.ok(growth < 16e6, `grew by ${growth} bytes`);
  },
};

if (!isMainThread) jobs[workerData]();
else {
  if (!process.argv[2].includes('many workers')) assert.equal(backendInfo().backend, 'native');
  scenarios[process.argv[2]]();
}
