import { basename } from 'node:path';
import type { Result } from '../../../types/index.js';
import type { Notice } from '../../present/advice/advise.js';
import { type AllNames, loadingsTable, namesOf, scoresTable, type Table, toDelimited } from '../../present/tables.js';
import { analysedRows, withoutWarnings } from '../../present/words.js';
import { denoise } from '../../index.js';
import { report, screePlot } from '../../plot/index.js';
import { forCommandLine } from '../../present/messages.js';
import { writeWhole } from './atomic.js';
import { toEigenvec } from './eigenvec.js';
import { toNpy } from './npy.js';
import type { Outcome } from './outcome.js';
import type { Target } from './targets.js';

function tableOf(kind: Target['kind'], { result, rotation }: Outcome<Result>, names: AllNames): Table {
  if (kind === 'loadings') return loadingsTable(result, names, rotation);
  const scores = scoresTable(result, names, rotation);
  return kind === 'scores' ? scores : { ...scores, rows: denoise(result), columnNames: names.columnNames };
}

function reportOf(outcome: Outcome<Result>, { rowNames, columnNames }: AllNames): string {
  const { result, input, others, misleading, command, condition, provenance, colours, questionnaire } = outcome;
  const worded = (list: Notice[]): string[] => list.map((warning) => forCommandLine(warning, input));
  const dissent = questionnaire && questionnaire.rank !== result.rank ? [questionnaire] : [];
  return report(withoutWarnings(result), {
    title: basename(input.name),
    rowNames,
    columnNames,
    notes: worded([...dissent, ...others]),
    advice: { reasons: worded(misleading), command, condition },
    provenance,
    colorBy: colours?.values,
    colorTitle: colours?.name,
    rotate: outcome.rotation?.method,
  });
}

export async function writeOutputs(targets: Target[], outcome: Outcome<Result>): Promise<void> {
  const { result, input } = outcome;
  const names = namesOf(input);
  await writeWhole(targets, ({ kind, extension }) => {
    if (kind === 'plot') return screePlot(result);
    if (kind === 'report') return reportOf(outcome, names);
    const table = tableOf(kind, outcome, names);
    if (extension === '.eigenvec') return toEigenvec(table, input, analysedRows(result));
    return extension === '.npy' ? toNpy(table) : toDelimited(table, extension === '.tsv' ? '\t' : ',');
  });
}
