import { describe, expect, it } from 'vitest';
import { blockFlippa, flippa, permpa } from '../../lib/index.js';
import { expectWithin, planted, random } from '../support/matrices.js';

// Small seeded versions of bench/calibrate.

async function shareOfRuns(runs: number, happens: (seed: number) => Promise<boolean>) {
  let count = 0;
  for (let seed = 0; seed < runs; seed++) count += Number(await happens(seed));
  return count / runs;
}

const RUNS = 400;
const samplingError = 3 * Math.sqrt((0.05 * 0.95) / RUNS);
const rejections = (method, draw, options = {}) =>
  shareOfRuns(RUNS, async (seed) => (await method(draw(seed), { alpha: 0.05, seed, ...options })).rank > 0);
const uneven = (n: number, p: number) => (seed: number) => planted(n, p, [], { seed, delta: 0.9 });

describe('type I error at 5%', () => {
  it('meets the bound in uneven noise, where PermPA does not', async () => {
    expectWithin(await rejections(flippa, uneven(100, 60)), 0.05, samplingError);
    expect(await rejections(permpa, uneven(100, 60))).toBeGreaterThan(0.5);
  });

  it.each([
    [20, 500, {}],
    [20, 500, { scale: true }],
    [500, 20, {}],
    [500, 20, { scale: true }],
  ])('holds for centred %i×%i noise with %j', async (n, p, options) => {
    expect(await rejections(flippa, uneven(n, p), { center: true, ...options })).toBeLessThan(0.05 + samplingError);
  });

  it('holds for centred blocks', async () => {
    const options = { center: true, blocks: { rows: 5, columns: 4 } };
    expect(await rejections(blockFlippa, uneven(60, 80), options)).toBeLessThan(0.05 + samplingError);
  });

  it('holds with a tenth of the cells missing', async () => {
    const { uniform } = random(1);
    const holed = (seed: number) => uneven(100, 40)(seed).map((row) => row.map((x) => (uniform() < 0.1 ? NaN : x + 5)));
    expect(await rejections(flippa, holed, { center: true, missing: 'mean' })).toBeLessThan(0.05 + samplingError);
  });
});

it.each([
  [250, 150, [20, 2]],
  [250, 150, [100, 20, 20, 3, 2]],
  [60, 2000, [200, 12]],
])('deflation finds all at %i×%i with strengths %j', async (n, p, strengths) => {
  const found = async (seed: number) =>
    (await flippa(planted(n, p, strengths, { seed, delta: 0.9 }), { seed, deflate: true })).rank === strengths.length;
  expect(await shareOfRuns(20, found)).toBeGreaterThanOrEqual(0.95);
});

it.each([[[]], [[3]]])('warnings do not cry wolf with strengths %j', async (strengths) => {
  const warns = async (seed: number) =>
    (await flippa(planted(500, 300, strengths, { seed, delta: 0.75 }), { seed })).warnings.length > 0;
  expect(await shareOfRuns(30, warns)).toBeLessThanOrEqual(0.1);
});
