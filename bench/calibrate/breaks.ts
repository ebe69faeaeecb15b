import { flippa } from '../../lib/index.js';
import { markdownTable } from '../../scripts/support/markdown.js';
import { followAdvice, warnsOfData } from './advice.js';
import { UNWARNED_DATA, WARNED_DATA } from './breaking-data.js';
import { describe, KIND_HEADER } from './kind.js';
import { drawTable } from './models/model.js';
import { addRow, median, percentOf, repeat } from './runs.js';

const RUNS = 40;

const percent = (passes: boolean[]): string => percentOf(passes).toFixed(0);

export async function warned(): Promise<string> {
  const rows: string[][] = [];
  for (const [code, kinds] of Object.entries(WARNED_DATA)) {
    for (const kind of kinds) {
      const runs = await repeat(RUNS, async (seed) => {
        const [X, options] = [drawTable(kind.model, seed), { preset: kind.preset, seed }];
        const { rank, warnings } = await flippa(X, options);
        const warning = warnings.find((given) => given.code === code);
        return { rank, after: warning && (await followAdvice(X, options, warning)).rank };
      });
      const remedied = runs.filter(({ after }) => after !== undefined);
      addRow(rows, [
        ...describe(kind),
        String(median(runs.map(({ rank }) => rank))),
        `\`${code}\``,
        percent(runs.map(({ after }) => after !== undefined)),
        percent(remedied.map(({ after }) => after === kind.rank)),
      ]);
    }
  }
  return markdownTable([...KIND_HEADER, 'Median rank', 'Warning', 'Warned', 'Right after remedy'], rows);
}

export async function unwarned(): Promise<string> {
  const rows: string[][] = [];
  for (const kind of UNWARNED_DATA) {
    const runs = await repeat(RUNS, (seed) => flippa(drawTable(kind.model, seed), { preset: kind.preset, seed }));
    addRow(rows, [
      ...describe(kind),
      percent(runs.map(({ rank }) => rank === kind.rank)),
      String(median(runs.map(({ rank }) => rank))),
      String(median(runs.map(({ clearRank }) => clearRank))),
      percent(runs.map(warnsOfData)),
    ]);
  }
  return markdownTable([...KIND_HEADER, 'Right', 'Median rank', 'Median `clearRank`', 'Warned'], rows);
}
