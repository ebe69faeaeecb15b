// The thinning of docs/method.md, in plain loops.
import { Philox } from '../../lib/core/numerics/philox.js';
import { transpose } from './matrices.js';

const squares = (line: number[]) => line.reduce((sum, x) => sum + x * x, 0);

function levelOf(cells: number[], target: number) {
  if (cells.filter((x) => x !== 0).length <= target) return 0;
  for (let cap = squares(cells) / target; ;) {
    const small = cells.filter((x) => x * x < cap);
    const next = squares(small) / (target - (cells.length - small.length));
    if (next >= cap / 2) return Math.sqrt(next);
    cap = next;
  }
}

const rescaled = (lines: number[][], originals: number[][]) =>
  lines.map((line, i) => {
    const factor = squares(line) > 0 ? Math.sqrt(squares(originals[i]) / squares(line)) : 1;
    return line.map((x) => x * factor);
  });

/** The stand-in for M, and a function that gives it a trial's signs. */
export function thinned(M: number[][], target: number, seed: number, round: number) {
  const isWide = M.length < M[0].length;
  const lines = isWide ? transpose(M) : M;
  const philox = Philox.fromSeed(seed);
  const level = levelOf(lines.flat(), target);
  let kept = lines.map((line, i) =>
    line.map((x, j) => {
      const word = philox.generate(16 * (j >> 6) + (j % 16), i, 0, 0xc0000000 + round)[(j >> 4) % 4];
      return (((word >>> 0) + 0.5) / 2 ** 32) * level ** 2 < x * x ? Math.max(Math.abs(x), level) : 0;
    }),
  );
  if (level > 0) {
    for (let pass = 0; pass < 3; pass++) kept = transpose(rescaled(transpose(rescaled(kept, lines)), transpose(lines)));
    kept = kept.map((line) => line.map((x) => 1.0025 * x));
  }
  const flipped = (trial: number) => {
    const isNegated = (i: number, j: number) =>
      (philox.generate(j, i, trial >> 7, 0xe0000000 + round)[(trial >> 5) % 4] >>> (trial % 32)) & 1;
    const signed = kept.map((line, i) => line.map((x, j) => (x !== 0 && isNegated(i, j) ? -x : x)));
    return isWide ? transpose(signed) : signed;
  };
  return { cells: kept.flat().filter((x) => x !== 0).length, flipped };
}
