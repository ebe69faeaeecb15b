import { basename } from 'node:path';
import type { Result } from '../../../types/index.js';
import type { Notice } from '../../present/advice/advise.js';
import { type AllNames, loadingsTable, namesOf, scoresTable, type Table, toDelimited } from '../../present/tables.js';
import { denoise } from '../../index.js';
import { report, screePlot } from '../../plot/index.js';
import { forCommandLine } from '../../present/messages.js';
import { writeWhole } from './atomic.js';
import { toNpy } from './npy.js';
import type { Outcome } from './outcome.js';
import type { Target } from './targets.js';

function tableOf(kind: Target['kind'], result: Result, names: AllNames): Table {
  if (kind === 'loadings') return loadingsTable(result, names);
  const scores = scoresTable(result, names);
  return kind === 'scores' ? scores : { ...scores, rows: denoise(result), columnNames: names.columnNames };
}

function reportOf(
  { result, input, others, misleading, command, condition, provenance }: Outcome<Result>,
  names: AllNames,
): string {
  const worded = (list: Notice[]): string[] => list.map((warning) => forCommandLine(warning, input));
  return report(
    { ...result, warnings: [] },
    {
      title: basename(input.name),
      ...names,
      notes: worded(others),
      advice: { reasons: worded(misleading), command, condition },
      provenance,
    },
  );
}

export async function writeOutputs(targets: Target[], outcome: Outcome<Result>): Promise<void> {
  const { result, input } = outcome;
  const names = namesOf(input);
  await writeWhole(targets, ({ kind, extension }) => {
    if (kind === 'plot') return screePlot(result);
    if (kind === 'report') return reportOf(outcome, names);
    const table = tableOf(kind, result, names);
    return extension === '.npy' ? toNpy(table) : toDelimited(table, extension === '.tsv' ? '\t' : ',');
  });
}
