import { describe, expect, it } from 'vitest';
import { TrialStreams } from '../../lib/backends/pure/streams.js';
import { Philox } from '../../lib/core/numerics/philox.js';
import { philox, signs } from '../support/reference.js';
import { vectors } from '../support/shared.js';

it("gives Random123's answer for a zero counter and key", () => {
  const expected = [0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8];
  expect([...new Philox(0, 0).generate(0, 0, 0, 0)]).toEqual(expected);
  expect(philox([0, 0, 0, 0], 0)).toEqual(expected);
});

describe('known answers', () => {
  it('for the generator', () => {
    for (const { counter, key, words } of vectors.philox) {
      expect([...new Philox(key[0], key[1]).generate(counter[0], counter[1], counter[2], counter[3])]).toEqual(words);
    }
  });

  it('for the signs, in the package and in the reference that both backends are held to', () => {
    for (const { seed, trial, round, rows } of vectors.signs) {
      const streams = new TrialStreams(seed, round, trial);
      for (const sign of [signs(seed, trial, round), (i, j) => streams.sign(i, j)]) {
        expect(rows.map((row, i) => [...row].map((_, j) => (sign(i, j) < 0 ? '-' : '+')).join(''))).toEqual(rows);
      }
    }
  });
});
