import { markdownTable } from '../../scripts/support/markdown.js';
import type { Options } from '../../types/index.js';
import { denseData, library, nameOf, type Shape } from '../support/data.js';
import { figure, median, timeRuns, times } from '../support/measure.js';

const GRID: Shape[] = [
  [10, 10],
  [30, 30],
  [100, 20],
  [100, 100],
  [2000, 3],
  [300, 300],
  [1000, 100],
  [1000, 1000],
  [100_000, 50],
  [50, 100_000],
  [3000, 3000],
];

/** A full SVD is hopeless past this many multiplications a trial, and would take most of the benchmark's time. */
const SVD_LIMIT = 2e9;

export async function solvers(): Promise<string> {
  const rows: string[][] = [];
  for (const shape of GRID) {
    const X = denseData(...shape);
    const work = X.data.length * Math.min(...shape);
    const trials = work > SVD_LIMIT ? 4 : work > 1e8 ? 16 : 100;
    for (const comparison of ['upper-edge', 'pairwise'] as const) {
      const run = (solver: Options['solver']) => library.flippa(X, { seed: 1, trials, comparison, solver });
      const time = async (solver: Options['solver']): Promise<number> =>
        median(await timeRuns(() => run(solver), { least: 1, budgetMs: 300 }));
      const named = [work > SVD_LIMIT ? Infinity : await time('svd'), await time('gram'), await time('lanczos')];
      const auto = await time('auto');
      const { solver } = await run('auto');
      const shown = named.map((ms) => (ms === Infinity ? '–' : figure(ms)));
      rows.push([
        nameOf(shape),
        comparison,
        String(trials),
        ...shown,
        `${figure(auto)} (${solver})`,
        times(auto / Math.min(...named)),
      ]);
    }
  }
  return markdownTable(
    ['Size', 'Comparison', 'Trials', 'svd, ms', 'gram, ms', 'lanczos, ms', 'auto, ms', 'auto ÷ best'],
    rows,
  );
}
