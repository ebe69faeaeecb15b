import type { Addon, AddonDataset, AddonErrorCode } from '../../../types/addon.js';
import type { Backend, Source, Task, TrialsTask } from '../../../types/backend.js';
import { failure } from '../../core/errors.js';
import { option, text } from '../../core/support/message.js';

const CODES: readonly unknown[] = [
  'INVALID_INPUT',
  'TOO_LARGE',
  'NO_CONVERGENCE',
  'INTERNAL',
] satisfies AddonErrorCode[];

function translating<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    const { code, message } = error as { code?: AddonErrorCode; message: string };
    if (!code || !CODES.includes(code)) throw error;
    throw failure(
      code,
      code === 'NO_CONVERGENCE' ? text`${message} Try another ${option('solver')} or ${option('seed')}.` : message,
    );
  }
}

function start<T>(begin: () => Task<T>): Task<T> {
  const job = translating(begin);
  return {
    wait: (milliseconds) => job.wait(milliseconds),
    whenDone: (callback) => job.whenDone(callback),
    completed: () => job.completed(),
    cancel: () => job.cancel(),
    result: () => translating(() => job.result()),
  };
}

function startTrials(begin: () => TrialsTask): TrialsTask {
  const job = translating(begin);
  return { report: () => job.report(), ...start(() => job) };
}

function copy(addon: Addon, source: Source, threads: number): AddonDataset {
  if (source.kind === 'sparse') {
    const { indptr, indices, values } = source.read();
    return addon.sparse(source.rows, source.columns, threads, indptr, indices, values);
  }
  const { rows, columns, columnMajor, compact } = source;
  const dataset = addon.dense(rows, columns, threads, compact?.storage ?? 'float64', compact?.missingValue);
  try {
    (compact ?? source).read((cells, firstLine) => {
      const bits = cells.BYTES_PER_ELEMENT === 1 ? new Uint8Array(cells.buffer, cells.byteOffset, cells.length) : cells;
      dataset.write(bits as Float64Array | Float32Array | Uint8Array, firstLine, columnMajor);
    });
  } catch (error) {
    dataset.close();
    throw error;
  }
  return dataset;
}

export const nativeBackend = (addon: Addon): Backend => ({
  name: 'native',
  usableThreads: (threads) => threads,
  hasKernels: () => true,
  plan: (sizes) => translating(() => addon.plan(sizes)),
  open(source, threads) {
    const dataset = translating(() => copy(addon, source, threads));
    return {
      screen: (request) => start(() => dataset.screen(request)),
      prepare: (request) => start(() => dataset.prepare(request)),
      missingCells: () => start(() => dataset.missingCells()),
      fill: (change) => start(() => dataset.fill(change)),
      measure: (request) => start(() => dataset.measure(request)),
      balance: (request) => start(() => dataset.balance(request)),
      read: (request) => start(() => dataset.read(request)),
      spectrum: (request) => start(() => dataset.spectrum(request)),
      setNoise: (noise) => translating(() => dataset.setNoise(noise)),
      trials: (request) => startTrials(() => dataset.trials(request)),
      bounds: (request) => startTrials(() => dataset.bounds(request)),
      close: () => dataset.close(),
    };
  },
});
