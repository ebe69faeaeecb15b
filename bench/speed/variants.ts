import { markdownTable } from '../../scripts/support/markdown.js';
import { denseData, library, nameOf, type Shape, sparseData } from '../support/data.js';
import { figure, inFreshProcess, median, megabytes, timeRuns, times } from '../support/measure.js';
import { pythonPeer } from '../support/python.js';
import { mlMatrixPeer } from './peers.js';

const { blockFlippa, flippa, permpa } = library;
const seed = 1;
const PAIRWISE = { seed, comparison: 'pairwise' } as const;

const typical = async (action: () => unknown): Promise<number> => median(await timeRuns(action, { least: 3 }));

export async function variants(): Promise<string> {
  const rows: string[][] = [];
  const add = async (
    what: string,
    shape: Shape,
    action: () => unknown,
    verdict: (own: number) => string,
  ): Promise<void> => {
    const own = await typical(action);
    rows.push([what, nameOf(shape), figure(own), verdict(own)]);
  };
  const faster = (peer: number, name: string) => (own: number) =>
    `${times(peer / own)} as fast as ${name} (${figure(peer)} ms)`;
  const shapes: [Shape, Shape, boolean][] = [
    [[500, 300], [25, 15], true],
    [[60, 5000], [3, 250], false],
    [[2800, 25], [4, 2], false],
    [[5000, 1081], [25, 15], true],
  ];
  for (const [shape, block, inFull] of shapes) {
    const X = denseData(...shape);
    const plain = await typical(() => flippa(X, { seed }));
    const longer = (own: number): string => `${times(own / plain)} FlipPA's time`;
    const blocks = { rows: block[0], columns: block[1] };
    await add(`BlockFlipPA, ${nameOf(block)} blocks`, shape, () => blockFlippa(X, { seed, blocks }), longer);
    if (!inFull) continue;

    const svdLoop = faster(median((await pythonPeer('svd', X)).times), 'its SVD loop');
    await add('Pairwise', shape, () => flippa(X, PAIRWISE), svdLoop);
    await add(
      'PermPA',
      shape,
      () => permpa(X, { seed }),
      faster(median((await pythonPeer('permute', X)).times), 'its SVD loop'),
    );
    const strong = denseData(
      ...shape,
      Array.from({ length: 50 }, (_, k) => 30 - k / 10),
    );
    const { rank } = await flippa(strong, { seed });
    await add(`Rank ${rank}`, shape, () => flippa(strong, { seed }), longer);
    await add(`Rank ${rank}, pairwise`, shape, () => flippa(strong, PAIRWISE), svdLoop);
    await add("One trial: the copy and the data's values", shape, () => flippa(X, { seed, trials: 1 }), longer);
  }
  const X = denseData(500, 300);
  const mlMatrix = faster(median((await mlMatrixPeer(X)).times), 'the ml-matrix loop');
  await add('Pure backend', [500, 300], () => flippa(X, { seed, backend: 'pure' }), mlMatrix);
  return markdownTable(['Case', 'Size', 'ms', 'Comparison'], rows);
}

export async function sparse(): Promise<string> {
  const rows: string[][] = [];
  for (const shape of [
    [20_000, 5000],
    [80_000, 5000],
  ] as Shape[]) {
    const X = sparseData(...shape);
    const peer = median((await pythonPeer('svds', X)).times);
    const { ms: own, bytes } = inFreshProcess({ rows: X.rows, columns: X.columns, data: 'sparse' });
    const stored = X.values.length;
    rows.push([
      nameOf(shape),
      figure(stored),
      figure(own),
      figure(peer),
      times(peer / own),
      megabytes(bytes),
      megabytes(8 * X.rows * X.columns),
    ]);
  }
  return markdownTable(
    ['Size', 'Non-zeros', 'flippa, ms', 'Sparse svds loop, ms', 'Ratio', 'Peak MB', 'MB if dense'],
    rows,
  );
}
