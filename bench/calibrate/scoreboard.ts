import { biwhitening, horn } from '../../lib/estimators/index.js';
import { flippa } from '../../lib/index.js';
import { markdownTable } from '../../scripts/support/markdown.js';
import { warnsOfData, withoutColumns } from './advice.js';
import { drawTable, sum, type Table } from './models/model.js';
import { addRow, percentOf, repeat } from './runs.js';
import { describe, type Kind, KIND_HEADER } from './kind.js';
import { SOUND_DATA } from './sound-data.js';

const RUNS = 50;

type Rival = (X: Table, kind: Kind, seed: number) => Promise<number>;

const RIVALS: Record<string, Rival> = {
  Leverage: async (X, _, seed) => (await flippa(X, { center: true, scale: true, deflate: true, seed })).rank,
  Horn: async (X, _, seed) => (await horn(X, { seed })).rank,
  // Poisson biwhitening takes raw counts, whose mean is one more component.
  Biwhitening: async (X, { preset }) =>
    preset === 'counts'
      ? (await biwhitening(X, { variance: 'poisson' })).rank - 1
      : (await biwhitening(X, { center: true })).rank,
};

/** Whether each method finds the true rank of one matrix, and last whether the preset warns. */
async function contest(kind: Kind, seed: number): Promise<boolean[]> {
  const X = drawTable(kind.model, seed);
  const result = await flippa(X, { preset: kind.preset, seed });
  // Horn's analysis has no correlations for a constant column.
  const varying = withoutColumns(
    X,
    [...X[0].keys()].filter((j) => X.every((row) => row[j] === X[0][j])),
  );
  const ranks = [result.rank];
  for (const rival of Object.values(RIVALS)) ranks.push(await rival(varying, kind, seed));
  return [...ranks.map((rank) => rank === kind.rank), warnsOfData(result)];
}

export async function scoreboard(): Promise<string> {
  const scores: number[][] = [];
  const rows: string[][] = [];
  for (const kind of SOUND_DATA) {
    const runs = await repeat(RUNS, (seed) => contest(kind, seed));
    scores.push(runs[0].map((_, k) => percentOf(runs.map((run) => run[k]))));
    addRow(rows, [...describe(kind), ...scores.at(-1)!.map((score) => score.toFixed(0))]);
  }
  const byMethod = scores[0].map((_, k) => scores.map((row) => row[k]));
  const worst = byMethod.map((column, k) => (k === byMethod.length - 1 ? Math.max(...column) : Math.min(...column)));
  addRow(rows, [
    '**Mean**',
    '',
    '',
    '',
    ...byMethod.map((column) => `**${(sum(column) / column.length).toFixed(1)}**`),
  ]);
  addRow(rows, ['**Worst**', '', '', '', ...worst.map((score) => `**${score.toFixed(0)}**`)]);
  return markdownTable([...KIND_HEADER, 'FlipPA preset', ...Object.keys(RIVALS), 'Warned'], rows);
}
