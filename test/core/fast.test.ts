import { afterEach, describe, expect, it } from 'vitest';
import { watch } from '../../bench/support/watch.js';
import { runtime } from '../../lib/backends/node.js';
import { backendInfo, configure, findRank, flippa, mergeTrials, runTrials } from '../../lib/index.js';
import { expectRefusal, expectWithin, planted, random } from '../support/matrices.js';

const defaults = configure();
afterEach(() => void configure(defaults));

const mean = (nullValues: number[][]) => nullValues.reduce((sum, [value]) => sum + value, 0) / nullValues.length;

async function routesOf<T>(call: () => Promise<T>) {
  const seen = watch(runtime);
  const result = await call().finally(seen.stop);
  return { result, routes: [...new Set(seen.reports.map(({ route }) => route))], reports: seen.reports };
}

describe('a matrix too small to thin', () => {
  const X = planted(300, 200, [4, 3], { delta: 0.7 });

  it('keeps its signs and its bound, and takes fewer steps to values within 2e-4', async () => {
    const [full, fast] = [
      await routesOf(() => flippa(X, { seed: 1 })),
      await routesOf(() => flippa(X, { seed: 1, fast: true })),
    ];
    expect(fast.result).toMatchObject({ rank: 2, typeIErrorBound: full.result.typeIErrorBound });
    const misses = fast.result.nullValues.filter(
      ([value], t) => Math.abs(value / full.result.nullValues[t][0] - 1) > 2e-4,
    );
    expect(misses.length).toBeLessThanOrEqual(1);
    expectWithin(fast.result.singularValues, full.result.singularValues, 1e-3 * full.result.singularValues.at(-1)!);
    expect(fast.reports[0].steps).toBeLessThan(0.8 * full.reports[0].steps);
  });
});

describe('a matrix that is thinned', () => {
  // The smallest square that is thinned has 2,000 rows. Counts of three kinds of row, at uneven depths.
  const [rows, columns] = [2100, 2000];
  const { uniform } = random(1);
  const rates = [0, 1, 2].map(() => Array.from({ length: columns }, () => 0.05 + 0.2 * uniform()));
  const data = new Uint8Array(rows * columns);
  for (let i = 0; i < rows; i++) {
    const depth = 0.5 + uniform();
    for (let j = 0; j < columns; j++) {
      const rate = depth * rates[i % 3][j];
      for (let wait = -Math.log(uniform()); wait < rate; wait -= Math.log(uniform())) data[i * columns + j]++;
    }
  }
  const X = { data, rows, columns };
  const options = { seed: 1, trials: 8, fast: true };

  it("gives the full method's rank and values under a preset, to findRank too", async () => {
    const counts = { ...options, preset: 'counts', vectors: true } as const;
    const { result, routes } = await routesOf(() => flippa(X, counts));
    expect(routes).toEqual(['thinned']);
    expect(result).toMatchObject({ rank: 2, typeIErrorBound: null });
    // The rest is the core's, or would take the fallback most of a minute.
    if (backendInfo().backend !== 'native') return;
    expect((await findRank(X, counts)).rounds).toEqual(result.rounds.map(({ kept }) => ({ kept })));
    const full = await flippa(X, { ...counts, fast: false });
    result.singularValues.forEach((value, k) => expectWithin(value, full.singularValues[k], 1e-3 * value));
    // The design's range, and three standard errors of a mean of eight trials whose spread is 0.2%.
    expectWithin(mean(result.nullValues) / mean(full.nullValues), 1.00175, 0.00325 + 0.003);
  });

  it.runIf(backendInfo().backend === 'native')('gives shards that merge into the single call', async () => {
    const shards = await Promise.all(
      [0, 5].map((start) => runTrials(X, { ...options, start, end: Math.min(8, start + 5) })),
    );
    const single = await flippa(X, options);
    expect(single.typeIErrorBound).toBeNull();
    expect(await mergeTrials(X, shards)).toEqual(single);
  });

  it('reports progress, and stops when it is aborted', async () => {
    const controller = new AbortController();
    const onProgress = ({ completed }) => completed > 0 && controller.abort('enough');
    await expect(flippa(X, { ...options, trials: 100_000, signal: controller.signal, onProgress })).rejects.toBe(
      'enough',
    );
  });

  it('is refused where its stand-in would pass the memory limit', async () => {
    configure({ memoryLimit: data.length + 4e6 });
    await expectRefusal(() => flippa(X, options), 'TOO_LARGE', 'memoryLimit');
  });
});
