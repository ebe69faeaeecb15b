// The scoreboard for questionnaires, where the number of main factors is wanted and the rivals are the field's own.
import { horn, kaiser, map } from '../../lib/estimators/index.js';
import { flippa } from '../../lib/index.js';
import { markdownTable } from '../../scripts/support/markdown.js';
import { drawTable, sum, type Table } from './models/model.js';
import { answers, FIVE_POINT, onScale, withMinorFactors } from './models/questionnaire.js';
import { addRow, percentOf, repeat } from './runs.js';

const RUNS = 100;

const METHODS: Record<string, (X: Table, seed: number) => Promise<{ rank: number }>> = {
  '`questionnaire`': (X, seed) => flippa(X, { preset: 'questionnaire', seed }),
  '`table`': (X, seed) => flippa(X, { preset: 'table', seed }),
  Horn: (X, seed) => horn(X, { seed }),
  MAP: (X) => map(X),
  Kaiser: (X) => kaiser(X),
};

const KINDS = [
  { people: 500, factors: 5, items: 5, correlation: 0.3, minor: 0 },
  { people: 300, factors: 4, items: 3, correlation: 0.3, minor: 0 },
  { people: 300, factors: 3, items: 5, correlation: 0.65, minor: 0 },
  { people: 500, factors: 5, items: 5, correlation: 0.3, minor: 0.1 },
  { people: 500, factors: 5, items: 5, correlation: 0.3, minor: 0.2 },
  { people: 2000, factors: 5, items: 10, correlation: 0.3, minor: 0.1 },
  { people: 5000, factors: 5, items: 10, correlation: 0.3, minor: 0.2 },
];

export async function questionnaires(): Promise<string> {
  const scores: number[][] = [];
  const rows: string[][] = [];
  for (const { minor, ...design } of KINDS) {
    const { people, factors, items, correlation } = design;
    const model = onScale(withMinorFactors(answers(design), minor), FIVE_POINT);
    const runs = await repeat(RUNS, (seed) => {
      const X = drawTable(model, seed);
      return Promise.all(Object.values(METHODS).map(async (method) => (await method(X, seed)).rank === factors));
    });
    scores.push(runs[0].map((_, k) => percentOf(runs.map((run) => run[k]))));
    const kind = [people, `${factors}×${items}`, correlation, `${100 * minor}%`].map(String);
    addRow(rows, [...kind, ...scores.at(-1)!.map((score) => score.toFixed(0))]);
  }
  const means = scores[0].map((_, k) => `**${(sum(scores.map((row) => row[k])) / scores.length).toFixed(1)}**`);
  addRow(rows, ['**Mean**', '', '', '', ...means]);
  return markdownTable(['People', 'Factors × items', 'Correlation', 'Minor factors', ...Object.keys(METHODS)], rows);
}
