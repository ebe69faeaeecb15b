import { expect, it } from 'vitest';
import { findRank, flippa, mergeTrials, runTrials } from '../../lib/index.js';
import { planted } from '../support/matrices.js';

const few = { seed: 1, trials: 9 };
const level = planted(80, 50, [7, 6.5, 6]);
/** Each component hides the next, so that every round adds one. */
const shadowed = planted(80, 50, [1e4, 300, 10]);
const isCapped = ({ warnings }) => warnings.some(({ code }) => code === 'RANK_CAPPED');

it.each<[object, number[][]]>([
  [{}, level],
  [{ comparison: 'pairwise', leading: 1 }, level],
  [{ deflate: true }, shadowed],
  [{ preset: 'table' }, level],
])('stops counting at maxRank, and warns only if more would pass, with %j', async (options, X) => {
  const whole = await flippa(X, { ...few, ...options });
  expect(whole.rank).toBe(3);
  for (const maxRank of [1, 2, 3, 4]) {
    const [full, quick] = await Promise.all([flippa, findRank].map((run) => run(X, { ...few, ...options, maxRank })));
    for (const result of [full, quick]) {
      expect([result.rank, isCapped(result)]).toEqual([Math.min(3, maxRank), maxRank < 3]);
      expect(result.rounds.reduce((sum, { kept }) => sum + kept, 0)).toBe(result.rank);
    }
    expect(quick.rounds).toEqual(full.rounds.map(({ kept }) => ({ kept })));
  }
});

it('runs no round past the one that finds the cap reached', async () => {
  const { rounds, scores } = await flippa(shadowed, { ...few, deflate: true, maxRank: 1, vectors: true });
  expect(rounds.map(({ kept }) => kept)).toEqual([1, 0]);
  expect(scores[0]).toHaveLength(1);
});

it('caps merged shards, which take format 3', async () => {
  const shard = await runTrials(level, { ...few, maxRank: 2, start: 0, end: 9 });
  expect(shard.formatVersion).toBe(3);
  expect(await mergeTrials(level, [shard])).toEqual(await flippa(level, { ...few, maxRank: 2 }));
});
