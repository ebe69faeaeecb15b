// The method as docs/method.md states it, written for clarity on BigInt and ml-matrix. It shares no code with lib/.
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { table } from './matrices.js';
import { remembered } from './remembered.js';

export function philox(counter: number[], seed: number) {
  let [a, b, c, d] = counter.map(BigInt);
  let [k0, k1] = [BigInt(seed) & 0xffffffffn, BigInt(seed) >> 32n];
  const low = (x: bigint) => x & 0xffffffffn;
  for (let round = 0; round < 10; round++) {
    const [first, second] = [a * 0xd2511f53n, c * 0xcd9e8d57n];
    [a, b, c, d] = [(second >> 32n) ^ b ^ k0, low(second), (first >> 32n) ^ d ^ k1, low(first)];
    [k0, k1] = [low(k0 + 0x9e3779b9n), low(k1 + 0xbb67ae85n)];
  }
  return [a, b, c, d].map(Number);
}

export function signs(seed: number, trial: number, round: number) {
  const known = new Map<string, number[]>();
  return (i: number, j: number) => {
    const counter = [Math.floor(j / 128), i, trial, round];
    const key = `${counter[0]},${i}`;
    if (!known.has(key)) known.set(key, philox(counter, seed));
    return (known.get(key)![Math.floor(j / 32) % 4] >>> (j % 32)) & 1 ? -1 : 1;
  };
}

export function permuted(X: number[][], seed: number, trial: number) {
  const copy = X.map((row) => [...row]);
  for (let j = 0; j < X[0].length; j++) {
    const words: number[] = [];
    for (let size = X.length, block = 0; size > 1;) {
      if (words.length === 0) words.push(...philox([block++, j, trial, 2 ** 31], seed));
      const product = BigInt(words.shift()!) * BigInt(size);
      if (Number(product % 2n ** 32n) < 2 ** 32 % size) continue;
      const other = Number(product >> 32n);
      size--;
      [copy[size][j], copy[other][j]] = [copy[other][j], copy[size][j]];
    }
  }
  return copy;
}

export const svd = (X: number[][], vectors = false) =>
  new SingularValueDecomposition(new Matrix(X), {
    autoTranspose: true,
    computeLeftSingularVectors: vectors,
    computeRightSingularVectors: vectors,
  });

const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);

export function prepared(input: number[][], { missing = 'error', center = false as unknown, scale = false }) {
  let X = missing === 'drop-rows' ? input.filter((row) => !row.some(Number.isNaN)) : input;
  const map = (change) => (X = X.map((row, i) => row.map((x, j) => change(x, i, j))));
  const byColumn = (statistic) => X[0].map((_, j) => statistic(X.map((row) => row[j]).filter((x) => !Number.isNaN(x))));
  const mean = (values: number[]) => sum(values) / values.length;
  const fills = byColumn(mean);
  map((x, _, j) => (Number.isNaN(x) ? (missing === 'mean' ? fills[j] : 0) : x));
  const columns = center === true || center === 'columns' || center === 'both';
  const rows = center === 'rows' || center === 'both';
  const columnMeans = byColumn(mean);
  if (columns) map((x, _, j) => x - columnMeans[j]);
  const rowMeans = X.map(mean);
  if (rows) map((x, i) => x - rowMeans[i]);
  const spreads = byColumn((values) => Math.sqrt(sum(values.map((x) => x * x)) / (X.length - Number(columns))));
  if (scale) map((x, _, j) => (spreads[j] > 0 ? x / spreads[j] : 0));
  return { X, columns, rows };
}

/** Blocks are given as integer labels or sizes. */
function analyse(method: string, input: number[][], options) {
  const { seed, trials, quantile = 1, threshold = 0, leading = 10, blocks, comparison, deflate } = options;
  const { X, columns: centeredColumns, rows: centeredRows } = prepared(input, options);
  const [n, p] = [X.length, X[0].length];
  const kept = [...input.keys()].filter((i) => options.missing !== 'drop-rows' || !input[i].some(Number.isNaN));
  const group = (side, index: number) => (Array.isArray(side) ? side[index] : Math.floor(index / (side ?? 1)));
  const rowGroups = kept.map((original, i) => (blocks ? group(blocks.rows, original) : i));
  const columnGroups = X[0].map((_, j) => group(blocks?.columns, j));
  const { diagonal: sigma, leftSingularVectors: U, rightSingularVectors: V } = svd(X, true);
  const slack = 1e-7 * sigma[0];

  const residual = (k: number) => {
    const over = (term: (l: number) => number) => sum(Array.from({ length: k }, (_, l) => term(l)));
    const share = (groups: number[], index: number) => groups.filter((g) => g === groups[index]).length / groups.length;
    const h = X.map((_, i) => over((l) => U.get(i, l) ** 2) + (centeredColumns ? share(rowGroups, i) : 0));
    const g = X[0].map((_, j) => over((l) => V.get(j, l) ** 2) + (centeredRows ? share(columnGroups, j) : 0));
    return table(
      n,
      p,
      (i, j) => (X[i][j] - over((l) => sigma[l] * U.get(i, l) * V.get(j, l))) / ((1 - h[i]) * (1 - g[j])),
    );
  };
  const drawn = (E: number[][], trial: number, round: number) => {
    if (method === 'permpa') return permuted(X, seed, trial);
    const sign = signs(seed, trial, round);
    return table(
      n,
      p,
      (i, j) => E[i][j] * (blocks?.labels ? sign(0, blocks.labels[kept[i]][j]) : sign(rowGroups[i], columnGroups[j])),
    );
  };

  const [cutoffs, pValues]: number[][] = [[], []];
  let nulls: number[][] = [];
  let rank = 0;
  for (let round = 0, before = -1; round === 0 || (deflate && rank > before && rank < sigma.length); round++) {
    before = rank;
    const E = residual(rank);
    nulls = Array.from({ length: trials }, (_, trial) => svd(drawn(E, trial, round)).diagonal);
    for (let k = before; k < sigma.length; k++) {
      const compared = nulls.map((values) => values[comparison === 'pairwise' ? k : 0]).sort((a, b) => a - b);
      const at = quantile * (trials - 1);
      const [below, above] = [compared[Math.floor(at)], compared[Math.ceil(at)]];
      cutoffs[k] = threshold + below + (at % 1) * (above - below);
      pValues[k] = (1 + compared.filter((value) => value >= sigma[k] - slack).length) / (trials + 1);
      if (rank === k && sigma[k] > cutoffs[k] + slack) rank++;
    }
  }
  const listed = Math.min(sigma.length, Math.max(rank + 1, leading));
  const total = sum(sigma.map((value) => value * value));
  return {
    rank,
    singularValues: sigma.slice(0, listed),
    cutoffs: cutoffs.slice(0, listed),
    explainedVariance: sigma.slice(0, listed).map((value) => (total > 0 ? (value * value) / total : 0)),
    pValues: pValues.slice(0, listed).map((_, k) => Math.max(...pValues.slice(0, k + 1))),
    nullValues: nulls.map((values) => values.slice(0, comparison === 'pairwise' ? listed : 1)),
  };
}

export const reference = remembered(__filename, analyse);
