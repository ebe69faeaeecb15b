import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { renderChart } from '../support/chart.js';
import { markdownTable } from '../../scripts/support/markdown.js';
import { describeFinding, describeVerdict } from './claims.js';
import type { Experiment } from './experiments.js';
import { type Effort, type Results, runsOf } from './point.js';

const figurePath = ({ name }: Experiment): string => `figures/paper-${name}.svg`;

function describeShortfall(experiments: readonly Experiment[], results: Results, effort: Effort): string[] {
  const short = experiments.flatMap(({ name, points }) => {
    const share = Math.min(...points.map((point) => results(point).length / runsOf(point, effort).length));
    return share < 1 ? [`\`${name}\` ${Math.floor(100 * share + 1e-9)}%`] : [];
  });
  if (short.length === 0) return [];
  return [`A time limit left these experiments with only part of the paper's runs at each point: ${short.join(', ')}.`];
}

/** The table, a word on BEMA's reduced effort, and the figures. */
export function resultsMarkdown(experiments: readonly Experiment[], results: Results, effort: Effort): string {
  const { bema } = effort;
  const rows = experiments.flatMap(({ title, claims }) =>
    claims.map(({ measure, paper, check }, k) => {
      const findings = check(results);
      const ours = findings.map(describeFinding).join('<br>');
      return [k === 0 ? title : '', measure, paper, ours, describeVerdict(findings)];
    }),
  );
  const header = ['Experiment', 'Runs counted', 'The paper', 'Ours (95% interval)', 'Agrees'];
  return [
    ...describeShortfall(experiments, results, effort),
    markdownTable(header, rows),
    `BEMA is reduced: \`fitDraws: ${bema.fitDraws}\` and \`draws: ${bema.draws}\` in place of 10 and 500, ` +
      `on ${bema.runs} of each point's matrices.`,
    ...experiments.map((experiment) => `![${experiment.title}](${figurePath(experiment)})`),
  ].join('\n\n');
}

export function writeFigures(folder: string, experiments: readonly Experiment[], results: Results): void {
  mkdirSync(join(folder, 'figures'), { recursive: true });
  for (const experiment of experiments) {
    const chart = renderChart({ title: experiment.title, ...experiment.figure(results) });
    writeFileSync(join(folder, figurePath(experiment)), chart);
  }
}
